"""Advice from a few packs on a shelf. This is Fillcheck's own rule and no legal verdict."""

import math
from fractions import Fraction

from metrology.law.reference_test import Judgement, mean_limit, mean_reaches
from metrology.law.tolerance import Limits
from metrology.series import Series

LAWFUL_DEFECTIVE_SHARE = 0.025
SIGNIFICANCE = 0.05
MEAN_CONFIDENCE = 0.995  # that of the Directive's own factors


def screen(contents: Series, limits: Limits) -> Judgement:
    from scipy.special import bdtrc, stdtrit

    n = len(contents)
    defective = contents.below(limits.minimum)
    below_twice = contents.below(limits.double_minimum)
    as_many_by_chance = bdtrc(len(defective) - 1, n, LAWFUL_DEFECTIVE_SHARE) if defective else 1
    defectives_passed = bool(as_many_by_chance >= SIGNIFICANCE)

    s = limit = mean_passed = None
    if n > 1:
        factor = Fraction(float(stdtrit(n - 1, MEAN_CONFIDENCE)) / math.sqrt(n))
        s = math.sqrt(contents.variance)
        limit = mean_limit(limits, factor, s)
        mean_passed = mean_reaches(contents, limits, factor)

    concern = below_twice or mean_passed is False or not defectives_passed
    return Judgement(
        verdict="incomplete" if not n else "follow-up" if concern else "no-concern",
        counted=n,
        defective=defective,
        below_twice=below_twice,
        mean=float(contents.mean) if n else None,
        s=s,
        mean_limit=limit,
        mean_passed=mean_passed,
        defectives_passed=defectives_passed if n else None,
    )
