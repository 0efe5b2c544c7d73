"""A table of errors as an admin types it, or pastes it from a spreadsheet or a PDF."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from metrology.instruments.calibration.headings import Heading, named_unit, read_heading
from metrology.instruments.calibration.table import MAX_POINTS, Point
from metrology.messages import BadInput, Message, located, quoted
from metrology.reading import notation, units
from metrology.reading.encoding import decode_text
from metrology.reading.numbers import read_mass, read_number
from metrology.reading.sheets.grid import CellRow
from metrology.reading.tables import read_cells
from metrology.schema import parse

NAMES: dict[str, Message | str] = {
    "load": Message("Load"),
    "error": Message("Error"),
    "U": "U",
    "k": "k",
}
MIN_COLUMNS = 3
LARGEST_PLAUSIBLE_ERROR = Decimal("0.1")  # of the largest load

MAX_TYPED_LENGTH = 20_000  # 100 rows of 200 characters; longer text needs real separators

_LABEL = re.compile(r"^(?:[LEUk] ?= ?)?(?:±|\+/-)? ?")
# A space between cells, as opposed to one in "L = 10 g", "± 2 mg" or "U (k = 2) in mg".
_GAP = re.compile(r"(?<![=±/,+−-])(?<!\bin) (?![=(\[/]|in\b|(?:[kmµμ]?g|[км]?г)\b)", re.IGNORECASE)


@dataclass(frozen=True)
class _Column:
    index: int
    unit: str  # of a cell that has none; "" if that is in doubt


def read_error_table(
    content: str | bytes, *, unit: str = "g", error_unit: str | None = None
) -> tuple[Point, ...]:
    """The points of the table are returned in g.

    `unit` applies where the table names none, and `error_unit` does so for E and U.
    """
    spaced = _spaced_rows(content)
    rows = spaced or read_cells(content)
    if len({row.sheet for row in rows}) > 1:
        raise BadInput(
            "The workbook has several sheets. Copy the table and paste it instead.",
            code="several-sheets",
        )
    if len(rows) > 2 * MAX_POINTS:
        raise _too_many_rows()
    start = next((n for n, row in enumerate(rows) if _has_numbers(row)), None)
    if start is None:
        raise BadInput("The table has no rows of numbers.", code="table-without-numbers")
    above, body = rows[:start], rows[start:]
    if len(body) > MAX_POINTS:
        raise _too_many_rows()
    headings = _headings(above, body[0])
    titles = (cell for row in above if len(row.filled) < MIN_COLUMNS for cell in row.cells)
    title_unit = named_unit(" ".join(titles))
    defaults = {"load": unit, "error": error_unit or unit, "U": error_unit or unit}
    columns = _columns(headings, body, defaults, title_unit)
    k = next((heading.k for heading in headings if heading.field == "U" and heading.k), "2")
    mark = _decimal_mark(body)
    points = []
    for row in body:
        with located(_line(row)):
            # Between spaces an empty cell cannot be seen, and would shift the others.
            if len(row.cells) > len(headings) or (spaced and len(row.cells) < len(headings)):
                raise BadInput(
                    "This row has %(count)s cells, but the table has %(width)s columns.",
                    code="row-width-mismatch",
                    count=len(row.cells),
                    width=len(headings),
                )
            points.append(_point(row, columns, k, mark))
    _check_scale(points)
    return tuple(points)


def _spaced_rows(content: str | bytes) -> list[CellRow]:
    """Rows are returned only if nothing but spaces parts their cells.

    That is so when a table is typed or is copied from a PDF.
    """
    try:
        text = content if isinstance(content, str) else decode_text(content)
    except BadInput:
        return []  # perhaps a workbook
    if len(text) > MAX_TYPED_LENGTH or re.search(r"\S *[\t;|]+ *\S", text):
        return []
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = [notation.tidy(cell) for cell in re.split(r"\s{2,}", line.strip())]
        if len(cells) < MIN_COLUMNS:
            cells = _GAP.split(notation.tidy(line))
        if any(cells):
            rows.append(CellRow(number, tuple(cells)))
    numbers_in_a_row = (sum(bool(_written(cell)) for cell in row.cells) for row in rows)
    return rows if any(count >= MIN_COLUMNS for count in numbers_in_a_row) else []


def _too_many_rows() -> BadInput:
    return BadInput(
        "The table has more than %(limit)s rows.", code="too-many-rows", limit=MAX_POINTS
    )


def _line(row: CellRow) -> Message:
    return Message("Line %(line)s", line=row.line)


def _written(cell: str) -> notation.Written | None:
    with suppress(BadInput):
        return notation.parse(_LABEL.sub("", cell))
    return None


def _has_numbers(row: CellRow) -> bool:
    """The answer is true for a row of data, even a mistyped one, but not a title or heading."""
    numbers = [cell for cell in row.cells if _written(cell)]
    return len(numbers) > 1 or (bool(numbers) and _written(row.cells[0]) is not None)


def _headings(above: list[CellRow], first: CellRow) -> list[Heading]:
    unit_row = None
    if above and all(
        cell.strip("()[]").casefold() in {*units.MASS, "", "-", "%"} for cell in above[-1].cells
    ):
        *above, unit_row = above
    header = next((row for row in reversed(above) if len(row.filled) >= MIN_COLUMNS), None)
    if header:
        headings = [read_heading(cell) for cell in header.cells]
    elif len(first.cells) in (3, 4):
        headings = [Heading(field) for field in NAMES][: len(first.cells)]
    else:
        raise BadInput(
            "Without headings, the columns must be load, error, U and perhaps k.",
            code="headings-missing",
        ).at(_line(first))
    for index, cell in enumerate(unit_row.cells[: len(headings)] if unit_row else []):
        headings[index] = replace(headings[index], unit=cell.strip("()[]-") or headings[index].unit)
    for field, name in NAMES.items():
        count = sum(heading.field == field for heading in headings)
        if count > 1:
            raise BadInput(
                "The headings name more than one column for %(name)s.",
                code="column-repeated",
                name=name,
            )
        if not count and field != "k":
            raise BadInput(
                "The headings name no column for %(name)s. Head them Load, Error, U and k.",
                code="column-missing",
                name=name,
            )
    return headings


def _columns(
    headings: list[Heading], body: list[CellRow], defaults: dict[str, str], title_unit: str
) -> dict[str, _Column]:
    """A default unit only counts while the table names no other that could be meant."""
    indices = {heading.field: n for n, heading in enumerate(headings) if heading.field}
    named = {}
    for field, index in indices.items():
        cells = (_written(row.cell(index)) for row in body)
        named[field] = {headings[index].unit, title_unit, *(cell.unit for cell in cells if cell)}
    named["error"] = named["U"] = named["error"] | named["U"]

    def unit_of(field: str) -> str:
        default = defaults.get(field, "")
        powers = {units.MASS.get(unit.casefold()) for unit in {*named[field], default} if unit}
        return headings[indices[field]].unit or (default if len(powers) == 1 else "")

    return {field: _Column(index, unit_of(field)) for field, index in indices.items()}


def _decimal_mark(body: list[CellRow]) -> str | None:
    """The table's decimal mark is that of its unambiguous numbers, if they all agree."""
    texts = (cell for row in body for n, cell in enumerate(row.cells) if n not in row.numeric)
    numbers = filter(None, map(_written, texts))
    marks = {number.mark for number in numbers if number.mark and number.if_grouped is None}
    return marks.pop() if len(marks) == 1 else None


def _point(row: CellRow, columns: dict[str, _Column], k: str, mark: str | None) -> Point:
    values = {"k": read_number(k)}
    for field, column in columns.items():
        text = _LABEL.sub("", row.cell(column.index))
        own_mark = "." if column.index in row.numeric else mark
        with located(NAMES[field]):
            values[field] = read_number(text) if field == "k" else _mass(text, column, own_mark)
    return parse(Point, values)


def _mass(text: str, column: _Column, mark: str | None) -> Decimal:
    written = notation.parse(text)
    if written.value and not (written.unit or column.unit):
        raise BadInput(
            "%(text)s has no unit, and the table names others. Add it here or in the heading.",
            code="unit-missing",
            text=quoted(text),
        )
    return read_mass(text, unit=column.unit or "g", signed=True, decimal_mark=mark)


def _check_scale(points: list[Point]) -> None:
    worst = max(abs(point.error) + point.U for point in points)
    heaviest = max(point.load for point in points)
    if worst > LARGEST_PLAUSIBLE_ERROR * heaviest:
        raise BadInput(
            "Error and U come to %(worst)s g, with loads up to %(load)s g. Check the units and"
            " the order of the columns.",
            code="error-implausible",
            worst=worst,
            load=heaviest,
        )
