"""The layout of a sheet: where its header is, and what each of its columns holds."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from metrology.reading.sheets import words
from metrology.reading.sheets.grid import CellRow

_PACK_NUMBER = re.compile(r"#?([0-9]{1,9})(?:[.):]|\.0)?")


@dataclass
class Sheet:
    name: str
    titles: list[CellRow]
    header: list[CellRow]  # the headings, and perhaps a row of units under them
    body: list[CellRow]

    @cached_property
    def columns(self) -> list["Column"]:
        width = max((len(row.cells) for row in self.header + self.body), default=0)
        return [Column(self, index) for index in range(width)]

    @cached_property
    def counter(self) -> "Column | None":
        """The counter is the column of pack numbers.

        A sheet's only column is the counter only if its heading says so and it starts at 1.
        """
        filled = [column for column in self.columns if column.values or column.heading]
        if len(filled) == 1:
            filled = [c for c in filled if words.names_counter(c.heading) and c.values[:1] == ["1"]]
        return next((column for column in filled if column.counts_packs), None)

    def pack_number(self, row: CellRow) -> str | None:
        number = _PACK_NUMBER.fullmatch(row.cell(self.counter.index)) if self.counter else None
        return number[1] if number else None


@dataclass
class Column:
    sheet: Sheet
    index: int

    @property
    def letter(self) -> str:
        before, last = divmod(self.index, 26)
        return (chr(64 + before) if before else "") + chr(65 + last)

    @cached_property
    def heading(self) -> str:
        return " ".join(" ".join(row.cell(self.index) for row in self.sheet.header).split())

    @cached_property
    def values(self) -> list[str]:
        cells = (row.cell(self.index) for row in self.sheet.body)
        return [cell for cell in cells if cell and words.stands_for_value(cell)]

    @cached_property
    def common_words(self) -> list[str] | None:
        """These are the words that most rows have in this column, such as a product's name.

        Such words label no row as a total.
        """
        said = Counter(tuple(words.words(row.cell(self.index))) for row in self.sheet.body)
        for common, times in said.most_common(1):
            if times >= 3 and 2 * times > len(self.sheet.body):
                return list(common)
        return None

    @cached_property
    def counts_packs(self) -> bool:
        # A totals row may put the number of packs under the last one.
        rows = (row for row in self.sheet.body if not any(map(words.names_statistic, row.cells)))
        cells = [cell for row in rows if words.stands_for_value(cell := row.cell(self.index))]
        numbers = [int(match[1]) for cell in cells if (match := _PACK_NUMBER.fullmatch(cell))]
        if not numbers or len(numbers) < len(cells) or words.names_measure(self.heading):
            return False
        if words.names_counter(self.heading):
            return True
        in_order = all(b == a + 1 for a, b in pairwise(numbers))
        return in_order and (numbers[0] <= 1 or (self.index == 0 and len(numbers) >= 5))

    @cached_property
    def is_of_units(self) -> bool:
        return words.words(self.heading) in (["unit"], ["units"], ["einheit"], ["jedinica"])

    @cached_property
    def unit(self) -> str | None:
        """The unit comes from the heading, or else from a title such as "Weights in kg"."""
        if unit := words.unit_in(self.heading):
            return unit
        above = [cell for row in self.sheet.titles for cell in row.cells[:1] + _unit_setting(row)]
        above += [column.heading for column in self.sheet.columns if not column.values]
        named = {unit for text in above if (unit := words.unit_in(text)) and len(unit) > 1}
        return named.pop() if len(named) == 1 and named.isdisjoint({"°c", "pcs"}) else None


def lay_out(name: str, rows: list[CellRow]) -> Sheet:
    start = _under_headings(rows, _start_of_body(rows))
    top = max(start - 1, 0)
    if top and _is_of_units(rows[top]):
        top -= 1
    return Sheet(name, titles=rows[:top], header=rows[top:start], body=rows[start:])


def _start_of_body(rows: list[CellRow]) -> int:
    """The body starts at the first row with a value.

    A line such as "Nominal; 500" above the real header does not count.
    """
    has_value = [
        any(map(words.stands_for_value, row.filled)) and not _is_of_units(row) for row in rows
    ]
    start = None
    for index, row in enumerate(rows):
        if not has_value[index]:
            continue
        begins_with_value = words.stands_for_value(row.filled[0])
        above = rows[index - 1].filled if index and not has_value[index - 1] else []
        if len(above) > 1 and any(map(words.names_measure, above)):
            return index
        if start is None or (above and begins_with_value):
            start = index
        if begins_with_value:
            break
    return len(rows) if start is None else start


def _under_headings(rows: list[CellRow], start: int) -> int:
    """A first reading that is only a word belongs to the body, and must not pass for the header."""
    for index in reversed(range(start)):
        row = rows[index]
        if any(map(words.is_heading, row.filled)):
            return index + 1 if len(row.cells) == len(rows[start - 1].cells) else start
        if index and row.line > rows[index - 1].line + 1:
            break
    return start


def _is_of_units(row: CellRow) -> bool:
    named = {cell.strip("()[]").casefold() for cell in row.filled} - {"-", "–", "#", ""}
    return bool(named) and named <= words.UNITS


def _unit_setting(row: CellRow) -> tuple[str, ...]:
    """A line such as "Unit; kg" sets the table's unit, but "Nominal; 1; kg" does not."""
    return () if any(map(words.stands_for_value, row.filled)) else row.cells[1:]
