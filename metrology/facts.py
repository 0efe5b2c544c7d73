"""What a report says of a measurement, as labelled facts in sections."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from metrology.messages import Message, amount, joined
from metrology.record.parts import Measured


class Fact(NamedTuple):
    label: Message
    text: Message | str


@dataclass(frozen=True)
class Section:
    """Below its facts a section may list readings, or have a table with a row for each run."""

    title: Message
    facts: list[Fact]
    readings_title: Message | None = None
    readings: Sequence[Decimal] = ()
    columns: list[tuple[Message, str]] = field(default_factory=list)  # with their units
    runs: Sequence[Sequence[Decimal]] = ()


def given(*facts: tuple[Message, Message | str | None]) -> list[Fact]:
    return [Fact(label, text) for label, text in facts if text]


def stated(value: Decimal | None, unit: str) -> Message | None:
    return None if value is None else amount(value, unit)


def bound(value: Decimal | None, unit: str) -> Message | None:
    return None if value is None else joined(["±", amount(value, unit)], "")


def certificate(expanded: Decimal, k: Decimal, unit: str) -> tuple[Message, Message]:
    return Message("Certificate"), joined(["U = ", amount(expanded, unit), _coverage(k)], "")


def summary(part: Measured, unit: str, *, unit_of_s: str = "") -> tuple[Message, Message | None]:
    """A record may state a summary in place of the readings."""
    label = Message("Stated summary")
    if part.mean is None:
        return label, None
    figures: list[Message | str] = [Message("mean %(mean)s", mean=amount(part.mean, unit))]
    if part.s is not None:
        figures.append(joined(["s = ", amount(part.s, unit_of_s or unit)], ""))
    if part.n:
        figures.append(f"n = {part.n}")
    return label, joined(figures, "; ")


def _coverage(k: Decimal) -> Message:
    return joined([" (k = ", k, ")"], "")
