"""What a balance adds to the budget (WELMEC 6.9, 2.1 and 2.2)."""

from typing import Literal

from metrology.instruments.balances import Balance, CalibratedBalance
from metrology.messages import Message
from metrology.record.parts import Summary
from metrology.uncertainty.lines import Input, Line, bound, certified

Weighing = Literal["individual", "average", "gross", "content"]

#                              classes I, II   III, IIII   calibrated
EQUATIONS: dict[Weighing, tuple[str, str, str]] = {
    "individual": ("5", "5.1", "17"),
    "average": ("6", "6.1", "18"),
    "gross": ("7", "7.1", "19"),
    "content": ("12", "12", "22"),
}


def equation(balance: Balance, weighing: Weighing) -> str:
    fine, coarse, calibrated = EQUATIONS[weighing]
    if isinstance(balance, CalibratedBalance):
        return calibrated
    return fine if balance.accuracy_class in ("I", "II") else coarse


def weighing_lines(of: Input, balance: Balance, weighing: Weighing, loads: Summary) -> list[Line]:
    """The largest reading picks the interval and the band, so a step is never understated."""
    eq = equation(balance, weighing)
    if isinstance(balance, CalibratedBalance):
        expanded = balance.expanded_uncertainty(mean=loads.mean, largest=loads.largest)
        return [certified(of, Message("Balance, uncertainty in use"), expanded, balance.k, eq)]

    interval = balance.interval_at(loads.largest)
    mpes = balance.tolerance(loads.largest)
    lines = [
        bound(of, "mpes", Message("Balance, permissible error in service"), mpes, eq),
        bound(of, "rounding", Message("Rounding of the reading, d/2"), interval.d / 2, eq),
    ]
    if eq not in ("5.1", "7.1"):  # (6.1) has both zero terms, and is kept as printed
        lines.append(
            bound(of, "zero-rounding", Message("Rounding at zero, d/2"), interval.d / 2, eq)
        )
    if eq in ("5.1", "6.1", "7.1"):
        lines.append(bound(of, "zero-error", Message("Error at zero, e/4"), interval.e / 4, eq))
    return lines
