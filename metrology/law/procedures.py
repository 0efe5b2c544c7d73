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
        mean_passed = mean_reaches(marked, limits, Fraction(plan.mean_factor))
    second = bool(mean_passed) and _first_leaves_open(contents, limits, plan)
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
        mean_passed = mean_reaches(marked, limits, Fraction(factor))
    return _judgement(contents, limits, plan, second, positions, marked, factor, mean_passed)


def single_packs(contents: Series, limits: Limits) -> Judgement:
    """Each pack is judged by itself, against the absolute limit alone."""
    return Judgement(
        counted=len(contents),
        defective=contents.below(limits.minimum),
        below_twice=contents.below(limits.double_minimum),
        in_mean=[],
        mean=None,
        s=None,
        mean_limit=None,
        mean_passed=None,
        defectives_passed=None,
    )


PROCEDURES: dict[
    str, Callable[[Series, Limits, Plan, Sequence[int] | None, Collection[int]], Judgement]
] = {
    "mean-of-first-sample": mean_of_first_sample,
    "mean-of-all-samples": mean_of_all_samples,
    "whole-batch": mean_of_first_sample,  # its one sample is the batch, and its factor zero
}


def mean_reaches(sample: Series, limits: Limits, factor: Fraction) -> bool:
    """The test is mean ≥ Qn − factor·s, with both sides squared so that no root is taken."""
    shortfall = Fraction(limits.nominal) - sample.mean
    return shortfall <= 0 or shortfall**2 <= factor**2 * sample.variance


def mean_limit(limits: Limits, factor: Fraction | Decimal, s: float) -> float:
    """This float is only shown; `mean_reaches` decides."""
    return float(limits.nominal) - float(factor) * s


def _first_leaves_open(contents: Series, limits: Limits, plan: Plan) -> bool:
    in_first = sum(position <= plan.first.n for position in contents.below(limits.minimum))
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
    defective = [position for position in contents.below(limits.minimum) if position <= called_for]
    undecided = len(contents) < called_for or stage.accept < len(defective) < stage.reject
    measured = len(contents)
    s = math.sqrt(marked.variance) if len(marked) > 1 else None
    return Judgement(
        counted=min(measured, called_for),
        defective=defective,
        below_twice=contents.below(limits.double_minimum),
        in_mean=[position for position in positions if position <= measured],
        mean=float(marked.mean) if marked else None,
        s=s,
        mean_limit=None if factor and s is None else mean_limit(limits, factor, s or 0),
        mean_passed=mean_passed,
        defectives_passed=None if undecided else len(defective) <= stage.accept,
        factor=factor,
        stage=stage,
        called_for=called_for,
        second_sample=second,
    )
