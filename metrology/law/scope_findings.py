"""Findings on what the law covers: the test that was chosen, and the ℮ mark."""

from collections.abc import Iterator

from metrology.findings import Finding
from metrology.law.rule_set import RuleSet
from metrology.law.terms import Terms
from metrology.messages import Message
from metrology.record.base import Record


def not_covered(rules: RuleSet, test: str) -> Message | None:
    if test != "single-packs" or rules.offers_single_packs:
        return None
    return Message(
        "These rules have no test of single packs. They offer a reference test of the batch, and "
        "Fillcheck offers a screening."
    )


def scope_findings(record: Record, terms: Terms) -> Iterator[Finding]:
    if why := not_covered(terms.rules, record.batch.test):
        yield Finding("not-covered", "error", why)
    mark, nominal = terms.rules.e_mark, record.product.nominal
    if not (mark and record.e_mark and record.method.checks_e_mark_range):
        return
    if not mark.smallest <= nominal <= mark.largest:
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
