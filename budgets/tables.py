"""An evaluation as rows, rounded and worded for the pages and the report alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from metrology.evaluation import Evaluation, Pack
from metrology.law.batch_findings import mean_and_limit
from metrology.law.reference_test import Judgement
from metrology.measurement import PART_NAMES
from metrology.messages import Message
from metrology.record import Record
from metrology.rounding import plain, significant, to_places
from metrology.uncertainty.budget import ENOUGH_DEGREES_OF_FREEDOM, Budget, Contribution

DISTRIBUTIONS = {
    "rectangular": Message("rectangular"),
    "normal": Message("normal"),
    "t": Message("Student's t"),
}
STATES = {
    "ok": Message("Within tolerance"),
    "defective": Message("Defective"),
    "below-twice": Message("Short by more than twice the TNE"),
}


class Outcome(NamedTuple):
    tone: str  # good, bad, caution or open: each has a shape and a colour
    name: Message


MET, NOT_MET = Outcome("good", Message("Met")), Outcome("bad", Message("Not met"))
UNDECIDED = Outcome("open", Message("Undecided"))


class CriterionRow(NamedTuple):
    name: Message
    note: Message | None
    found: Message | str
    required: Message | str
    outcome: Outcome


def plan_sentence(record: Record) -> Message:
    plan = record.plan
    if plan is None:
        return Message("Screening by Fillcheck's own rule, with no legal sampling plan.")
    first = vars(plan.first)
    if plan.second is None:
        return Message(
            "Single plan: %(n)s packs; defectives: accept up to %(accept)s, reject from "
            "%(reject)s.",
            **first,
        )
    return Message(
        "Double plan: %(n)s packs; defectives: accept up to %(accept)s, reject from %(reject)s. "
        "In between, take %(more)s more and accept up to %(both)s in all.",
        more=plan.second.n,
        both=plan.second.accept,
        **first,
    )


def criterion_rows(evaluation: Evaluation) -> Iterator[CriterionRow]:
    if test := evaluation.test:
        yield _defectives(evaluation, test)
        yield _mean(evaluation, test)
        yield _below_twice(evaluation, test)
    budget, record = evaluation.budget, evaluation.record
    unit = record.product.unit
    yield CriterionRow(
        Message("Expanded uncertainty U"),
        Message("at most a fifth of the TNE"),
        _quantity(budget.U_reported, unit) if budget else "–",
        _at_most(plain(record.limits.greatest_uncertainty), unit),
        UNDECIDED if budget is None else MET if budget.fit else NOT_MET,
    )


def _quantity(value: Decimal, unit: str) -> Message:
    return Message("%(value)s %(unit)s", value=value, unit=unit)


def _at_most(value: Decimal, unit: str) -> Message:
    return Message("at most %(limit)s", limit=_quantity(value, unit))


def _outcome(evaluation: Evaluation, passed: bool | None) -> Outcome:
    """A measurement that gives no verdict accuses nobody."""
    if evaluation.verdict == "invalid":
        return Outcome("open", Message("Not judged"))
    if passed is None and evaluation.verdict == "rejected":  # by the mean, so no second sample
        return Outcome("open", Message("Not needed"))
    if passed is None:
        return UNDECIDED
    if evaluation.record.plan is None:
        concern = Outcome("caution", Message("Concern"))
        return Outcome("good", Message("No concern")) if passed else concern
    if not passed and evaluation.verdict == "incomplete":
        return Outcome("caution", Message("Not met so far"))
    return MET if passed else NOT_MET


def _defectives(evaluation: Evaluation, test: Judgement) -> CriterionRow:
    record = evaluation.record
    required = Message("no more than chance explains")
    if test.stage:
        required = Message("at most %(limit)s", limit=test.stage.accept)
    return CriterionRow(
        Message("Defective packs"),
        Message("below %(limit)s", limit=_quantity(record.limits.minimum, record.product.unit)),
        Message("%(n)s of %(total)s", n=len(test.defective), total=test.counted),
        required,
        _outcome(evaluation, test.defectives_passed),
    )


def _mean(evaluation: Evaluation, test: Judgement) -> CriterionRow:
    plan, unit = evaluation.record.plan, evaluation.record.product.unit
    name, outcome = Message("Mean quantity"), _outcome(evaluation, test.mean_passed)
    if test.mean is None:
        return CriterionRow(name, None, "–", "–", outcome)
    if test.mean_limit is None:
        found = _quantity(to_places(test.mean, evaluation.places), unit)
        return CriterionRow(name, None, found, "–", outcome)
    mean, limit = mean_and_limit(test.mean, test.mean_limit, places=evaluation.places)
    figures = {
        "n": sum(pack.in_mean for pack in evaluation.packs),
        "s": _quantity(to_places(test.s, evaluation.places + 1), unit)
        if test.s is not None
        else "–",
    }
    note = Message("n = %(n)s, s = %(s)s", **figures)
    if plan and plan.mean_factor:
        note = Message(
            "n = %(n)s, s = %(s)s, limit Qn − %(factor)s·s", factor=plan.mean_factor, **figures
        )
    required = Message("at least %(limit)s", limit=_quantity(limit, unit))
    return CriterionRow(name, note, _quantity(mean, unit), required, outcome)


def _below_twice(evaluation: Evaluation, test: Judgement) -> CriterionRow:
    record = evaluation.record
    so_far = test.verdict == "incomplete" and not test.below_twice
    outcome = _outcome(evaluation, None if so_far else not test.below_twice)
    if outcome is NOT_MET:  # it does not by itself reject the batch
        outcome = Outcome("caution", Message("Separate finding"))
    limit = _quantity(record.limits.double_minimum, record.product.unit)
    return CriterionRow(
        STATES["below-twice"],
        Message("below %(limit)s", limit=limit),
        Message("%(n)s of %(total)s", n=len(test.below_twice), total=len(evaluation.packs)),
        Message("none"),
        outcome,
    )


@dataclass(frozen=True)
class BudgetRow:
    """A line of the budget or, without a distribution, a subtotal."""

    source: Message
    unit: str
    u: Decimal
    percent: Decimal
    value: Decimal | None = None
    distribution: Message | None = None
    sensitivity: Decimal | None = None
    dof: Decimal | str = ""
    equation: str = ""

    @property
    def bar(self) -> str:
        """A length in SVG, which takes no reader's decimal mark."""
        return f"{self.percent:f}%"


class BudgetGroup(NamedTuple):
    name: Message
    lines: list[BudgetRow]
    subtotals: list[BudgetRow]


def degrees(dof: float) -> Decimal | str:
    """Never rounded up to where k would be 2."""
    if dof > 1e12:  # a scatter that is all but zero gives hundreds of digits
        return "∞"
    if round(dof, 9) < ENOUGH_DEGREES_OF_FREEDOM:
        dof = min(dof, ENOUGH_DEGREES_OF_FREEDOM - 0.1)
    return plain(to_places(dof, 1 if dof < 100 else 0))


def budget_groups(budget: Budget) -> Iterator[BudgetGroup]:
    subtotals = {
        "gross": [("gross", Message("Gross mass, in all"), "g", {"gross"})],
        "tare": [("tare", Message("Tare, in all"), "g", {"tare"})],
        "density": [("density", Message("Density, in all"), "g/ml", {"density"})],
    }
    if "density" in budget.model.steps:  # else the net mass is the result itself
        subtotals["tare"].append(("net", Message("Net mass, in all"), "g", {"gross", "tare"}))
    for part, lines in groupby(budget.contributions, key=lambda c: c.line.input.part):
        yield BudgetGroup(
            PART_NAMES[part],
            [_budget_line(contribution) for contribution in lines],
            [_subtotal(budget, *subtotal) for subtotal in subtotals.get(part, ())],
        )


def _subtotal(budget: Budget, step: str, name: Message, unit: str, parts: set[str]) -> BudgetRow:
    share = sum(c.share for c in budget.contributions if c.line.input.part in parts)
    return BudgetRow(name, unit, significant(budget.u_of(step) or 0, 3), to_places(100 * share, 1))


def _budget_line(contribution: Contribution) -> BudgetRow:
    line = contribution.line
    return BudgetRow(
        source=line.source,
        unit=line.input.unit,
        u=significant(line.u, 3),
        percent=to_places(100 * contribution.share, 1),
        value=plain(significant(line.value, 4)),
        distribution=DISTRIBUTIONS[line.distribution],
        sensitivity=plain(significant(contribution.sensitivity, 4)),
        dof=degrees(line.dof),
        equation=line.equation,
    )


class PackRow(NamedTuple):
    position: int
    reading: Decimal
    tare: Decimal | None
    quantity: Decimal | None  # None while its own tare or the density is missing
    pack: Pack | None
    marked: bool  # drawn for the mean, where that takes only some packs


def own_tares(record: Record) -> list[Decimal] | None:
    tare = record.tare
    return tare.readings if tare and tare.method == "individual" else None


def pack_rows(evaluation: Evaluation) -> Iterator[PackRow]:
    record, packs = evaluation.record, evaluation.packs
    tares, marked = own_tares(record) or [], set(record.sample.mean_sample or ())
    for index, reading in enumerate(record.sample.readings or ()):
        pack = packs[index] if index < len(packs) else None
        tare = tares[index] if index < len(tares) else None
        quantity = evaluation.shown(pack) if pack else None
        yield PackRow(index + 1, reading, tare, quantity, pack, index + 1 in marked)
