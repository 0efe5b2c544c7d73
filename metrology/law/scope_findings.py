"""Findings on what the law covers: the goods, the test that was chosen, and the ℮ mark."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from metrology.findings import Finding
from metrology.law.regime import Regime
from metrology.messages import Message, joined
from metrology.record.base import Record
from metrology.record.parts import Test

if TYPE_CHECKING:
    from metrology.law.terms import Terms

_TESTS: dict[Test, Message] = {
    "non-destructive": Message("a reference test of closed packs"),
    "destructive": Message("a reference test of opened packs"),
    "single-packs": Message("a test of single packs"),
    "screening": Message("a screening"),
}
_NO_RULES_FOR = {
    "drained": Message("These rules have no legal test of a drained weight."),
    "unequal": Message("These rules have no legal test of packs of unequal weight."),
    "pieces": Message("These rules have nothing on counted goods."),
}


def not_covered(regime: Regime, test: Test, size: int | None, *, e_mark: bool) -> Message | None:
    """The message says what the rules lack, and what there is instead."""
    if regime.offers(test, size, e_mark=e_mark):
        return None
    rules, special = regime.rules, regime.special
    if special and not special.covered:
        lack = Message(
            "Fillcheck does not apply the special rules for “%(goods)s” (%(clause)s).",
            goods=rules.wording(special.name or special.clause),
            clause=rules.wording(special.clause),
        )
    elif not regime.has_legal_tests:
        lack = _NO_RULES_FOR[regime.kind]
    elif regime.offers(test, None, e_mark=e_mark):
        lack = Message(
            "For a batch of %(size)s packs, these rules do not have %(test)s.",
            size=size,
            test=_TESTS[test],
        )
    else:
        lack = Message("For these goods, these rules do not have %(test)s.", test=_TESTS[test])
    if offered := [
        name for each, name in _TESTS.items() if regime.offers(each, size, e_mark=e_mark)
    ]:
        instead = Message("You can choose: %(tests)s.", tests=joined(offered, "; "))
    else:
        instead = Message("The packs can be measured and reported, with no verdict or advice.")
    return joined([lack, instead], " ")


def scope_findings(record: Record, terms: "Terms") -> Iterator[Finding]:
    if terms.not_covered:
        yield Finding("not-covered", "error", terms.not_covered)
    mark, nominal = terms.rules.e_mark, record.product.nominal
    if not (mark and record.e_mark and record.method.checks_e_mark_range):
        return
    if nominal is None or record.product.unit == "pieces":
        text = Message(
            "The ℮ mark is allowed only on packs of one fixed weight or volume (%(clause)s).",
            clause=terms.rules.wording(mark.clause),
        )
        yield Finding("e-mark-out-of-range", "breach", text)
    # The mark is about the net weight, which is more than the drained one.
    elif not mark.smallest <= (nominal := record.details.net_weight or nominal) <= mark.largest:
        text = Message(
            "The ℮ mark is allowed only from %(low)s to %(high)s %(unit)s (%(clause)s), and this "
            "label states %(nominal)s %(unit)s.",
            low=mark.smallest,
            high=mark.largest,
            unit=record.product.unit,
            clause=terms.rules.wording(mark.clause),
            nominal=nominal,
        )
        yield Finding("e-mark-out-of-range", "breach", text)


def drying_findings(record: Record, terms: "Terms", found: list[Finding]) -> Iterator[Finding]:
    """The law may excuse a shortfall that arose by drying. That is for the trader to show."""
    rule = terms.rules.drying
    if not (rule and record.method.names_unclear_law and record.product.unit == "g"):
        return
    accused = any(f.severity == "breach" and f.code != "e-mark-out-of-range" for f in found)
    if accused and not record.batch.at_filling_site:
        clause = terms.rules.wording(rule.clause)
        text = joined([terms.rules.wording(rule.caution), joined(["(", clause, ")"], "")], " ")
        yield Finding("may-have-dried", "info", text)
