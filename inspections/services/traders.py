"""Finding a trader by name, and pointing out one that is probably the same."""

import re
from difflib import SequenceMatcher

from accounts import audit
from accounts.models import User
from common.search_text import fold
from inspections.actions import Action
from inspections.models import Trader

LIKENESS = 0.85
MOST_SUGGESTED = 5
LEGAL_FORMS = {
    *("ad", "ag", "and", "co", "company", "doo", "ek", "gmbh", "inc", "kg", "limited", "llc"),
    *("llp", "ltd", "ohg", "plc", "pr", "sa", "se", "the", "ug", "und", "ад", "доо"),
}


def trader_named(name: str) -> Trader | None:
    return Trader.objects.filter(search_text=fold(name)).first()


def similar_traders(name: str) -> list[Trader]:
    """Alike once punctuation, legal forms and the order of the words are left aside."""
    matcher = SequenceMatcher(None, b=_core(fold(name)))
    likeness = {}
    for pk, folded in Trader.objects.values_list("pk", "search_text"):
        matcher.set_seq1(_core(folded))
        if matcher.quick_ratio() >= LIKENESS and matcher.ratio() >= LIKENESS:
            likeness[pk] = matcher.ratio()
    likeliest = sorted(likeness, key=likeness.__getitem__, reverse=True)[:MOST_SUGGESTED]
    return list(Trader.objects.filter(pk__in=likeliest))


def saved_trader(trader: Trader, by: User) -> Trader:
    """A new one is saved inside the transaction of the inspection that first names it."""
    if not trader.pk:
        trader = Trader.objects.create(
            **audit.snapshot(trader, ("uuid", "name", "address")), search_text=fold(trader.name)
        )
        after = audit.snapshot(trader, ("name", "address"))
        audit.log(by=by, action=Action.TRADER_ADDED, subject=trader, after=after)
    return trader


def _core(folded: str) -> str:
    words = re.findall(r"\w+", folded.replace(".", "").replace("'", ""))
    return " ".join(sorted([word for word in words if word not in LEGAL_FORMS] or words))
