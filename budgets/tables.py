"""An evaluation as rows, rounded and worded for the pages and the report alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from metrology.evaluation import Evaluation, Pack
from metrology.goods import part_name, reading_kinds
from metrology.law.criteria import Criterion
from metrology.messages import Message
from metrology.record.base import Record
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
    "too-short": Message("Short by more than the law allows"),
    "unjudged": Message("Not judged"),
}


class Outcome(NamedTuple):
    tone: str  # good, bad, caution or open: each has a shape and a colour
    name: Message


MET, NOT_MET = Outcome("good", Message("Met")), Outcome("bad", Message("Not met"))
UNDECIDED = Outcome("open", Message("Undecided"))


def criterion_rows(evaluation: Evaluation) -> list[tuple[Criterion, Outcome]]:
    return [(each, _outcome(each, evaluation.verdict)) for each in evaluation.criteria]


def _outcome(criterion: Criterion, verdict: str) -> Outcome:
    """A measurement that gives no verdict accuses nobody."""
    passed, role = criterion.passed, criterion.role
    if role == "measurement":
        return UNDECIDED if passed is None else MET if passed else NOT_MET
    if verdict == "invalid":
        return Outcome("open", Message("Not judged"))
    if passed is None:  # a batch that is rejected by its mean gets no second sample
        return (
            Outcome("open", Message("Not needed"))
            if verdict in ("rejected", "follow-up")
            else UNDECIDED
        )
    if role == "advice":
        concern = Outcome("caution", Message("Concern"))
        return Outcome("good", Message("No concern")) if passed else concern
    if passed:
        return MET
    if verdict == "incomplete":
        return Outcome("caution", Message("Not met so far"))
    return Outcome("caution", Message("Separate finding")) if role == "pack" else NOT_MET


@dataclass(frozen=True)
class BudgetRow:
    """A row is a line of the budget or, without a distribution, a subtotal."""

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
        """The bar's length is for SVG, which takes no reader's decimal mark."""
        return f"{self.percent:f}%"


class BudgetGroup(NamedTuple):
    name: Message
    lines: list[BudgetRow]
    subtotals: list[BudgetRow]


def degrees(dof: float) -> Decimal | str:
    """The degrees of freedom are never rounded up to where k would be 2."""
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
    if "density" in budget.steps:  # else the net mass is the result itself
        subtotals["tare"].append(("net", Message("Net mass, in all"), "g", {"gross", "tare"}))
    for part, lines in groupby(budget.contributions, key=lambda c: c.line.input.part):
        yield BudgetGroup(
            part_name(part),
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
    corrected: bool
    confirmed: bool
    label: Decimal | None = None  # of an unequal pack
    difference: Decimal | None = None  # from that label


def pack_rows(evaluation: Evaluation) -> Iterator[PackRow]:
    record, packs = evaluation.record, evaluation.packs
    tares, marked = record.own_tares or [], set(record.sample.mean_sample or ())
    confirmed, corrected = set(record.sample.confirmed or ()), _corrected_packs(record)
    for index, reading in enumerate(record.sample.readings or ()):
        pack = packs[index] if index < len(packs) else None
        tare = tares[index] if index < len(tares) else None
        quantity = evaluation.shown(pack) if pack else None
        at = index + 1
        signs = at in marked, at in corrected, at in confirmed
        row = PackRow(at, Decimal(reading), tare, quantity, pack, *signs)
        if pack and record.labels:
            row = row._replace(label=record.labels[index], difference=evaluation.difference(pack))
        yield row


def _corrected_packs(record: Record) -> set[int | None]:
    """A pack counts as corrected if its own tare was."""
    of_packs = {kind for kind in record.readings_by_kind() if reading_kinds()[kind].per_pack}
    corrections = record.details.corrections
    return {each.position for each in corrections if each.kind in of_packs and each.new != each.old}
