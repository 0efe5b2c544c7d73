"""The procedures that a rule file can name. Each decides which packs count, and how they fare."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from metrology.law.limits import Limits
from metrology.law.sampling import Plan, Stage
from metrology.series import Series


@dataclass(frozen=True)
class Judgement:
    """A judgement is what a sample says. A check that is still open is None."""

    counted: int  # packs so far in the samples that the plan calls for
    defective: list[int]  # their positions, from 1
    below_twice: list[int]  # among all packs
    in_mean: list[int]
    mean: float | None
    s: float | None
    mean_limit: float | None
    mean_passed: bool | None
    defectives_passed: bool | None
    factor: Decimal | None = None  # as the law prints it; a screening has none
    stage: Stage | None = None  # whose numbers apply
    called_for: int | None = None
    second_sample: bool = False
    outliers: list[int] = field(default_factory=list)
    least_mean: float | None = None  # that a screening leaves likely
    assured: bool | None = None  # whether a screening has shown that there is no concern

    @property
    def more_needed(self) -> int | None:
        return None if self.called_for is None else self.called_for - self.counted

    @property
    def complete(self) -> bool:
        return self.counted >= (self.called_for or 1)


def mean_of_first_sample(
    contents: Series,
    limits: Limits,
    plan: Plan,
    marks: Sequence[int] | None,
    left_out: Collection[int] = (),
) -> Judgement:
    """A mean that fails ends the test, with no second sample (76/211/EEC, Annex II, 2)."""
    positions = [p for p in marks or range(1, plan.first.n + 1) if p not in left_out]
    marked, mean_passed = contents.at(positions), None
    if len(contents) >= plan.first.n:
        mean_passed = _mean_passes(marked, limits, plan, plan.mean_factor)
    goes_on = len(contents) >= plan.first.n and mean_passed is not False
    second = goes_on and _first_leaves_open(contents, limits, plan)
    return _judgement(
        contents, limits, plan, second, positions, marked, plan.mean_factor, mean_passed
    )


def mean_of_all_samples(
    contents: Series,
    limits: Limits,
    plan: Plan,
    marks: Sequence[int] | None,
    left_out: Collection[int] = (),
) -> Judgement:
    """The defectives alone call for a second sample, and the mean is judged once, on all packs."""
    second = len(contents) >= plan.first.n and _first_leaves_open(contents, limits, plan)
    called_for = plan.most_packs if second else plan.first.n
    positions = [p for p in range(1, called_for + 1) if p not in left_out]
    factor = Decimal(plan.factor_of_both) if second else plan.mean_factor
    marked, mean_passed = contents.at(positions), None
    if len(contents) >= called_for:
        mean_passed = _mean_passes(marked, limits, plan, factor)
    return _judgement(contents, limits, plan, second, positions, marked, factor, mean_passed)


def single_packs(contents: Series, limits: Limits) -> Judgement:
    """Each pack is judged by itself, against the absolute limit alone."""
    return Judgement(
        counted=len(contents),
        defective=limits.defective(contents),
        below_twice=limits.short(contents),
        in_mean=[],
        mean=None,
        s=None,
        mean_limit=None,
        mean_passed=None,
        defectives_passed=None,
    )


def unjudged(contents: Series) -> Judgement:
    """Packs that the rules do not cover are only measured."""
    return Judgement(len(contents), [], [], [], None, None, None, None, None)


PROCEDURES: dict[
    str, Callable[[Series, Limits, Plan, Sequence[int] | None, Collection[int]], Judgement]
] = {
    "mean-of-first-sample": mean_of_first_sample,
    "mean-of-all-samples": mean_of_all_samples,
    "whole-batch": mean_of_first_sample,  # its one sample is the batch, and its factor zero
    "mean-and-range": mean_of_first_sample,
    "chosen-sample": mean_of_first_sample,
}


def mean_reaches(sample: Series, limits: Limits, factor: Fraction) -> bool:
    """The test is mean ≥ Qn − factor·s, with both sides squared so that no root is taken."""
    shortfall = Fraction(limits.nominal) - sample.mean
    return shortfall <= 0 or shortfall**2 <= factor**2 * sample.variance


def _mean_passes(sample: Series, limits: Limits, plan: Plan, factor: Decimal) -> bool | None:
    if not plan.judges_mean:
        return None
    shortfall = Fraction(limits.nominal) - sample.mean
    if plan.procedure == "mean-and-range":
        return shortfall <= Fraction(factor) * sample.range
    if plan.t and shortfall > 0:
        return shortfall**2 * plan.first.n <= Fraction(plan.t) ** 2 * sample.variance
    return mean_reaches(sample, limits, Fraction(factor))


def _shown_limit(sample: Series, limits: Limits, plan: Plan, factor: Decimal) -> float | None:
    if not plan.judges_mean or (factor and len(sample) < 2):
        return None
    if plan.procedure == "mean-and-range":
        return mean_limit(limits, factor, float(sample.range))
    s = math.sqrt(sample.variance) if len(sample) > 1 else 0
    return mean_limit(limits, Fraction(plan.t) / math.sqrt(plan.first.n) if plan.t else factor, s)


def mean_limit(limits: Limits, factor: Fraction | Decimal | float, s: float) -> float:
    """This float is only shown; `mean_reaches` decides."""
    return float(limits.nominal) - float(factor) * s


def _first_leaves_open(contents: Series, limits: Limits, plan: Plan) -> bool:
    in_first = sum(position <= plan.first.n for position in limits.defective(contents))
    return plan.second is not None and plan.first.accept < in_first < plan.first.reject


def _judgement(
    contents: Series,
    limits: Limits,
    plan: Plan,
    second: bool,
    positions: Sequence[int],
    marked: Series,
    factor: Decimal,
    mean_passed: bool | None,
) -> Judgement:
    stage = plan.second if second and plan.second else plan.first
    called_for = plan.most_packs if second else plan.first.n
    defective = [position for position in limits.defective(contents) if position <= called_for]
    undecided = len(contents) < called_for or stage.accept < len(defective) < stage.reject
    measured = len(contents)
    s = math.sqrt(marked.variance) if len(marked) > 1 else None
    return Judgement(
        counted=min(measured, called_for),
        defective=defective,
        below_twice=limits.short(contents),
        in_mean=[position for position in positions if position <= measured],
        mean=float(marked.mean) if marked else None,
        s=s,
        mean_limit=_shown_limit(marked, limits, plan, factor),
        mean_passed=mean_passed,
        defectives_passed=None
        if undecided or not plan.counts_defectives
        else len(defective) <= stage.accept,
        factor=factor,
        stage=stage,
        called_for=called_for,
        second_sample=second,
    )
