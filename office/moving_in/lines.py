"""The lines of a list, whose columns are known by their headings in any of our languages."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from common.search_text import bare, fold
from metrology.messages import BadInput, quoted
from metrology.reading.sheets.cells import as_text
from metrology.reading.sheets.delimited import read_delimited
from metrology.reading.sheets.grid import CellRow

SEPARATORS = "\t;,|"
TITLE_ROWS = 20  # may stand above the headings
_YES, _NO = {"yes", "y", "ja", "j", "da", "x", "1", "true", "wahr", "e"}, {"no", "n", "nein", "ne"}
_NO |= {"0", "false", "falsch"}
_ISO = re.compile(r"(\d{4})[-./](\d\d?)[-./](\d\d?)(?:[ T]00:00:00)?")
_DAY_FIRST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4})\.?")
_WITH_MONTH = re.compile(
    r"(?:(\d\d?)[-. ]+([a-z]{3})[a-z]*|([a-z]{3})[a-z]*\.? (\d\d?))[-., ]+(\d{4})\.?"
)
_UNPRINTED = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan",
            "feb",
            "mar",
            "apr",
            "may mai maj",
            "jun",
            "jul",
            "aug avg",
            "sep",
            "oct okt",
            "nov",
            "dec dez",
        ),
        start=1,
    )
    for name in names.split()
}
_KEPT_FROM_A_FORMULA = re.compile(r"^'(?=\s*[=+\-@＝＋－＠])")  # as our own CSV files have it


class Column(NamedTuple):
    name: str
    heading: Any  # translated lazily
    also: str = ""  # other headings that people use, between commas


def spellings(words: Any) -> set[str]:
    found = set()
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.add(bare(words))
    return found


def keys_by_spelling(choices: Iterable[tuple[Any, Any]]) -> dict[str, str]:
    return {each: str(key) for key, words in choices for each in (bare(key), *spellings(words))}


class Line:
    """Each reader raises a `ValidationError` that names the column."""

    def __init__(self, row: CellRow, places: Mapping[str, int], columns: Sequence[Column]) -> None:
        self.number, self.row, self.places, self.columns = row.line, row, places, columns

    def text(self, name: str) -> str:
        cell = self.row.cell(self.places[name]) if name in self.places else ""
        return _KEPT_FROM_A_FORMULA.sub("", _UNPRINTED.sub("", cell))

    def refusal(self, name: str, why: object, code: str | None = "bad-entry") -> ValidationError:
        heading = next(each.heading for each in self.columns if each.name == name)
        return ValidationError(f"{heading}: {why}", code=code)

    def typed(self, name: str) -> str | Decimal:
        """A workbook's true number has a decimal point, whoever reads it."""
        if self.places.get(name) in self.row.numeric:
            with suppress(ArithmeticError):
                return Decimal(self.text(name))
        return self.text(name)

    def read(self, name: str, field: forms.Field) -> Any:
        try:
            is_text = isinstance(field, forms.CharField)
            return field.clean(self.text(name) if is_text else self.typed(name))
        except ValidationError as error:
            raise self.refusal(name, " ".join(error.messages)) from error

    def words(self, name: str, most: int, *, required: bool = False) -> str:
        if "\n" in self.text(name):
            raise self.refusal(name, _("It has several lines. Is a quotation mark not closed?"))
        return " ".join(
            self.read(name, forms.CharField(max_length=most, required=required)).split()
        )

    def choice(self, name: str, keys: Mapping[str, str], text: str | None = None) -> str:
        text = self.text(name) if text is None else text
        if bare(text) and bare(text) not in keys:
            known = ", ".join(dict.fromkeys(filter(None, keys.values())))
            why = _("%(text)s is none of %(known)s.") % {"text": quoted(text), "known": known}
            raise self.refusal(name, why)
        return keys.get(bare(text), "")

    def flag(self, name: str) -> bool | None:
        """An empty cell says nothing."""
        word = bare(self.text(name).replace("℮", "e"))
        if word and word not in _YES | _NO:
            raise self.refusal(name, _("Write yes or no."))
        return word in _YES if word else None

    def day(self, name: str) -> date:
        text = self.text(name)
        if iso := _ISO.fullmatch(text):
            readings = [(iso[1], iso[2], iso[3])]
        elif written := _DAY_FIRST.fullmatch(text):
            first, mark, second, year = written.groups()
            readings = [(year, second, first), *[(year, first, second)] * (mark == "/")]
        elif named := _WITH_MONTH.fullmatch(fold(text)):
            readings = [(named[5], _MONTHS.get(named[2] or named[3], 0), named[1] or named[4])]
        else:
            readings = []
        days = set()
        for parts in readings:
            with suppress(ValueError):
                days.add(date(*map(int, parts)))
        if len(days) != 1:
            raise self.refusal(name, _("Write the day so that it is clear, as in 2027-03-31."))
        return days.pop()


class Sheet(NamedTuple):
    lines: list[Line]
    unused: list[str]  # headings
    too_wide: list[int]  # lines with a cell under no heading


def read_sheet(content: bytes, columns: Sequence[Column]) -> Sheet:
    """The first column must be there. In a text file, the separator that finds most holds."""
    known = {
        spelling: column.name
        for column in columns
        for spelling in (*spellings(column.heading), *map(bare, column.also.split(",")))
        if spelling
    }
    text, cells = as_text(content)
    if cells is None:
        top = "\n".join(text.split("\n")[: 5 * TITLE_ROWS])
        cells = read_delimited(text, max(SEPARATORS, key=lambda s: _most_known(top, s, known)))
    first = columns[0]
    heads = list(_heading_rows(cells, known, first.name))
    if len(heads) != 1:
        raise BadInput(
            "The file needs one table, with a column headed “%(heading)s”. Take the template.",
            code="list-heading-missing",
            heading=str(first.heading),
        )
    [head] = heads
    places: dict[str, int] = {}
    for index, cell in enumerate(head.cells):
        if bare(cell) in known and places.setdefault(known[bare(cell)], index) != index:
            raise BadInput(
                "The columns %(one)s and %(other)s mean the same. Leave one out.",
                code="list-column-repeated",
                one=quoted(head.cells[places[known[bare(cell)]]]),
                other=quoted(cell),
            )
    rows = [
        r for r in cells if r.sheet == head.sheet and r.line > head.line and r.cells != head.cells
    ]
    return Sheet(
        lines=[Line(row, places, columns) for row in rows if bare("".join(row.cells))],  # no rules
        unused=[cell for cell in head.filled if bare(cell) not in known],
        too_wide=[row.line for row in rows if row.separator and len(row.cells) > len(head.cells)],
    )


def _most_known(top: str, separator: str, known: Mapping[str, str]) -> int:
    return max(
        sum(bare(cell) in known for cell in line.split(separator)) for line in top.split("\n")
    )


def _heading_rows(rows: list[CellRow], known: Mapping[str, str], key: str) -> Iterator[CellRow]:
    """A sheet's title may be a heading's word too, so the row with the most of them is taken."""
    for sheet in dict.fromkeys(row.sheet for row in rows):
        top = [row for row in rows if row.sheet == sheet][:TITLE_ROWS]
        named = [(row, {known.get(bare(cell)) for cell in row.cells} - {None}) for row in top]
        if fitting := [(row, names) for row, names in named if key in names]:
            yield max(fitting, key=lambda each: len(each[1]))[0]
