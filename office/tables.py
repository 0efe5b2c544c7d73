"""The tables that the office exports, whatever the format of the file."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

Cell = str | int | float | Decimal | date | None  # a datetime is a date too

NARROW, MEDIUM, WIDE = 13, 20, 36

_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Table(NamedTuple):
    """`rows` are read after the view has returned, so they bring their words translated."""

    title: str
    columns: list[tuple[str, int]]  # a heading, and the width that its cells need, in letters
    rows: Iterable[Sequence[Cell]]


def legible(text: str) -> str:
    """A character that XML forbids gives way to the replacement character."""
    return _FORBIDDEN_IN_XML.sub("\ufffd", text)
