"""Finding a trader by name, pointing out one that is probably the same, and noting its sites."""

import re
from difflib import SequenceMatcher

from accounts import audit
from accounts.models import User
from common import locks
from common.search_text import fold, unaccented
from inspections.actions import Action
from inspections.models import Site, Trader

DETAILS = ("name", "address", "number", "kind")
LIKENESS = 0.85
MOST_SUGGESTED = 5
LEGAL_FORMS = {
    *("ad", "ag", "and", "co", "company", "doo", "ek", "gmbh", "inc", "kg", "limited", "llc"),
    *("llp", "ltd", "ohg", "plc", "pr", "sa", "se", "the", "ug", "und"),
}


def trader_named(name: str, address: str = "") -> Trader | None:
    """There is none unless just one trader has that name and, if it is given, that address."""
    alike = Trader.objects.filter(search_text=fold(name), merged_into=None)
    found = [each for each in alike if unaccented(each.name) == unaccented(name)]
    if address:
        found = [each for each in found if _words(each.address) == _words(address)]
    return found[0] if len(found) == 1 else None


def similar_traders(name: str) -> list[Trader]:
    """Alike once scripts, punctuation, legal forms and the order of the words are left aside.

    The name of one that was merged leads to the one that stands.
    """
    matcher = SequenceMatcher(None, b=core_of(name))
    likeness: dict[int, float] = {}
    for pk, into, folded in Trader.objects.values_list("pk", "merged_into", "search_text"):
        matcher.set_seq1(core_of(folded))
        if matcher.quick_ratio() >= LIKENESS and matcher.ratio() >= LIKENESS:
            likeness[into or pk] = max(matcher.ratio(), likeness.get(into or pk, 0))
    likeliest = sorted(likeness, key=likeness.__getitem__, reverse=True)
    namesakes = sum(each == 1 for each in likeness.values())
    return list(Trader.objects.filter(pk__in=likeliest[: max(MOST_SUGGESTED, namesakes)]))


def saved_trader(trader: Trader, by: User | None) -> Trader:
    """A new one is saved inside the transaction that first names it."""
    if not trader.pk:
        told = audit.snapshot(trader, DETAILS)
        trader = Trader.objects.create(uuid=trader.uuid, search_text=fold(trader.name), **told)
        after = {name: value for name, value in told.items() if value or name == "address"}
        audit.log(by=by, action=Action.TRADER_ADDED, subject=trader, after=after)
    return trader


def site_at(trader: Trader, place: str) -> Site | None:
    return Site.objects.filter(trader=trader.firm, search_text=fold(place)).first()


def note_site(trader: Trader, place: str, *, kind: str = "", by: User) -> Site:
    """A place becomes a site when work there is submitted, and so after any typo is mended."""
    locks.hold(locks.AUDIT_CHAIN)
    trader = Trader.objects.get(pk=trader.pk).standing
    if site := site_at(trader, place):
        return site
    site = trader.sites.create(place=place, kind=kind, search_text=fold(place))
    after = audit.snapshot(site, ("place", "kind"))
    audit.log(by=by, action=Action.SITE_ADDED, subject=trader, after=after)
    return site


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", fold(text))


def core_of(name: str) -> str:
    words = re.findall(r"\w+", fold(name).replace(".", "").replace("'", ""))
    return " ".join(sorted([word for word in words if word not in LEGAL_FORMS] or words))
