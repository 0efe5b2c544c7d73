"""Advice from a few packs on a shelf. This is Fillcheck's own rule and no legal verdict."""

import math
from fractions import Fraction

from metrology.distributions import binomial_tail, t_quantile
from metrology.law.limits import Limits
from metrology.law.procedures import Judgement, mean_limit, mean_reaches
from metrology.series import Series

LAWFUL_DEFECTIVE_SHARE = Fraction("0.025")
SIGNIFICANCE = Fraction("0.05")
MEAN_CONFIDENCE = 0.995  # that of the Directive's own factors


def screen(contents: Series, limits: Limits) -> Judgement:
    n, defective = len(contents), contents.below(limits.minimum)
    as_many_by_chance = binomial_tail(len(defective), n, LAWFUL_DEFECTIVE_SHARE)
    s = limit = mean_passed = None
    if n > 1:
        factor = Fraction(t_quantile(MEAN_CONFIDENCE, n - 1) / math.sqrt(n))
        s = math.sqrt(contents.variance)
        limit = mean_limit(limits, factor, s)
        mean_passed = mean_reaches(contents, limits, factor)
    return Judgement(
        counted=n,
        defective=defective,
        below_twice=contents.below(limits.double_minimum),
        in_mean=list(range(1, n + 1)),
        mean=float(contents.mean) if n else None,
        s=s,
        mean_limit=limit,
        mean_passed=mean_passed,
        defectives_passed=as_many_by_chance >= SIGNIFICANCE if n else None,
    )
