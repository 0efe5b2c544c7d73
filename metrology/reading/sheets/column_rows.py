"""What each row of the chosen column is: a reading, something else, or not understood."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile

from metrology.messages import BadInput, Message, quoted
from metrology.reading import balance_log
from metrology.reading.protocols import base, is_marked, printed
from metrology.reading.rows import Row, Seen
from metrology.reading.sheets import totals, words
from metrology.reading.sheets.grid import CellRow
from metrology.reading.sheets.layout import Column, are_alike

TITLE = Message("A title or a note.")
HEADER = Message("The header.")
LABELLED_TOTAL = Message("A total, a limit or another figure, not a pack.")
FORMULA = Message("A formula over other rows, not a pack.")
BARE_TOTAL = Message("The sum or the mean of the rows above, not a pack.")
UNUSED = Message("A spare row, without a reading.")
STRUCK = Message("It is struck out.")
_UNDER_A_TOTAL = Message("This stands under a total. Is it a pack?")
_DATE = Message("This is a date, which the spreadsheet may have made of a reading. Type it again.")

_SPLIT_OFF = re.compile(r"[0-9]+(?:\.[0-9]+)? ?[A-Za-z]{0,2}")
_SIGNED_WHOLE = re.compile(r"[A-Za-z#]{0,3}\s*[+-]\s+[0-9]+")
_DECIMALS = re.compile(r"[0-9]{1,5} *[A-Za-z]{0,2}")
_SERIAL_DAYS = range(36_526, 73_051)  # a spreadsheet's numbers for the days from 2000 to 2099
_NO = {"false", "no", "n", "0", "falsch", "nein", "ne"}

Reader = Callable[[CellRow], Decimal]


def rows_without_reading(column: Column, *, in_grid: bool) -> dict[int, Message]:
    """The lines that hold no pack are returned, each with what it was taken for."""
    block, skipped = column.block, {}
    calculated = totals.calculated_lines(column)
    is_after_last = True
    head = {row.line for row in takewhile(lambda row: _is_a_setting(row, column), block.body)}
    for row in reversed(block.body):
        cell = row.cell(column.index)
        if any(row.cells == header.cells for header in block.header):
            skipped[row.line] = HEADER
        elif row.struck & {column.index, (column.counter or column).index}:
            skipped[row.line] = STRUCK
        elif row.line in head or totals.is_labelled(row, column, among_packs=not is_after_last):
            skipped[row.line] = LABELLED_TOTAL
        elif (row.cells[0].startswith("# ") and column.pack_number(row) is None) or (
            not cell and not any(map(words.stands_for_value, row.filled))
        ):
            skipped[row.line] = TITLE
        elif not cell and (column.kind == "tare" or (in_grid and is_after_last)):
            skipped[row.line] = UNUSED  # only some packs are opened
        elif is_after_last and _is_spare(row, column):
            skipped[row.line] = UNUSED
        elif row.line in calculated:
            skipped[row.line] = FORMULA
        elif is_after_last and _is_a_footnote(row):
            skipped[row.line] = TITLE
        elif cell:
            is_after_last = False
    return skipped


def _is_a_setting(row: CellRow, column: Column) -> bool:
    """A line such as "Batch; 77" may stand above packs that have no header."""
    label = row.filled[0]
    if len(label) < 2 or re.search("[0-9]", label) or column.block.columns[0].is_of_marks:
        return False
    is_once = words.words(label) != column.block.columns[0].common_words
    return (
        is_once
        and not column.block.header
        and (words.names_circumstance(label) or words.names_only_figure(label))
    )


def _is_spare(row: CellRow, column: Column) -> bool:
    """A template's spare row has nothing but its number, formulas and what every row has."""
    first = column.block.body[0]
    typed = {
        other: row.cell(other.index).strip("-–—")
        for other in column.block.of_values
        if not totals.is_calculated(row, other.index)
    }
    if typed.get(column) or (column not in typed and all(typed.values())):
        is_zero = not re.search("[^0.,]", row.cell(column.index))
        return is_zero and row is not first and "" in typed.values()
    return row is not first and all(
        cell == first.cell(other.index) or not re.search("[1-9]", cell)
        for other, cell in typed.items()
        if not words.names_circumstance(other.heading)
    )


def _is_a_footnote(row: CellRow) -> bool:
    """A note such as "Checked by: …" ends many sheets. One word may stand for a lost reading."""
    text = " ".join(row.filled)
    if any(map(words.stands_for_value, row.filled)) or any(map(words.typed_as, row.filled)):
        return False
    if re.search(r"[0-9]", text):
        return len(row.filled) == 1 and (words.is_date(text) or words.names_circumstance(text))
    return len(words.words(text)) > 2 or text.endswith(":") or words.unit_in(text) is not None


def dates_above(column: Column) -> list[Row]:
    """A spreadsheet makes 14 April of 14.4, and in the first row that looks like a title."""
    block = column.block

    def may_be_a_reading(row: CellRow) -> bool:
        return any(are_alike(each, column.size) for each in words.typed_as(row.cell(column.index)))

    above = reversed(block.header if block.lines else block.titles + block.header)
    return [_row(row, column, refused=_DATE) for row in takewhile(may_be_a_reading, above)][::-1]


def see_column(column: Column, skipped: dict[int, Message], read: Reader) -> list[Seen]:
    body, seen = column.block.body, {}
    packs = [row for row in body if row.line not in skipped]
    doubts = _doubts(packs, column)
    for row in body:
        line = _see(row, column, read)
        if why := skipped.get(row.line):
            line = Seen(replace(line.row.skipping(why), text=whole(row)))
        elif (doubt := doubts.get(row.line)) and not line.code:
            line = Seen(line.row.refusing(doubt))
        seen[row.line] = line
    values = [(row, value) for row in packs if (value := seen[row.line].row.value)]
    if len({seen[row.line].kind for row, _ in values}) == 1:
        for number, is_total in totals.unlabelled_foot(values, column).items():
            foot = seen[number].row
            seen[number] = Seen(
                foot.skipping(BARE_TOTAL) if is_total else foot.refusing(_UNDER_A_TOTAL)
            )
    for row in _unnumbered_foot(packs, column):
        if seen[row.line].row.value:
            seen[row.line] = Seen(seen[row.line].row.refusing(_no_number()))
    return list(seen.values())


def whole(row: CellRow) -> str:
    return " | ".join(row.filled)


def text_of(row: CellRow, column: Column) -> str:
    """The reading's text is joined with its sign and unit, where those have cells of their own."""
    cell, columns = row.cell(column.index), column.block.columns
    if (index := _unit_cell(row, column)) is not None:
        cell = f"{cell} {row.cell(index)}"
    if cell and column.index and columns[column.index - 1].is_of_signs:
        cell = row.cell(column.index - 1) + cell
    return cell


def _unit_cell(row: CellRow, column: Column) -> int | None:
    if not row.cell(column.index)[-1:].isdecimal():
        return None
    for index in (column.index + 1, *(other.index for other in column.block.of_units)):
        unit = row.cell(index)
        is_headed = index < len(column.block.columns) and column.block.columns[index].is_of_units
        if unit.casefold() in words.UNITS and (unit != "G" or is_headed):
            return index
    return None


def _row(row: CellRow, column: Column, **outcome: Decimal | Message | None) -> Row:
    line, index = column.block.place(row, column.index)
    text = text_of(row, column) or whole(row)
    return Row(line, text, column=index, sheet=row.sheet, **outcome)  # type: ignore[arg-type]


def _see(row: CellRow, column: Column, read: Reader) -> Seen:
    cell = row.cell(column.index)
    if cell and (column.is_of_frames or (not words.is_number(cell) and is_marked(cell))):
        line = balance_log.with_note_skipped(balance_log.see(row.line, cell, None))
        told = line.row
        placed = _row(row, column, value=told.value, refused=told.refused, skipped=told.skipped)
        return replace(line, row=placed)
    try:
        marks = _marks(row, column)
        _check_shape(row, column)
        value = read(row)
    except BadInput as refusal:
        return Seen(_row(row, column, refused=refusal.message), code=refusal.code)
    if printed.UNSTABLE.intersection(marks):
        unstable = _row(row, column, refused=base.UNSTABLE.message)
        return Seen(unstable, code=base.UNSTABLE.code, load=value)
    kind = printed.kind_of(marks)
    return Seen(_row(row, column, value=value), kind, (kind,) if kind else (), load=value)


def _marks(row: CellRow, column: Column) -> tuple[str, ...]:
    """A mark for gross or net counts only where it can be about no other column."""
    block, marks = column.block, []
    unit_cell = _unit_cell(row, column)
    weighed = [c.index for c in block.of_values if not words.names_circumstance(c.heading)]
    for other in block.of_status:
        cell = row.cell(other.index)
        if words.names_stability(other.heading) and cell.casefold() in _NO:
            marks.append("unstable")
        elif other.is_of_marks and cell and other.index != unit_cell:
            if (found := printed.marks_in(cell)) is None:
                raise base.labelled(cell)
            follows = next((index for index in weighed if index > other.index), None)
            is_ours = follows == column.index or weighed == [column.index]
            marks += [mark for mark in found if is_ours or not printed.kind_of((mark,))]
    return tuple(marks)


def _check_shape(row: CellRow, column: Column) -> None:
    cell = row.cell(column.index)
    if not cell:
        raise BadInput("The reading is missing.", code="reading-missing")
    if cell.startswith("="):
        raise BadInput(
            "This formula has no result. Open the file in a spreadsheet and save it.",
            code="cell-not-calculated",
        )
    is_serial = cell.isdecimal() and int(cell[:9]) in _SERIAL_DAYS and (column.size or 0) < 32
    if words.typed_as(cell) or is_serial:
        raise BadInput(_DATE.template, code="not-a-number")
    if _is_split(row, column):
        raise BadInput(
            "This row has more cells than the header. Is a comma splitting a number?",
            code="row-width-mismatch",
        )


def _is_split(row: CellRow, column: Column) -> bool:
    """In "7,498,5" or "7,1,003.4" under "pack,gross", a number has become two cells."""
    block, index = column.block, column.index
    others = row.cells[:index] + row.cells[index + 1 :]
    if _DECIMALS.fullmatch(row.cell(index)) and any(map(_SIGNED_WHOLE.fullmatch, others)):
        return True  # "N + 252,14 g" was opened as a table, and saved again
    if not row.separator or block.lines:
        return False
    named = max((len(header.cells) for header in block.header), default=0)
    is_wider = 1 < named < len(row.cells)
    if row.separator != ",":
        is_odd = is_wider and len(row.cells) > block.narrowest and words.is_number(row.cells[-1])
        return is_odd and not are_alike(words.size_of(row.cell(index)), column.size)
    # A split further left shifts the reading too.
    pairs = [(row.cell(i), row.cell(i + 1)) for i in range(index + 1) if not _counts(column, i)]
    halves = any(left.isdecimal() and _SPLIT_OFF.fullmatch(right) for left, right in pairs)
    beside = block.columns[index + 1] if index + 1 < len(block.columns) else None
    is_remark = bool(beside and beside.heading and words.names_remark(beside.heading))
    is_odd = len(row.cells) > block.narrowest and (is_wider or named <= 1)
    is_thousand = row.cell(index).isdecimal() and not are_alike(
        words.size_of(row.cell(index)), words.size_of(block.narrowest_row.cell(index))
    )
    if is_wider and is_odd and words.is_number(row.cells[-1]):
        return True
    return halves and (is_wider or is_remark or (is_odd and (is_thousand or named == 0)))


def _counts(column: Column, index: int) -> bool:
    return column.block.columns[index] in column.block.counters


def _doubts(packs: list[CellRow], column: Column) -> dict[int, Message]:
    """A row with a good number may still be no pack, by what stands beside it."""
    doubts = {}
    numbers = [column.pack_number(row) for row in packs]
    counted = Counter(number for number in numbers if number is not None)
    few_twice = 3 * (counted.total() - len(counted)) <= counted.total()
    labels = column.counter or _column_of_labels(column, packs)
    for row, number in zip(packs, numbers, strict=True):
        label = row.cell(labels.index) if labels else ""
        remarks = [
            cell
            for other, cell in zip(column.block.columns, row.cells, strict=False)
            if other is not column and words.words(cell) not in ([], other.common_words)
        ]
        if void := next(filter(words.calls_void, remarks), None):
            doubts[row.line] = Message("The row says %(text)s. Is it a pack?", text=quoted(void))
        elif number is not None and counted[number] > 1 and few_twice:
            doubts[row.line] = Message("Pack %(n)s stands twice. Which one counts?", n=number)
        elif labels and number is None and _is_no_number(label, counts=labels is column.counter):
            doubts[row.line] = Message(
                "%(label)s is not a pack's number. Is this a pack?", label=quoted(label)
            )
        elif column.counter and not label and remarks:
            doubts[row.line] = _no_number()
    return doubts


def _is_no_number(label: str, *, counts: bool) -> bool:
    if counts:
        return bool(words.words(label)) and not label[0].isdecimal()
    return bool(label) and not any(map(str.isdecimal, label))


def _column_of_labels(column: Column, packs: list[CellRow]) -> Column | None:
    """Packs may be labelled A1, A2 and so on. A label without a number then stands out."""
    for other in column.block.columns[: column.index]:
        labels = {row.cell(other.index) for row in packs}
        numbered = [label for label in labels if re.search("[0-9]", label)]
        if len(numbered) > 1 and 2 * len(numbered) > len(packs):
            return other
    return None


def _unnumbered_foot(packs: list[CellRow], column: Column) -> list[CellRow]:
    numbered = [row.line for row in packs if column.pack_number(row) is not None]
    is_numbered = len(numbered) > 1 and 2 * len(numbered) > len(packs)
    return [row for row in packs if is_numbered and row.line > numbered[-1]]


def _no_number() -> Message:
    return Message("This row has no pack's number. Is it a pack?")
