import random
from fractions import Fraction

import pytest
from scipy import stats

from metrology.distributions import binomial_tail, t_quantile


@pytest.mark.parametrize("probability", [0.6, 0.95, 0.97725, 0.995])
def test_students_t_agrees_with_scipy(probability):
    chance = random.Random(69)
    fractional = [chance.uniform(1, 50) for _ in range(300)]

    for dof in [*range(1, 130), 499, 1999, 1.0000001, *fractional]:
        t = t_quantile(probability, dof)
        assert t == pytest.approx(stats.t.ppf(probability, dof), rel=1e-9), dof
        assert stats.t.sf(t, dof) == pytest.approx(1 - probability, rel=1e-10), dof


@pytest.mark.parametrize("trials", [0, 1, 2, 5, 30, 160, 2000])
@pytest.mark.parametrize("share", ["0.025", "0.3"])
def test_the_binomial_tail_agrees_with_scipy(trials, share):
    for at_least in {0, 1, 2, 3, trials // 40, trials // 3, trials} & set(range(trials + 1)):
        expected = stats.binom.sf(at_least - 1, trials, float(share))
        found = float(binomial_tail(at_least, trials, Fraction(share)))
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-300)
