"""A balance's data in words, as a report and an amendment's list of changes give them."""

from decimal import Decimal

from metrology.instruments.balances import CalibratedBalance, CalibratedInterval, VerifiedBalance
from metrology.messages import Message, joined
from metrology.rounding import plain

AnyBalance = VerifiedBalance | CalibratedBalance


def balance_in_words(balance: AnyBalance) -> Message:
    return joined([status_of(balance), *intervals_of(balance)], ". ")


def status_of(balance: AnyBalance) -> Message:
    if isinstance(balance, VerifiedBalance):
        return Message("Verified, class %(name)s", name=balance.accuracy_class)
    return joined([Message("Calibrated"), _tied("k", "=", balance.k)], ", ")


def intervals_of(balance: AnyBalance) -> list[Message]:
    lines: list[Message] = []
    for interval in balance.intervals:
        figures = [_tied("Max", plain(interval.max), "g")]
        if balance.min and not lines:
            figures.insert(0, _tied("Min", plain(balance.min), "g"))
        step = _tied("d", "=", plain(interval.d), "g")
        if isinstance(interval, CalibratedInterval):
            slope = joined([interval.b.copy_abs(), "m"], "·")
            sign = "−" if interval.b < 0 else "+"
            figures += [step, _tied("U", "=", interval.a, "g", sign, slope)]
        else:
            figures += [_tied("e", "=", plain(interval.e), "g"), step]
        lines.append(joined(figures, "; "))
    return lines


def _tied(*parts: str | Decimal | Message) -> Message:
    return joined(parts, "\N{NBSP}")
