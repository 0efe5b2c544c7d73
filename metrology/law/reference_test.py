"""The two checks of the reference test: defectives and the mean (76/211/EEC, Annex II, 2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from metrology.law.sampling import Plan, Stage
from metrology.law.tolerance import Limits
from metrology.series import Series

Verdict = Literal["invalid", "incomplete", "accepted", "rejected", "no-concern", "follow-up"]


@dataclass(frozen=True)
class Judgement:
    """What a sample says. A check that is still open has passed neither way: it is None."""

    verdict: Verdict
    counted: int  # packs so far in the samples that the plan calls for
    defective: list[int]  # their positions, from 1
    below_twice: list[int]  # among all packs
    mean: float | None
    s: float | None
    mean_limit: float | None
    mean_passed: bool | None
    defectives_passed: bool | None
    stage: Stage | None = None  # whose numbers apply; a screening has none
    called_for: int | None = None
    second_sample: bool = False

    @property
    def more_needed(self) -> int | None:
        return None if self.called_for is None else self.called_for - self.counted


def reference_test(
    contents: Series, limits: Limits, plan: Plan, mean_sample: Sequence[int] | None
) -> Judgement:
    defective = contents.below(limits.minimum)
    marked = contents.at(mean_sample or range(1, plan.first.n + 1))
    first_complete = len(contents) >= plan.first.n
    factor = Fraction(plan.mean_factor)
    mean_passed = mean_reaches(marked, limits, factor) if first_complete else None

    stage, called_for = plan.first, plan.first.n
    in_first = sum(position <= called_for for position in defective)
    if plan.second and mean_passed and stage.accept < in_first < stage.reject:
        stage, called_for = plan.second, plan.most_packs
    defective = [position for position in defective if position <= called_for]

    complete = len(contents) >= called_for
    undecided = not complete or stage.accept < len(defective) < stage.reject
    defectives_passed = None if undecided else len(defective) <= stage.accept
    verdict: Verdict = "incomplete"
    if complete:
        verdict = "accepted" if mean_passed and defectives_passed else "rejected"

    s = math.sqrt(marked.variance) if len(marked) > 1 else None
    return Judgement(
        verdict=verdict,
        counted=min(len(contents), called_for),
        defective=defective,
        below_twice=contents.below(limits.double_minimum),
        mean=float(marked.mean) if marked else None,
        s=s,
        mean_limit=None if factor and s is None else mean_limit(limits, factor, s or 0),
        mean_passed=mean_passed,
        defectives_passed=defectives_passed,
        stage=stage,
        called_for=called_for,
        second_sample=called_for > plan.first.n,
    )


def mean_reaches(sample: Series, limits: Limits, factor: Fraction) -> bool:
    """mean ≥ Qn − factor·s, with both sides squared so that no root is taken."""
    shortfall = Fraction(limits.nominal) - sample.mean
    return shortfall <= 0 or shortfall**2 <= factor**2 * sample.variance


def mean_limit(limits: Limits, factor: Fraction, s: float) -> float:
    """For display; `mean_reaches` decides."""
    return float(limits.nominal) - float(factor) * s
