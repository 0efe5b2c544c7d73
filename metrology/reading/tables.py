"""Readings from a pasted column, a text file or a workbook. Every row is accounted for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from statistics import median_low
from typing import Literal

from metrology.messages import BadInput, Message, quoted
from metrology.reading import numbers, units
from metrology.reading.notation import AmbiguousNumber, parse
from metrology.reading.sheets import totals, words
from metrology.reading.sheets.cells import read_cells
from metrology.reading.sheets.columns import Question, choose_column
from metrology.reading.sheets.grid import MAX_FILE_BYTES, CellRow
from metrology.reading.sheets.layout import Column

__all__ = ["MAX_FILE_BYTES", "CellRow", "Question", "Row", "Table", "read_cells", "read_table"]

# The two meanings of 1.080 differ a thousandfold, so at most one is this near the other rows.
LIKE_THE_OTHERS = 30

TITLE = Message("A title or a note.")
HEADER = Message("The header.")
LABELLED_TOTAL = Message("A total, a mean or another figure, not a pack.")
FORMULA = Message("A formula over other rows, not a pack.")
BARE_TOTAL = Message("The sum or the mean of the rows above. If it is a pack, enter it yourself.")
UNUSED = Message("A numbered row after the last reading.")

Reader = Callable[..., Decimal]


@dataclass(frozen=True)
class Row:
    """Exactly one of `value`, `refused` and `skipped` is set."""

    line: int
    text: str  # the cell; the whole row where it is skipped or the cell is empty
    value: Decimal | None = None
    refused: Message | None = None
    skipped: Message | None = None


@dataclass(frozen=True)
class Table:
    column: str
    rows: list[Row]


def read_table(
    data: bytes | str,
    *,
    column: str | None = None,
    decimal_mark: str | None = None,
    step: Decimal | None = None,
    quantity: Literal["mass", "volume", "density"] = "mass",
) -> Table:
    """The values are returned in g, ml or g/ml.

    `column` and `decimal_mark` answer an earlier `Question`.
    """
    if decimal_mark not in (None, "", ".", ","):
        raise BadInput("The decimal mark is a point or a comma.", code="unknown-decimal-mark")
    readers: dict[str, tuple[Reader, dict[str, int]]] = {
        "mass": (partial(numbers.read_mass, step=step), units.MASS),
        "volume": (numbers.read_volume, units.VOLUME),
        "density": (numbers.read_density, units.DENSITY),
    }
    reader, known_units = readers[quantity]
    label, chosen = choose_column(read_cells(data), column, known_units)
    if chosen.unit:
        reader = partial(reader, unit=chosen.unit)

    rows = _rows_without_reading(chosen)
    packs = [row for row in chosen.sheet.body if row.line not in rows]
    mark = decimal_mark or _find_decimal_mark(packs, chosen, reader)
    rows |= {row.line: _read_row(row, chosen, reader, mark) for row in packs}

    read = [(row, value) for row in packs if (value := rows[row.line].value) is not None]
    for line, is_total in totals.unlabelled_foot(read, chosen).items():
        doubt = None if is_total else Message("This stands under a total. Is it a pack?")
        skipped = BARE_TOTAL if is_total else None
        rows[line] = replace(rows[line], value=None, refused=doubt, skipped=skipped)
    if all(row.skipped for row in rows.values()):
        raise BadInput("No readings were found.", code="no-readings")
    return Table(label, [rows[line] for line in sorted(rows)])


def _rows_without_reading(column: Column) -> dict[int, Row]:
    sheet = column.sheet
    skipped = [(row, TITLE) for row in sheet.titles] + [(row, HEADER) for row in sheet.header]
    calculated = totals.calculated_lines(column)
    last_reading = 0
    for row in reversed(sheet.body):
        if any(row.cells == header.cells for header in sheet.header):
            skipped.append((row, HEADER))
        elif totals.is_labelled(row, column):
            skipped.append((row, LABELLED_TOTAL))
        elif row.line in calculated:
            skipped.append((row, FORMULA))
        elif row.cells[0].startswith("# ") and sheet.pack_number(row) is None:
            skipped.append((row, TITLE))
        elif row.cell(column.index):
            last_reading = last_reading or row.line
        elif not any(map(words.stands_for_value, row.filled)):
            skipped.append((row, TITLE))
        elif not last_reading and len(row.filled) == 1 and sheet.pack_number(row):
            skipped.append((row, UNUSED))
    return {row.line: Row(row.line, _whole(row), skipped=why) for row, why in skipped}


def _read_row(row: CellRow, column: Column, reader: Reader, mark: str | None) -> Row:
    text = _cell(row, column)
    try:
        _check_shape(row, column)
        value = reader(text, decimal_mark="." if column.index in row.numeric else mark)
    except BadInput as refusal:
        return Row(row.line, text or _whole(row), refused=refusal.message)
    return Row(row.line, text, value)


def _check_shape(row: CellRow, column: Column) -> None:
    sheet = column.sheet
    cell, beside = row.cell(column.index), row.cell(column.index + 1)
    if not cell:
        raise BadInput("The reading is missing.", code="reading-missing")
    if cell.startswith("="):
        raise BadInput(
            "This formula has no result. Open the file in a spreadsheet and save it.",
            code="cell-not-calculated",
        )
    # In "7,498,5" under "pack,gross" the decimals have become a cell of their own.
    named = max((len(header.cells) for header in sheet.header), default=0)
    if not row.sheet and 1 < named < len(row.cells) and cell.isdecimal() and beside.isdecimal():
        raise BadInput(
            "This row has more cells than the header. Is a decimal comma splitting it?",
            code="row-width-mismatch",
        )
    label = row.cell(sheet.counter.index) if sheet.counter else ""
    if words.words(label) and not label[0].isdecimal() and sheet.pack_number(row) is None:
        raise BadInput(
            "%(label)s is not a pack's number. Is this a pack?",
            code="not-a-pack-number",
            label=quoted(label),
        )


def _cell(row: CellRow, column: Column) -> str:
    """The reading's text is joined with its unit, where that has a column of its own."""
    cell = row.cell(column.index)
    headed = (c for c in column.sheet.columns if c.is_of_units and c.index != column.index)
    for index in (column.index + 1, *(other.index for other in headed)):
        unit = row.cell(index)
        if cell[-1:].isdecimal() and unit.casefold() in words.UNITS and unit != "G":
            return f"{cell} {unit}"
    return cell


def _whole(row: CellRow) -> str:
    return " | ".join(row.filled)


def _find_decimal_mark(packs: list[CellRow], column: Column, reader: Reader) -> str | None:
    """The other rows settle the decimal mark, if it makes each 1.080 a value like theirs.

    Otherwise the user is asked.
    """
    doubtful, marks, values = [], set(), []
    for row in packs:
        text, is_numeric = _cell(row, column), column.index in row.numeric
        with suppress(BadInput):
            try:
                values.append(reader(text, decimal_mark="." if is_numeric else None))
            except AmbiguousNumber:
                doubtful.append((row.line, text))
            else:
                marks.add(None if is_numeric else parse(text).mark)
    if not doubtful:
        return None
    marks.discard(None)
    if len(marks) == 1:
        mark, usual = marks.pop(), median_low(values)
        with suppress(BadInput):
            ratios = [reader(text, decimal_mark=mark) / usual for _, text in doubtful]
            if all(max(ratio, 1 / ratio) < LIKE_THE_OTHERS for ratio in ratios):
                return mark
    raise _which_mark(*doubtful[0])


def _which_mark(line: int, text: str) -> Question:
    written = parse(text)
    small, large = written.value.normalize(), written.if_grouped
    by_point, by_comma = (small, large) if written.mark == "." else (large, small)
    shown = quoted(text)
    return Question(
        Message(
            "Line %(line)s: is %(text)s %(small)s or %(large)s?",
            line=line,
            text=shown,
            small=small,
            large=large,
        ),
        code="ambiguous-number",
        argument="decimal_mark",
        choices=[
            (".", Message("Decimal point: %(text)s is %(value)s", text=shown, value=by_point)),
            (",", Message("Decimal comma: %(text)s is %(value)s", text=shown, value=by_comma)),
        ],
    )
