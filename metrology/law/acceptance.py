"""The chance that a batch passes each check of a plan. No verdict depends on these figures.

Packs are taken to be drawn independently from a large batch, and their contents to be normal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate, pairwise

from metrology.law.plan_tables import PlanRow, PlanTable
from metrology.law.sampling import Plan

# A good batch should nearly always pass, and a bad batch should not.
GOOD_SHARE, BAD_SHARE = 0.025, 0.09  # of defective packs
GOOD_SHORTFALL, BAD_SHORTFALL = 0.0, 0.74  # of the batch's mean, in standard deviations

_REACH = 7  # standard deviations, beyond which no chance is left
_NEGLIGIBLE = 1e-15
_STEPS = 60  # of Simpson's rule, for each piece


@dataclass(frozen=True)
class MeanTest:
    """The mean of `n` packs passes if it reaches Qn − factor·s."""

    n: int
    factor: Decimal

    def passes(self, shortfall: float) -> float:
        return _mean_passes(self.n, float(self.factor), shortfall)


def sampling_plan(table: PlanTable, row: PlanRow) -> Plan | None:
    """A whole batch is no sample, so chance plays no part in its verdict. Counts are not normal.

    A chosen sample is taken at its least, for the largest batch of its row.
    """
    if not (row.samples or row.least) or table.procedure == "mean-and-range":
        return None
    size = (row.up_to or row.batch[0]) if row.least else row.batch[0]
    plan = table.plan(row, size=size, department_share=Decimal(0))
    return None if row.least and plan.first.n == size else plan


def mean_tests(plan: Plan) -> list[MeanTest]:
    """A second test is there only where the mean takes the second sample too."""
    tests = [MeanTest(plan.mean_size, plan.mean_factor)]
    if plan.second and plan.procedure == "mean-of-all-samples":
        tests.append(MeanTest(plan.most_packs, Decimal(plan.factor_of_both)))
    return tests


def count_passes(plan: Plan, share: float) -> float:
    """The count of defectives passes with this chance if `share` of the batch is defective."""
    first, second = plan.first, plan.second
    in_first = _binomial(first.n, share, min(first.reject - 1, first.n))
    passed = sum(in_first[: first.accept + 1])
    if second:
        at_most = list(accumulate(_binomial(second.n, share, min(second.accept, second.n))))
        for found in range(first.accept + 1, min(len(in_first), second.accept + 1)):
            passed += in_first[found] * at_most[min(second.accept - found, second.n)]
    return min(passed, 1.0)


def _binomial(n: int, share: float, most: int) -> list[float]:
    """The list holds the chances of exactly 0, 1, … `most` defectives among `n` packs."""
    if share in (0, 1):
        return [float(count == n * share) for count in range(most + 1)]
    odds, chances = math.log(share / (1 - share)), []
    logarithm = n * math.log1p(-share)  # the chance itself may be too small for a float
    for count in range(most + 1):
        chances.append(math.exp(logarithm))
        if count > n * share and chances[-1] < _NEGLIGIBLE:
            break
        logarithm += odds + math.log(max(n - count, 1) / (count + 1))
    return chances + [0.0] * (most + 1 - len(chances))


@lru_cache(maxsize=4096)
def _mean_passes(n: int, factor: float, shortfall: float) -> float:
    """The non-central t distribution is the normal chance for a given s, averaged over s."""
    root, dof = math.sqrt(n), n - 1
    if not (factor and dof):
        return _normal(-root * shortfall)
    scale = math.log(2) + dof / 2 * math.log(dof / 2) - math.lgamma(dof / 2)

    def weighted(s: float) -> float:
        density = math.exp(scale + (dof - 1) * math.log(s) - dof * s * s / 2)
        return density * _normal(root * (factor * s - shortfall))

    spread = _REACH / math.sqrt(2 * dof)
    low, high = max(1e-12, 1 - spread), 1 + spread
    # A large factor makes the normal chance rise steeply, so the rise gets pieces of its own.
    rise = ((shortfall + side * _REACH / root) / factor for side in (-1, 0, 1))
    edges = sorted({low, 1.0, high, *(s for s in rise if low < s < high)})
    return min(1.0, sum(_simpson(weighted, start, end) for start, end in pairwise(edges)))


def _normal(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def _simpson(function: Callable[[float], float], start: float, end: float) -> float:
    step = (end - start) / _STEPS
    inner = sum((4 if i % 2 else 2) * function(start + i * step) for i in range(1, _STEPS))
    return (function(start) + inner + function(end)) * step / 3
