"""The acceptance curves, against SciPy and against batches that go through the procedures."""

import math
import random
from decimal import Decimal

import pytest
from scipy import stats

from metrology.law.acceptance import MeanTest, count_passes, mean_tests
from metrology.law.limits import Limits
from metrology.law.procedures import PROCEDURES
from metrology.law.sampling import Plan, Stage
from metrology.series import Series

LIMITS = Limits(Decimal(500), Decimal(15), Decimal(30))
SINGLE = Plan(100, Stage(20, 1, 2), factor="0.640")
DOUBLE = Plan(3201, Stage(80, 3, 7), Stage(80, 8, 9), mean_n=50, factor="0.379")
OF_ALL = Plan(
    100,
    Stage(30, 1, 3),
    Stage(30, 4, 5),
    factor="0.503",
    factor_of_both="0.344",
    procedure="mean-of-all-samples",
)
ODD = [
    Plan(2000, Stage(2000, 600, 601)),
    Plan(2000, Stage(1000, 10, 900), Stage(1000, 500, 501)),
    Plan(10, Stage(3, 0, 9), Stage(2, 4, 5)),
    Plan(10, Stage(8, 0, 7), Stage(2, 1, 2)),
    Plan(1, Stage(1, 0, 1)),
]
BATCHES = 3000


@pytest.mark.parametrize("plan", [SINGLE, DOUBLE, OF_ALL, *ODD])
def test_the_count_passes_as_the_binomial_distribution_says(plan):
    first, second = plan.first, plan.second
    for share in (0, 0.001, 0.025, 0.09, 0.3, 0.9, 1):
        expected = stats.binom.cdf(first.accept, first.n, share)
        if second:
            found = range(first.accept + 1, first.reject)
            left = [second.accept - each for each in found]
            expected += stats.binom.pmf(found, first.n, share) @ stats.binom.cdf(
                left, second.n, share
            )
        assert count_passes(plan, share) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("n", [2, 3, 5, 20, 50, 160, 2000])
def test_the_mean_passes_as_the_non_central_t_distribution_says(n):
    for factor in ("0", "0.001", "0.058", "0.379", "0.64", "2.058", "45", "100"):
        for shortfall in (0, 0.05, 0.25, 0.74, 1.5):
            root = math.sqrt(n)
            expected = 1 - stats.nct.sf(float(factor) * root, n - 1, shortfall * root)
            found = MeanTest(n, Decimal(factor)).passes(shortfall)
            assert found == pytest.approx(expected, abs=1e-5), (factor, shortfall)


def test_the_mean_of_one_pack_must_reach_the_nominal_quantity():
    assert MeanTest(1, Decimal(2)).passes(1) == pytest.approx(stats.norm.cdf(-1))


def judged(plan, packs):
    marks = range(1, plan.mean_size + 1)
    return PROCEDURES[plan.procedure](Series(packs, 1000), LIMITS, plan, marks)


def assert_near(passes, chance):
    assert stats.binomtest(sum(passes), len(passes), chance).pvalue > 0.001


@pytest.mark.parametrize("plan", [SINGLE, DOUBLE, OF_ALL])
@pytest.mark.parametrize("share", [0.025, 0.09])
def test_simulated_batches_pass_the_count_as_often_as_the_curve_says(plan, share):
    chance = random.Random(f"{plan.first} {share}")
    batches = (
        chance.choices([484_000, 520_000], [share, 1 - share], k=plan.most_packs)
        for _ in range(BATCHES)
    )
    passes = [judged(plan, packs).defectives_passed for packs in batches]
    assert_near(passes, count_passes(plan, share))


@pytest.mark.parametrize("plan", [SINGLE, DOUBLE, OF_ALL])
@pytest.mark.parametrize("shortfall", [0, 0.4, 0.74])
def test_simulated_batches_pass_the_mean_as_often_as_the_curve_says(plan, shortfall):
    chance = random.Random(f"{plan.first} {shortfall}")
    batches = (
        [round(chance.gauss(500_000 - 1000 * shortfall, 1000)) for _ in range(plan.first.n)]
        for _ in range(BATCHES)
    )
    passes = [judged(plan, packs).mean_passed for packs in batches]
    assert_near(passes, mean_tests(plan)[0].passes(shortfall))


def test_only_a_mean_that_takes_both_samples_has_a_second_curve():
    assert mean_tests(DOUBLE) == [MeanTest(50, Decimal("0.379"))]
    assert mean_tests(OF_ALL) == [MeanTest(30, Decimal("0.503")), MeanTest(60, Decimal("0.344"))]
