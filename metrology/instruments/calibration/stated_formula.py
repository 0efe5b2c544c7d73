"""The check of a certificate's own formula against its own table of errors."""

from dataclasses import dataclass

from metrology.instruments.calibration.coverage import shortfalls, worst
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import Message
from metrology.rounding import plain


@dataclass(frozen=True)
class StatedFormula:
    lines: tuple[Line, ...]
    accepted: bool
    verdict: Message


def compare(table: ErrorTable, lines: tuple[Line, ...]) -> StatedFormula:
    if not (found := shortfalls(table, lines)):
        verdict = Message("The stated formula covers the certificate's own table at every load.")
        return StatedFormula(lines, True, verdict)
    furthest = worst(found)
    verdict = Message(
        "The stated formula is not accepted: at %(load)s g it gives %(stated)s g, but the error"
        " and its uncertainty in the certificate's own table come to %(needed)s g.",
        load=furthest.load,
        stated=plain(furthest.given),
        needed=furthest.needed,
    )
    return StatedFormula(lines, False, verdict)
