"""The layout of one table: where its header is, and what each of its columns holds."""

import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from statistics import median_low

from metrology.reading.protocols import is_marked, printed
from metrology.reading.protocols.base import Kind
from metrology.reading.sheets import words
from metrology.reading.sheets.grid import CellRow, letter

_PACK_NUMBER = re.compile(r"#?([0-9]{1,9})(?:[.):]|\.0)?")
_LETTERS = ({"g", "n", "t"}, {"b", "n", "t"}, {"s", "d"}, {"s", "u"})  # that one balance uses
_SIGNS = {"+", "-", "−"}


@dataclass(eq=False)
class Block:
    """A block is one table of a sheet. Its rows hold its own cells only."""

    titles: list[CellRow]
    header: list[CellRow]  # the headings, and perhaps a row of units under them
    body: list[CellRow]
    band: int = 0  # blocks side by side share it
    sheet_titles: list[CellRow] = field(default_factory=list)
    counted: int = 0  # the last pack of the table before, whose count this one may carry on
    lines: tuple[int, ...] = ()  # if its packs run to the right: the line of each "column"

    @property
    def sheet(self) -> str:
        return self.body[0].sheet

    @cached_property
    def columns(self) -> list["Column"]:
        width = max((len(row.cells) for row in self.header + self.body), default=0)
        return [Column(self, index) for index in range(width)]

    @cached_property
    def counters(self) -> list["Column"]:
        """These are the columns of pack numbers.

        A table's only column is one only if its heading says so and it starts at 1.
        """
        filled = [column for column in self.columns if column.values or column.heading]
        if len(filled) == 1:
            filled = [c for c in filled if words.names_counter(c.heading) and c.values[:1] == ["1"]]
        found: list[Column] = []
        for column in filled:
            if column.counts_packs(after=found[-1].numbers[-1] if found else self.counted):
                found.append(column)
        return found

    @cached_property
    def of_values(self) -> list["Column"]:
        return [c for c in self.columns if c.values and c not in self.counters]

    @cached_property
    def of_units(self) -> list["Column"]:
        return [column for column in self.columns if column.is_of_units]

    @cached_property
    def of_status(self) -> list["Column"]:
        return [c for c in self.columns if c.is_of_marks or words.names_stability(c.heading)]

    @cached_property
    def narrowest_row(self) -> CellRow:
        """Of the rows with several numbers, this has the fewest cells."""
        rows = [row for row in self.body if words.is_number(row.cells[-1]) and len(row.cells) > 1]
        return min(rows or self.body, key=lambda row: len(row.cells))

    @property
    def narrowest(self) -> int:
        return len(self.narrowest_row.cells)

    @cached_property
    def is_of_settings(self) -> bool:
        """Each row of such a table names a figure of its own, as in "Batch size; 3200"."""
        labels = [row.filled[0] for row in self.body]
        said = {
            tuple(words.words(label)) for label in labels if len("".join(words.words(label))) > 1
        }
        known = sum(words.is_heading(label) or words.names_statistic(label) for label in labels)
        is_headed = any(words.names_measure(column.heading) for column in self.of_values)
        return not self.counters and len(said) == len(labels) and (known > 0 or not is_headed)

    def place(self, row: CellRow, index: int) -> tuple[int, int]:
        """A cell's line and column in the file are returned."""
        return (self.lines[index], row.line) if self.lines else (row.line, index)


@dataclass(eq=False)
class Column:
    block: Block
    index: int

    @property
    def letter(self) -> str:
        return letter(self.index)

    @cached_property
    def heading(self) -> str:
        return " ".join(" ".join(row.cell(self.index) for row in self.block.header).split())

    @cached_property
    def title(self) -> str:
        """The title is the nearest text above the heading, which may span several columns."""
        above = self.block.titles[-1].cells[: self.index + 1] if self.block.titles else ()
        return next((cell for cell in reversed(above) if cell), "")

    @cached_property
    def kind(self) -> Kind | None:
        return words.kind_named(self.heading) or words.kind_named(self.title)

    @cached_property
    def filled(self) -> list[str]:
        return [cell for row in self.block.body if (cell := row.cell(self.index))]

    @cached_property
    def values(self) -> list[str]:
        if self.is_of_signs or self.is_of_marks:
            return []
        return [cell for cell in self.filled if words.stands_for_value(cell)]

    @cached_property
    def size(self) -> Decimal | None:
        """The size is the median of the numbers, whatever their unit."""
        sizes = [size for cell in self.values if (size := words.size_of(cell))]
        return median_low(sizes) if sizes else None

    @cached_property
    def common_words(self) -> list[str] | None:
        """These are the words that most rows have in this column, such as a product's name.

        Such words label no row as a total.
        """
        said = Counter(tuple(words.words(row.cell(self.index))) for row in self.block.body)
        for common, times in said.most_common(1):
            if times >= 3 and 2 * times > len(self.block.body):
                return list(common)
        return None

    @cached_property
    def is_of_codes(self) -> bool:
        """Among shifts and initials, N and SD label no figure."""
        codes = sum(len(cell) <= 2 and cell.isalpha() for cell in self.filled)
        return bool(self.heading) and 2 * codes > len(self.block.body)

    @cached_property
    def numbers(self) -> list[int]:
        """The numbers are empty unless every value could be the number of a pack."""
        if not any(map(_PACK_NUMBER.fullmatch, self.values)):
            return []
        # A totals row may put the number of packs under the last one.
        rows = (
            row
            for row in self.block.body
            if not any(map(words.names_statistic, row.cells[: self.index + 2])) and not row.struck
        )
        cells = [cell for row in rows if words.stands_for_value(cell := row.cell(self.index))]
        found = [int(match[1]) for cell in cells if (match := _PACK_NUMBER.fullmatch(cell))]
        return found if len(found) == len(cells) else []

    def counts_packs(self, *, after: int) -> bool:
        if not self.numbers or words.names_measure(self.heading):
            return False
        if words.names_counter(self.heading):
            return True
        first, steps = self.numbers[0], Counter(b - a for a, b in pairwise(self.numbers))
        if first <= 1 and (set(steps) in ({5}, {10}) or 2 * steps[1] > steps.total()):
            return True  # a grid counts in fives or tens, and a pack may have been left out
        is_first = self.index == 0 and len(self.numbers) >= 5
        return set(steps) <= {1} and (first <= 1 or is_first or (after > 0 and first == after + 1))

    @cached_property
    def counter(self) -> "Column | None":
        counters = [column for column in self.block.counters if column is not self]
        to_the_left = [column for column in counters if column.index < self.index]
        return to_the_left[-1] if to_the_left else next(iter(counters), None)

    def pack_number(self, row: CellRow) -> int | None:
        number = _PACK_NUMBER.fullmatch(row.cell(self.counter.index)) if self.counter else None
        return int(number[1]) if number else None

    @cached_property
    def is_of_units(self) -> bool:
        return words.words(self.heading) in (["unit"], ["units"], ["einheit"], ["jedinica"])

    @cached_property
    def is_of_signs(self) -> bool:
        """A column of dashes alone says "nothing here", unless units show it to be a balance's."""
        signs = self.filled
        if not signs or not _SIGNS.issuperset(signs):
            return False
        if "+" in signs or words.names_status(self.heading):
            return True
        with_units = self.block.body[0].cell(self.index + 2).casefold() in words.UNITS
        return not self.heading and (len(signs) < len(self.block.body) or with_units)

    @cached_property
    def is_of_marks(self) -> bool:
        """A balance's marks are told from a shift or from initials by their heading."""
        marks = [found for cell in self.filled if (found := printed.marks_in(cell))]
        said = {mark for found in marks for mark in found}
        stable, unstable = said & printed.STABLE, said & printed.UNSTABLE
        others = [cell for cell in self.filled if not printed.marks_in(cell)]
        if len(marks) <= len(others) or any(re.fullmatch("[A-Za-z][0-9]*", c) for c in others):
            return False
        if not (stable or unstable or printed.kind_of(tuple(said))):
            return False
        letters = {mark for mark in said if len(mark) == 1 and mark.isalpha()}
        if letters and not any(letters <= family for family in _LETTERS):
            return False
        in_words = any(len(mark) > 2 for mark in said)
        is_headed = not self.heading or words.names_status(self.heading)
        return is_headed or in_words or bool(stable and unstable)

    @cached_property
    def is_of_frames(self) -> bool:
        """Each cell of such a column is a whole line from a balance."""
        return 2 * sum(map(is_marked, self.values)) >= len(self.values) > 0


def are_alike(one: Decimal | None, other: Decimal | None) -> bool:
    return bool(one and other and max(one, other) < 2 * min(one, other))
