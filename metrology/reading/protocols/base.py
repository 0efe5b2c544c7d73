"""What the makers' protocols share: a value with a unit, and the names of all other lines."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from metrology.messages import BadInput, Message, quoted
from metrology.reading import units

# A balance never groups digits. It sets off an unverified digit by brackets or a slash.
VALUE = (
    r"(?P<sign>[+-]?) *"
    r"(?P<digits>[0-9]{1,12}(?:[.,][0-9]{0,9})?(?:\[[0-9]{1,2}\]|/[0-9])?)(?![0-9])"
)
UNIT = r"(?P<unit>[A-Za-zµμ%#][A-Za-z.:/]{0,5})"

UNSTABLE = Message("The value is not stable yet.")
STABILITY_UNKNOWN = Message("The line does not say that the value is stable.")
OVERLOAD = Message("The balance is overloaded.")
UNDERLOAD = Message("The balance is underloaded. Is the pan in place?")
OUT_OF_RANGE = Message("The load is outside the balance's range.")
BUSY = Message("The balance is busy, or found no stable value in time.")
ADJUSTING = Message("The balance is being adjusted.")
TARE = Message("This is a tare value or a reply to taring, not a weighing.")
TOTAL = Message("This is a total or a statistic, not a weighing.")
PIECES = Message("This is a piece count, not a weighing.")
PERCENTAGE = Message("This is a percentage, not a weighing.")
IDENTITY = Message("This is the balance's type, number or clock, not a weighing.")
BAD_COMMAND = Message("The balance did not understand the request.")
ACKNOWLEDGED = Message("The balance acknowledged a command.")
BLANK = Message("The line holds no value.")


class NotAWeighing(BadInput):
    """A line that is anything but a stable weighing in a metric unit.

    `grams` is the load on the pan, where the line tells it all the same. Some balances drop the
    unit from an unstable value: then only `at_most` is known, the value taken as kilograms.
    """

    def __init__(
        self, what: Message, *, grams: Decimal | None = None, at_most: Decimal | None = None
    ) -> None:
        super().__init__(what.template, **what.values)
        self.grams = grams
        self.at_most = at_most if grams is None else grams
        # Sent in the normal course of a request, so not worth showing to anybody.
        self.routine = what in (ACKNOWLEDGED, BLANK)


class UnknownLine(NotAWeighing):
    def __init__(self, line: str) -> None:
        super().__init__(
            Message(
                "%(line)s is not a weighing in this protocol. Check the protocol and the port.",
                line=quoted(line),
            )
        )


@dataclass(frozen=True)
class Port:
    baud_rate: int
    data_bits: int
    parity: Literal["none", "even", "odd"]
    stop_bits: int


@dataclass(frozen=True)
class Protocol:
    name: str
    request: str  # asks for one stable weighing
    port: Port  # as the balance leaves the factory
    read: Callable[[str], Decimal]  # takes a line without its padding


def weighing(frame: re.Match[str], *, objection: Message | None = None) -> Decimal:
    """The grams in a match of VALUE and UNIT, unless the maker's status gives an objection."""
    digits = re.sub(r"[\[\]/]", "", frame["digits"]).replace(",", ".")
    value = Decimal(frame["sign"] + digits)
    unit = (frame["unit"] or "").casefold()
    if not unit:
        raise NotAWeighing(objection or UNSTABLE, at_most=max(value, units.scaled(value, 3)))
    if unit in ("pc", "pcs"):
        raise NotAWeighing(PIECES)
    if unit == "%":
        raise NotAWeighing(PERCENTAGE)
    if unit not in units.MASS:
        raise NotAWeighing(
            Message("The balance sends the unit %(unit)s. Set it to g or kg.", unit=quoted(unit))
        )
    grams = units.scaled(value, units.MASS[unit])
    if objection:
        raise NotAWeighing(objection, grams=grams)
    return grams


def error(code: str) -> NotAWeighing:
    return NotAWeighing(Message("The balance reports an error: %(code)s.", code=quoted(code)))


def labelled(label: str) -> NotAWeighing:
    return NotAWeighing(
        Message("The balance marks this as %(label)s, not as a weighing.", label=quoted(label))
    )
