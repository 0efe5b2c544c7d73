"""The column headings of a table of errors, in English, German or Serbian."""

import re
from dataclasses import dataclass

from metrology.reading import units

_SYMBOLS = {"L": "load", "m": "load", "E": "error", "U": "U", "k": "k", "K": "k"}
_WORDS = {  # the first that fits counts: "uncertainty of the error" is U
    None: r"%|ppm|\brel|urel|рел|standard ?(?:un|dev|abw|mess)|standardn|стандардн|\btar[ae]|mpe"
    r"|permissible|grenze|toleran",
    "U": r"uncertaint|unsicherheit|nesigurnost|несигурност",
    "k": r"coverage|erweiterungsfaktor|obuhvat|prekrivanj|обухват|прекривањ",
    "error": r"error|deviation|abweichung|fehler|gre[sš]ka|odstupanje|грешка|одступање",
    "load": r"load|nominal|\bmass|last\b|belastung|nennwert|optere|nazivn|оптерећ|називн|маса",
}
_STATED_K = re.compile(r"\bk ?= ?([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)
_UNIT = re.compile(r"(?:[(\[/]|\bin\b)\s*([^\W\d_]{1,10})\s*[)\]]?", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    field: str | None  # of a Point; None for a column that is not needed
    unit: str = ""
    k: str = ""  # from "U (k = 2)"


def read_heading(text: str) -> Heading:
    stated_k = _STATED_K.search(text)
    text = _STATED_K.sub("", text)
    fields = (field for field, words in _WORDS.items() if re.search(words, text.casefold()))
    # A small u is a standard uncertainty, so symbols keep their case.
    field = next(fields, _SYMBOLS.get(re.split(r"[\W_]", text.lstrip("± "), maxsplit=1)[0]))
    # What stands in a unit's place is passed on even if it is not metric, to be refused.
    in_place = [word for word in _UNIT.findall(text) if len(word) <= 3 and word not in "EILR"]
    unit = named_unit(text) or next(iter(in_place), "")
    return Heading(field, unit, stated_k[1] if stated_k else "")


def named_unit(text: str) -> str:
    """A text names a unit as in "Errors in mg". The g of "Balance 220 g" does not count."""
    words = re.findall(r"(?<![0-9] )(?<![^\W_])[^\W\d_]+", text)
    return next((word for word in words if word.casefold() in units.MASS), "")
