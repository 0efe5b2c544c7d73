"""Unclear clauses: the readings that a verdict rests on, and what another reading would give."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from metrology.findings import Finding, listed
from metrology.law.limits import Limits
from metrology.law.procedures import Judgement, mean_reaches
from metrology.law.terms import Terms
from metrology.messages import Message
from metrology.series import Series
from metrology.verdicts import VERDICT_NAMES, Verdict

Other = tuple[Message, Verdict]  # a reading, and its verdict
LEGAL_VERDICTS = ("accepted", "rejected", "lawful", "unlawful")


def readings_relied_on(terms: Terms, test: Judgement | None, *, measured: bool) -> list[Message]:
    regime, plan, table = terms.regime, terms.plan, terms.regime.tolerances
    in_question = table and (not table.whole_bands or table.error_below(terms.limits.nominal))
    tables = [
        regime.special,
        table if in_question else None,
        regime.absolute_limit if test and (test.below_twice or not plan) else None,
        terms.rules.uncertainty if measured else None,
    ]
    readings = [(each.clause, each.reading) for each in tables if each and each.reading]
    readings += [(plan.clause, plan.reading)] if plan and plan.reading else []
    wording = terms.rules.wording
    return [
        Message("%(place)s: %(cause)s", place=wording(clause), cause=wording(reading))
        for clause, reading in readings
    ]


def unclear_findings(
    terms: Terms,
    contents: Series,
    test: Judgement,
    verdict: Verdict,
    judge: Callable[[Terms], Verdict],
) -> Iterator[Finding]:
    """`judge` gives the verdict on the same packs under other terms."""
    if verdict not in LEGAL_VERDICTS:
        return
    others = [(reading, judge(other)) for reading, other in _other_terms(terms)]
    others += [*_other_orders(terms, contents, test), *_each_pack_bound(terms, test)]
    for reading, other in others:
        if other != verdict:
            text = Message(
                "The law is unclear here. %(reading)s The result would then be “%(verdict)s”.",
                reading=reading,
                verdict=VERDICT_NAMES[other],
            )
            yield Finding("law-unclear", "warning", text)


def _other_terms(terms: Terms) -> Iterator[tuple[Message, Terms]]:
    plan, limits, table = terms.plan, terms.limits, terms.regime.tolerances
    rule = terms.regime.absolute_limit
    if plan and plan.other_factor:
        reading = Message(
            "The mean's factor could be %(factor)s.", factor=Decimal(plan.other_factor)
        )
        yield reading, replace(terms, plan=replace(plan, factor=plan.other_factor, t=None))
    if table is None or limits.each is not None:
        return
    if table.whole_bands and (tne := table.error_below(limits.nominal)):
        reading = Message(
            "The quantity lies between two rows, and its TNE could be %(tne)s.", tne=tne
        )
        other = Limits(limits.nominal, tne, rule.times * tne, rule.times)
        yield reading, replace(terms, limits=other)
    rounded_once = table.error(limits.nominal, times=rule.times)
    for most in {rounded_once, limits.tne * (rule.other_times or rule.times)} - {limits.twice_tne}:
        if rule.reading and not rule.rounded_alone:
            reading = Message("One pack could be allowed to be short by %(most)s.", most=most)
            yield reading, replace(terms, limits=replace(limits, twice_tne=most))


def _other_orders(terms: Terms, contents: Series, test: Judgement) -> Iterator[Other]:
    """A law may print a mean for both samples, and not say when it applies."""
    plan = terms.plan
    if not (plan and plan.second and plan.reading and plan.procedure == "mean-of-all-samples"):
        return
    if not test.defectives_passed:
        return
    first = contents.at(range(1, plan.first.n + 1))
    first_passes = mean_reaches(first, terms.limits, Fraction(plan.mean_factor))
    by_itself = Message(
        "The mean could have a double plan of its own, in which a first sample that passes "
        "settles it, and one that fails earns a second."
    )
    if first_passes:
        yield by_itself, "accepted"
    elif not test.second_sample:
        yield by_itself, "incomplete"
    else:
        yield Message("The mean could have to pass on the first sample too."), "rejected"


def _each_pack_bound(terms: Terms, test: Judgement) -> Iterator[Other]:
    special = terms.regime.special
    if terms.plan and special and special.may_bind_each_pack and test.defective:
        reading = Message(
            "The TNE could bind every pack, and these are beyond it: %(packs)s.",
            packs=listed(test.defective),
        )
        yield reading, "rejected"
