"""The check of a certificate's own formula against its own table of errors."""

from dataclasses import dataclass
from decimal import Decimal

from metrology.instruments.calibration.dsi import last_place
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import Message
from metrology.rounding import plain


@dataclass(frozen=True)
class StatedFormula:
    lines: tuple[Line, ...]
    accepted: bool
    verdict: Message


def compare(table: ErrorTable, lines: tuple[Line, ...]) -> StatedFormula:
    """Readings are not corrected, so at each load the formula must cover U + |E|."""
    shortfalls = []
    for point in table.points:
        stated = next(line for line in lines if point.load <= line.max).at(point.load)
        needed = point.U + abs(point.error)
        if stated <= 0 or stated < needed - _rounding(table, point.load):
            shortfalls.append((needed - stated, point.load, stated, needed))
    if not shortfalls:
        verdict = Message("The stated formula covers the certificate's own table at every load.")
        return StatedFormula(lines, True, verdict)
    _, load, stated, needed = max(shortfalls)
    verdict = Message(
        "The stated formula is not accepted: at %(load)s g it gives %(stated)s g, but the error"
        " and its uncertainty in the certificate's own table come to %(needed)s g.",
        load=load,
        stated=plain(stated),
        needed=needed,
    )
    return StatedFormula(lines, False, verdict)


def _rounding(table: ErrorTable, load: Decimal) -> Decimal:
    """A formula may fall short by one unit of U's last decimal place.

    The finest place in the interval counts, because exports drop trailing zeros.
    """
    interval = table.interval_of(load)
    return min(last_place(p.U) for p in table.points if table.interval_of(p.load) is interval)
