"""The raising of a fitted formula until it covers the certificate's table.

Least squares takes the points as independent, though they share their weights, and so can promise
less than the laboratory did.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import product

from metrology.instruments.calibration.coverage import Shortfall, shortfalls, worst
from metrology.instruments.calibration.global_uncertainty import checked_line, rounded_up
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import Message
from metrology.rounding import plain

Corner = tuple[Decimal, Decimal]  # a reading, and the least that the line may give there


@dataclass(frozen=True)
class Raising:
    fitted: tuple[Line, ...]  # the formula before it was raised
    shortfalls: tuple[Shortfall, ...]

    @property
    def message(self) -> Message:
        furthest = worst(self.shortfalls)
        return Message(
            "The formula was raised to cover the certificate's table, to within one unit in the"
            " last place of U. At %(load)s g the curve alone would give %(given)s g, but the"
            " error and its uncertainty in the table come to %(needed)s g.",
            load=plain(furthest.load),
            given=furthest.shown,
            needed=furthest.needed,
        )


def covering(
    table: ErrorTable, fitted: tuple[Line, ...]
) -> tuple[tuple[Line, ...], Raising | None]:
    """Only the line of an interval that falls short is changed."""
    found = shortfalls(table, fitted)
    lines = []
    for (start, end), line in zip(table.spans, fitted, strict=True):
        own = [s for s in found if table.interval_of(s.load) is table.interval_of(end)]
        lines.append(_raised(line, start, own) if own else line)
    return tuple(lines), Raising(fitted, found) if found else None


def _raised(line: Line, start: Decimal, found: Sequence[Shortfall]) -> Line:
    """The new line is nowhere below the old one, and on average as little above it as can be.

    A larger constant alone would charge a light tare with what the heaviest load lacks.
    """
    corners = [(edge, line.at(edge)) for edge in (start, line.max)]
    corners += [(each.load, each.least) for each in found]
    b = rounded_up(_slope_of_hull(corners, Fraction(start + line.max) / 2))
    a = rounded_up(max(least - b * reading for reading, least in corners))
    return checked_line(line.max, a, b)


def _slope_of_hull(corners: Sequence[Corner], middle: Fraction) -> Decimal:
    """The chord that is highest in the middle is the lowest line there with no corner above it."""
    exact = [(Fraction(reading), Fraction(least)) for reading, least in corners]
    left = [corner for corner in exact if corner[0] <= middle]
    right = [corner for corner in exact if corner[0] > middle]
    chords = []
    for (x0, y0), (x1, y1) in product(left, right):
        slope = (y1 - y0) / (x1 - x0)
        chords.append((y0 + slope * (middle - x0), slope))
    _, slope = max(chords)
    return Decimal(slope.numerator) / slope.denominator
