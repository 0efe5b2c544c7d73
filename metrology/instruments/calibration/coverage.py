"""The test that every formula must pass: it promises no less than the certificate's table."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.instruments.balances import CalibratedBalance
from metrology.instruments.calibration.dsi import last_place
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.rounding import significant


@dataclass(frozen=True)
class Shortfall:
    """A shortfall is a load at which a formula gives too little. Its figures are in g."""

    load: Decimal
    given: Decimal
    needed: Decimal  # U + |E|, because readings are not corrected
    least: Decimal  # the same, less the rounding of U

    @property
    def gap(self) -> Decimal:
        return self.needed - self.given

    @property
    def shown(self) -> Decimal:
        """What the formula gives is rounded for people."""
        return significant(self.given, 3)


def lines_of(balance: CalibratedBalance) -> tuple[Line, ...]:
    return tuple(Line(max=each.max, a=each.a, b=each.b) for each in balance.intervals)


def shortfalls(table: ErrorTable, lines: Sequence[Line]) -> tuple[Shortfall, ...]:
    """At each load the formula must be above zero and reach U + |E|, less the rounding of U."""
    rounding = _rounding(table)
    found = []
    for point in table.points:
        if line := next((line for line in lines if point.load <= line.max), None):
            needed = point.uncorrected
            least = needed - rounding[table.interval_of(point.load).max]
            given = line.at(point.load)
            if given <= 0 or given < least:
                found.append(Shortfall(point.load, given, needed, least))
    return tuple(found)


def worst(found: Sequence[Shortfall]) -> Shortfall:
    return max(found, key=lambda each: (each.gap, each.load))


def _rounding(table: ErrorTable) -> dict[Decimal, Decimal]:
    """A formula may fall short by one unit of U's last place, given here by each interval's Max.

    The finest place in the interval counts, because exports drop trailing zeros. It is at most
    1 g, because a U of 2E+1 is stored as 20.
    """
    finest = {interval.max: Decimal(1) for interval in table.intervals}
    for point in table.points:
        end = table.interval_of(point.load).max
        finest[end] = min(finest[end], last_place(point.U))
    return finest
