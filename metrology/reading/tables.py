"""Readings from a paste, a text file or a workbook. Every row is accounted for."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from metrology.bench import Quantity
from metrology.messages import BadInput, Message, quoted
from metrology.reading import numbers, units
from metrology.reading.balance_log import read_printout
from metrology.reading.printout_or_table import is_printout
from metrology.reading.prints import kind_read, kinds_in
from metrology.reading.rows import Answers, Question, Row, Seen, Table, no_readings
from metrology.reading.series import readings_of
from metrology.reading.sheets import column_rows, words
from metrology.reading.sheets.cells import as_text, read_cells
from metrology.reading.sheets.columns import Series, choose_series
from metrology.reading.sheets.decimal_mark import find_decimal_mark
from metrology.reading.sheets.delimited import read_delimited
from metrology.reading.sheets.grid import MAX_FILE_BYTES, CellRow
from metrology.reading.sheets.layout import Column
from metrology.reading.sheets.stated_unit import stated_unit

__all__ = ["MAX_FILE_BYTES", "Question", "Row", "Table", "read_cells", "read_table"]

Reader = Callable[..., Decimal]

# The units that can be chosen, of which the first is the one that values are returned in.
UNIT_CHOICES = {
    "mass": ("g", "kg", "mg"),
    "volume": ("ml", "cl", "l"),
    "density": ("g/ml", "kg/m³"),
    "count": ("pcs",),
}
_UNITS = {"mass": units.MASS, "volume": units.VOLUME, "density": units.DENSITY, "count": {"pcs": 0}}
_ELSEWHERE = Message("Not a part of the table that is read.")


def read_table(
    data: bytes | str,
    *,
    step: Decimal | None = None,
    quantity: Quantity = "mass",
    protocol: str | None = None,
    **answered: Any,
) -> Table:
    """The values are returned in g, ml or g/ml. `answered` holds the fields of `Answers`.

    A balance's printout is recognised by itself. A `protocol` says that the file is one.
    """
    answers = Answers(**answered)
    if answers.decimal_mark not in (None, "", ".", ","):
        raise BadInput("The decimal mark is a point or a comma.", code="unknown-decimal-mark")
    if answers.unit and answers.unit.casefold() not in _UNITS[quantity]:
        raise BadInput(
            "%(unit)s is not a unit that can be used here (%(examples)s).",
            code="unknown-unit",
            unit=quoted(answers.unit),
            examples=", ".join(UNIT_CHOICES[quantity]),
        )
    text, cells = as_text(data)
    if protocol or (quantity == "mass" and not answers.column and is_printout(text)):
        return read_printout(text, protocol, answers)
    cells = read_delimited(text) if cells is None else cells
    label, series, choices = choose_series(cells, answers, _UNITS[quantity])
    lines, unit = _see(series, answers, quantity, step)
    rows = readings_of(lines, answers)
    if all(row.skipped for row in rows):
        raise no_readings()
    cells = [row for row in cells if row.sheet == series.first.block.sheet]
    kind = kind_read(lines, rows) or series.first.kind
    rows = _among_the_others(rows, series, cells)
    return Table(label, rows, cells, choices, kinds_in(lines), kind, unit)


def _see(
    series: Series, answers: Answers, quantity: Quantity, step: Decimal | None
) -> tuple[list[Seen], str]:
    skipped = {
        column: column_rows.rows_without_reading(column, in_grid=series.is_grid)
        for column in series.columns
    }
    texts = {
        column: [
            (row, column_rows.text_of(row, column))
            for row in column.block.body
            if row.line not in skipped[column] and not column.is_of_frames
        ]
        for column in series.columns
    }
    stated = {
        column: answers.unit or _unit(column, [text for _, text in texts[column]], quantity)
        for column in series.columns
    }
    readers = {column: _reader(quantity, stated[column], step) for column in series.columns}
    mark = answers.decimal_mark or find_decimal_mark(
        (
            column.block.place(row, column.index)[0],
            text,
            column.index in row.numeric,
            readers[column],
        )
        for column in series.columns
        for row, text in texts[column]
    )
    lines = []
    for column in series.columns:
        read = partial(_read_cell, column=column, reader=readers[column], mark=mark)
        lines += [Seen(row) for row in column_rows.dates_above(column)]
        lines += column_rows.see_column(column, skipped[column], read)
    if answers.order == "rows" or (series.is_grid and not answers.order):
        lines.sort(key=lambda line: (line.row.line, line.row.column))
    return lines, stated[series.first]


def _unit(column: Column, texts: list[str], quantity: Quantity) -> str:
    base = UNIT_CHOICES[quantity][0]
    is_needed = any(words.is_number(text) and text[-1:] in "0123456789]" for text in texts)
    return stated_unit(column, _UNITS[quantity], base) if is_needed else base


def _reader(quantity: Quantity, unit: str, step: Decimal | None) -> Reader:
    if quantity == "mass":
        return partial(numbers.read_mass, unit=unit, step=step, signed=True)
    if quantity == "count":
        return lambda text, decimal_mark: Decimal(numbers.read_count(text))
    return partial(numbers.read_volume if quantity == "volume" else numbers.read_density, unit=unit)


def _read_cell(row: CellRow, *, column: Column, reader: Reader, mark: str | None) -> Decimal:
    is_numeric = column.index in row.numeric
    return reader(column_rows.text_of(row, column), decimal_mark="." if is_numeric else mark)


def _among_the_others(rows: list[Row], series: Series, cells: list[CellRow]) -> list[Row]:
    """Each line is named once if it has no reading. The readings keep their order."""
    kept: list[Row] = []
    lines = {row.line for row in rows if not row.skipped}
    for row in rows:
        is_told = row.skipped and row.held_back is None and row.line in lines
        is_empty = row.skipped is column_rows.UNUSED and series.is_grid
        if not (is_told or is_empty):
            kept.append(row)
            lines.add(row.line)
    blocks = {column.block for column in series.columns}
    why = {row.line: column_rows.TITLE for b in blocks for row in b.titles + b.sheet_titles}
    why |= {row.line: column_rows.HEADER for b in blocks if not b.lines for row in b.header}
    others = [
        Row(
            row.line, column_rows.whole(row), skipped=why.get(row.line, _ELSEWHERE), sheet=row.sheet
        )
        for row in reversed(cells)
        if row.line not in lines
    ]
    merged = []
    for row in kept:
        while others and others[-1].line < row.line:
            merged.append(others.pop())
        merged.append(row)
    return merged + others[::-1]
