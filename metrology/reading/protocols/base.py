"""The parts that the makers' protocols share: a value with a unit, and all other statuses."""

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


Kind = Literal["gross", "tare", "net"]


@dataclass(frozen=True)
class Weighing:
    grams: Decimal
    kind: Kind | None = None  # None if the line does not say
    form: tuple[str, ...] = ()  # the marks that say it


@dataclass(frozen=True)
class Status:
    """A status is what a balance reports in place of a stable weighing, whoever made it."""

    message: Message
    code: str

    def refusal(
        self, *, grams: Decimal | None = None, at_most: Decimal | None = None
    ) -> "NotAWeighing":
        return NotAWeighing(self.message, code=self.code, grams=grams, at_most=at_most)


UNSTABLE = Status(Message("The value is not stable yet."), code="unstable")
STABILITY_UNKNOWN = Status(
    Message("The line does not say that the value is stable."), code="stability-unknown"
)
OVERLOAD = Status(Message("The balance is overloaded."), code="overload")
UNDERLOAD = Status(Message("The balance is underloaded. Is the pan in place?"), code="underload")
OUT_OF_RANGE = Status(
    Message("The load is outside the balance's range."), code="outside-weighing-range"
)
BUSY = Status(
    Message("The balance is busy, or found no stable value in time."), code="balance-busy"
)
ADJUSTING = Status(Message("The balance is being adjusted."), code="balance-adjusting")
TARE = Status(
    Message("This is a tare value or a reply to taring, not a weighing."), code="tare-value"
)
TOTAL = Status(Message("This is a total or a statistic, not a weighing."), code="total-value")
PIECES = Status(Message("This is a piece count, not a weighing."), code="piece-count")
PERCENTAGE = Status(Message("This is a percentage, not a weighing."), code="percentage")
IDENTITY = Status(
    Message("This is the balance's type or setting, a counter or the clock, not a weighing."),
    code="balance-identity",
)
BAD_COMMAND = Status(
    Message("The balance did not understand the request."), code="request-not-understood"
)
ACKNOWLEDGED = Status(Message("The balance acknowledged a command."), code="acknowledgement")
BLANK = Status(Message("The line holds no value."), code="blank-line")


class NotAWeighing(BadInput):
    """A balance's line is anything but a stable weighing in a metric unit.

    `grams` is the load on the pan, where the line tells it all the same. Some balances drop the
    unit from an unstable value: then only `at_most` is known, the value taken as kilograms.
    """

    def __init__(
        self,
        what: Message,
        *,
        code: str = "not-a-weighing",
        grams: Decimal | None = None,
        at_most: Decimal | None = None,
    ) -> None:
        super().__init__(what.template, code=code)
        self.message = self.cause = what  # whole, since one of its values may be named `code`
        self.grams = grams
        self.at_most = at_most if grams is None else grams
        # Sent in the normal course of a request, so not worth showing to anybody.
        self.routine = code in (ACKNOWLEDGED.code, BLANK.code)


class UnknownLine(NotAWeighing):
    def __init__(self, line: str) -> None:
        super().__init__(
            Message(
                "%(line)s is not a weighing in this protocol. Check the protocol and the port.",
                line=quoted(line),
            ),
            code="unknown-line",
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


def weighing(frame: re.Match[str], *, objection: Status | None = None) -> Decimal:
    """A match of VALUE and UNIT is returned in grams.

    It is refused if the maker's status gives an `objection`.
    """
    digits = re.sub(r"[\[\]/]", "", frame["digits"]).replace(",", ".")
    value = Decimal(frame["sign"] + digits)
    unit = (frame["unit"] or "").casefold()
    if not unit:
        raise (objection or UNSTABLE).refusal(at_most=max(value, units.scaled(value, 3)))
    if unit in ("pc", "pcs"):
        raise PIECES.refusal()
    if unit == "%":
        raise PERCENTAGE.refusal()
    if unit not in units.MASS:
        raise NotAWeighing(
            Message("The balance sends the unit %(unit)s. Set it to g or kg.", unit=quoted(unit)),
            code="unknown-unit",
        )
    grams = units.scaled(value, units.MASS[unit])
    if objection:
        raise objection.refusal(grams=grams)
    return grams


def not_understood(line: str) -> NotAWeighing:
    return NotAWeighing(
        Message("%(line)s is not a weighing that Fillcheck knows.", line=quoted(line)),
        code="unknown-line",
    )


def error(code: str) -> NotAWeighing:
    return NotAWeighing(
        Message("The balance reports an error: %(code)s.", code=quoted(code)), code="balance-error"
    )


def labelled(label: str) -> NotAWeighing:
    return NotAWeighing(
        Message("The balance marks this as %(label)s, not as a weighing.", label=quoted(label)),
        code="other-quantity",
    )
