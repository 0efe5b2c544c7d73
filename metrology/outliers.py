"""A pack that decides, by Fillcheck's own rule.

One mistyped weight inflates s, lowers the mean's limit, and can so pass a short batch. The law
discards no pack, so such a pack must be confirmed.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from metrology.findings import Finding, listed
from metrology.messages import Message
from metrology.series import Series

FEWEST_PACKS = 5
DEVIATIONS = 9  # times the median absolute deviation


def outliers_among(contents: Series, positions: Sequence[int], least: Decimal) -> list[int]:
    """An outlier lies further from the median than both `least` and nine median deviations."""
    if len(positions) < FEWEST_PACKS:
        return []
    values = contents.at(positions).numerators
    centre = _doubled_median(values)
    distances = [abs(2 * value - centre) for value in values]
    reach = max(
        Fraction(DEVIATIONS * _doubled_median(distances), 2),
        2 * Fraction(least) * contents.denominator,
    )
    whole = reach.numerator // reach.denominator
    return sorted(p for p, distance in zip(positions, distances, strict=True) if distance > whole)


def deciding_finding(outliers: list[int], confirmed: Sequence[int], without: Message) -> Finding:
    """`without` names the verdict that the other packs' mean would give."""
    if unconfirmed := [position for position in outliers if position not in confirmed]:
        text = Message(
            "Pack %(packs)s lies far from the others, and decides: without it the result would be "
            "“%(verdict)s”. Weigh it again, then confirm or correct its reading.",
            packs=listed(unconfirmed),
            verdict=without,
        )
        return Finding("outlier-decides", "pending", text)
    text = Message(
        "Pack %(packs)s lies far from the others, and decides: without it the result would be "
        "“%(verdict)s”. Its reading was confirmed, so it counts.",
        packs=listed(outliers),
        verdict=without,
    )
    return Finding("outlier-decides", "warning", text)


def _doubled_median(values: Sequence[int]) -> int:
    """Twice a median of whole numbers is a whole number."""
    ordered = sorted(values)
    return ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]
