"""The pieces of a weight set as people list them: 1 kg, 500 g, 2×200 g."""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from metrology.instruments.weights import MAX_WEIGHTS
from metrology.messages import BadInput, quoted
from metrology.reading import notation, units
from metrology.reading.numbers import read_mass
from metrology.rounding import plain

MAX_LIST_LENGTH = 5_000

_SEPARATOR = re.compile(r"[;\t\r\n]|(?<![0-9]),|,(?![0-9])")  # but not the comma of 0,5 g
_ENTRY = re.compile(r"(?:(?P<count>[1-9][0-9]{0,2}) ?[*xX] ?)?(?P<mass>.+?) ?(?P<mark>\*{0,3})")
_WITH_DEVIATION = re.compile(r"(?P<nominal>[^+-]*[^\W\deE]) ?(?P<deviation>[+-].*)")


class Piece(NamedTuple):
    nominal: Decimal
    mark: str


def read_weight_list(text: str) -> list[Piece]:
    """The pieces keep the order of the list. Stars after a weight are its mark."""
    if len(text) > MAX_LIST_LENGTH:
        raise BadInput(
            "The list is longer than %(limit)s characters.",
            code="text-too-long",
            limit=MAX_LIST_LENGTH,
        )
    pieces: list[Piece] = []
    for entry in _SEPARATOR.split(text):
        if parts := _ENTRY.fullmatch(notation.tidy(entry)):
            if not notation.parse(parts["mass"]).unit:
                raise BadInput(
                    "%(text)s needs its unit: mg, g or kg.",
                    code="unit-missing",
                    text=quoted(entry.strip()),
                )
            piece = Piece(plain(read_mass(parts["mass"])), parts["mark"])
            pieces += [piece] * int(parts["count"] or 1)
    if not 1 <= len(pieces) <= MAX_WEIGHTS:
        raise BadInput(
            "A set has between 1 and %(limit)s weights.",
            code="weight-count-out-of-range",
            limit=MAX_WEIGHTS,
        )
    return pieces


def write_weight_list(nominals: Iterable[Decimal]) -> str:
    runs = ((nominal, len(list(twins))) for nominal, twins in groupby(nominals))
    return ", ".join(f"{n}×" * (n > 1) + name_of(nominal) for nominal, n in runs)


def name_of(nominal: Decimal) -> str:
    """A weight is named as it is stamped, so always with a whole number, such as "500 mg"."""
    unit = "kg" if nominal >= 1000 else "g" if nominal >= 1 else "mg"
    return f"{plain(units.scaled(nominal, -units.MASS[unit]))} {unit}"


def read_conventional_mass(text: str) -> Decimal:
    """The mass is returned in grams, and may be typed as 200.0003 or as 200 g + 0.3 mg."""
    parts = _WITH_DEVIATION.fullmatch(notation.tidy(text[: notation.MAX_NUMBER_LENGTH + 1]))
    if not parts:
        return read_mass(text, precise=True)
    if not notation.parse(parts["deviation"]).unit:
        raise BadInput(
            "%(text)s needs its unit: mg, g or kg.",
            code="unit-missing",
            text=quoted(parts["deviation"]),
        )
    return read_mass(parts["nominal"]) + read_mass(parts["deviation"], signed=True, precise=True)
