"""Values become the XML of cells, and a text that no cell can hold is spread over several."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import zip_longest

from office.tables import Cell, legible
from office.xlsx.styles import DAY, MOMENT, MOST_PLACES, QUOTED, style_with_places

MOST_CHARACTERS = 32_767  # Excel counts in UTF-16, where some characters are two
PIECE = 16_000  # so a piece fits with its marks, whatever its characters
CONTINUED = "…"

# Excel takes 1900 for a leap year, so its count of days is true only from that March on.
_DAY_ZERO, _FIRST_TRUE_DAY = date(1899, 12, 30).toordinal(), 61
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # ECMA-376, part 1, 22.9.2.19
_FORMULA_STARTS = ("=", "+", "-", "@", "#")


def row_xml(number: int, cells: Sequence[Cell]) -> str:
    written = [
        f'<c r="{column}{number}"{_content(cell)}</c>'
        for column, cell in zip(column_names(len(cells)), cells, strict=True)
        if cell is not None and cell != ""
    ]
    return f'<row r="{number}">{"".join(written)}</row>'


def headings_xml(headings: Sequence[str], style: int) -> str:
    written = (
        f'<c r="{column}1" s="{style}"{_inline(heading)}</c>'
        for column, heading in zip(column_names(len(headings)), headings, strict=True)
    )
    return f'<row r="1">{"".join(written)}</row>'


@cache
def column_names(count: int) -> tuple[str, ...]:
    return tuple(map(_column_name, range(count)))


def _column_name(place: int) -> str:
    before, letter = divmod(place, 26)
    return (_column_name(before - 1) if before else "") + chr(ord("A") + letter)


def escaped(text: str) -> str:
    if "_x" in text:
        text = _LIKE_AN_ESCAPE.sub("_x005F_", text)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # A parser would read a bare carriage return as a line feed.
    return text if text.isprintable() else legible(text).replace("\r", "&#13;")


def _content(cell: str | float | Decimal | date) -> str:
    """The content is what follows the address in a cell's opening tag."""
    if isinstance(cell, str):
        # The style keeps it text even after somebody has edited the cell.
        return (
            f' s="{QUOTED}"{_inline(cell)}' if cell.startswith(_FORMULA_STARTS) else _inline(cell)
        )
    if isinstance(cell, int):
        return f"><v>{cell:d}</v>"
    if isinstance(cell, date):
        return _date(cell)
    if not math.isfinite(cell):
        return _inline(str(cell))
    if isinstance(cell, Decimal) and (places := -int(cell.as_tuple().exponent)) > 0:
        style = style_with_places(min(places, MOST_PLACES))  # 500.10 g was read to two places
        return f' s="{style}"><v>{cell:f}</v>'
    return f"><v>{cell}</v>"


def _inline(text: str) -> str:
    return f' t="inlineStr"><is><t xml:space="preserve">{escaped(text)}</t></is>'


def _date(day: date) -> str:
    """A cell knows no time zone, so a moment is written as its own clock shows it."""
    days = day.toordinal() - _DAY_ZERO
    if days < _FIRST_TRUE_DAY:
        return _inline(str(day))
    if isinstance(day, datetime):
        seconds = 3600 * day.hour + 60 * day.minute + day.second
        return f' s="{MOMENT}"><v>{days + seconds / 86_400}</v>'
    return f' s="{DAY}"><v>{days}</v>'


def fitting(rows: Iterable[Sequence[Cell]]) -> Iterator[Sequence[Cell]]:
    """A text that is too long for its cell goes on below it, in rows that are added for it."""
    for row in rows:
        if any(isinstance(cell, str) and len(cell) > PIECE for cell in row):
            yield from zip_longest(*map(_pieces, row))
        else:
            yield row


def _pieces(cell: Cell) -> Sequence[Cell]:
    if not isinstance(cell, str) or len(legible(cell).encode("utf-16-le")) <= 2 * MOST_CHARACTERS:
        return [cell]
    first, *middle, last = (cell[start : start + PIECE] for start in range(0, len(cell), PIECE))
    marked = (CONTINUED + piece + CONTINUED for piece in middle)
    return [first + CONTINUED, *marked, CONTINUED + last]
