"""Whether one average tare may stand for every pack (WELMEC 6.9, 2.1.1)."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.record import Record


@dataclass(frozen=True)
class AverageTare:
    """`s` and its limit are in the product's unit; `mean` is in g."""

    mean: float
    s: float
    s_limit: Decimal
    allowed: bool


def average_tare(record: Record, per_gram: Fraction | None) -> AverageTare | None:
    """`per_gram` turns grams into the product's unit, as it does for a net mass."""
    tare, rule = record.tare, record.rule_set.tare
    if not (tare and tare.summary and per_gram) or tare.method != "average" or tare.count < 2:
        return None
    s_limit = record.limits.tne * Decimal(rule.share_of_tne or tare.limit)
    variance = tare.summary.variance * per_gram**2
    light = rule.share_of_nominal is not None and (
        tare.summary.mean * per_gram
        <= Fraction(record.product.nominal) * Fraction(rule.share_of_nominal)
    )
    allowed = light or variance <= Fraction(s_limit) ** 2
    return AverageTare(float(tare.summary.mean), math.sqrt(variance), s_limit, allowed)


def advised_tares(record: Record) -> int:
    rule = record.rule_set.tare
    return rule.advised_count_at_line if record.batch.end_of_line else rule.advised_count
