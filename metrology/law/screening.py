"""Advice from a few packs on a shelf. This is Fillcheck's own rule and no legal verdict."""

import math
from decimal import Decimal
from fractions import Fraction

from metrology.distributions import binomial_tail, t_quantile
from metrology.editions import Screening
from metrology.law.limits import Limits
from metrology.law.procedures import Judgement, mean_limit, mean_reaches
from metrology.series import Series

LAWFUL_DEFECTIVE_SHARE = Fraction("0.025")


def screen(contents: Series, limits: Limits, rule: Screening) -> Judgement:
    n, defective, short = len(contents), limits.defective(contents), limits.short(contents)
    contents, limits = limits.levelled(contents)
    as_many_by_chance = binomial_tail(len(defective), n, LAWFUL_DEFECTIVE_SHARE)
    s = limit = mean_passed = least_mean = None
    assured = n > 0 and not contents.below(limits.nominal)
    if n > 1:
        factor = Fraction(t_quantile(rule.mean_confidence, n - 1) / math.sqrt(n))
        s = math.sqrt(contents.variance)
        limit = mean_limit(limits, factor, s)
        mean_passed = mean_reaches(contents, limits, factor)
        least_mean = float(contents.mean) - float(factor) * s
        few_defectives = len(defective) <= LAWFUL_DEFECTIVE_SHARE * n
        assured = assured or (few_defectives and _mean_is_assured(contents, limits, factor))
    return Judgement(
        counted=n,
        defective=defective,
        below_twice=short,
        in_mean=list(range(1, n + 1)),
        mean=float(contents.mean) if n else None,
        s=s,
        mean_limit=limit,
        mean_passed=mean_passed,
        defectives_passed=as_many_by_chance >= rule.significance if n else None,
        least_mean=least_mean,
        assured=assured if rule.needs_assurance else None,
    )


def assured_mean(limits: Limits) -> Decimal:
    """A screening must show that the batch's mean is at least this."""
    return (limits.nominal if limits.each is None else 0) - limits.tne / 5


def _mean_is_assured(contents: Series, limits: Limits, factor: Fraction) -> bool:
    margin = contents.mean - Fraction(assured_mean(limits))
    return margin >= 0 and margin**2 >= factor**2 * contents.variance
