"""Student's t and the binomial distribution. They need no SciPy, which a browser lacks."""

import math
from fractions import Fraction
from functools import lru_cache
from statistics import NormalDist

_MOST_STEPS = 500


@lru_cache(maxsize=256)
def t_quantile(probability: float, dof: float) -> float:
    """Student's t stays below the result with this probability, which is above a half."""
    # Newton's method climbs to the root without overshooting, as the upper tail is convex.
    t = NormalDist().inv_cdf(probability)
    for _ in range(_MOST_STEPS):
        density = _t_density(t, dof)
        step = (_t_tail(t, dof, density) - (1 - probability)) / density
        t += step
        if abs(step) < 1e-9 * t:  # the error that is left is about its square
            return t
    raise ArithmeticError(f"No quantile of t was found for {dof} degrees of freedom.")


def binomial_tail(at_least: int, trials: int, chance: Fraction) -> Fraction:
    """The result is the exact probability of `at_least` successes or more."""
    hit, whole = chance.as_integer_ratio()
    miss = whole - hit
    term, fewer = miss**trials, 0
    for successes in range(at_least):
        fewer += term
        term = term * (trials - successes) * hit // ((successes + 1) * miss)
    return 1 - Fraction(fewer, whole**trials)


def _t_density(t: float, dof: float) -> float:
    scale = math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2) - math.log(dof * math.pi) / 2
    return math.exp(scale - (dof + 1) / 2 * math.log1p(t * t / dof))


def _t_tail(t: float, dof: float, density: float) -> float:
    """The upper tail is half the incomplete beta function I(ν/2, 1/2) at ν/(ν + t²)."""
    x = dof / (dof + t * t)
    if x < (dof + 2) / (dof + 5):  # each fraction converges quickly on its own side of this
        return t * density / dof * _beta_fraction(dof / 2, 0.5, x)
    return 0.5 - t * density * _beta_fraction(0.5, dof / 2, t * t / (dof + t * t))


def _beta_fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function is summed by Lentz's method."""
    upper, lower = 1.0, 1 / (1 - (a + b) * x / (a + 1))
    value = lower
    for m in range(1, _MOST_STEPS):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for term in (even, odd):
            upper, lower = 1 + term / upper, 1 / (1 + term * lower)
            value *= upper * lower
        if abs(upper * lower - 1) < 1e-15:
            break
    return value
