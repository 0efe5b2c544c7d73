"""An import's file laid out as a grid, with what became of each cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from inspections.import_preview import Line, Part, Preview
from metrology.reading.sheets.grid import CellRow, letter

LONGEST_RUN = 12  # of lines that were left out for one reason, as in a balance's stream


@dataclass(frozen=True)
class Cell:
    text: str
    struck: bool
    line: Line | None
    part: Part | None


@dataclass
class GridRow:
    number: int
    cells: list[Cell]
    notes: list[tuple[str, Line]]  # with the column's letter, if the row has several
    folded: int = 0  # further lines with the same note


@dataclass(frozen=True)
class Grid:
    sheet: str
    letters: list[str]
    rows: list[GridRow]

    @property
    def is_crowded(self) -> bool:
        return any(sum(cell.line is not None for cell in row.cells) > 2 for row in self.rows)


def grids_of(preview: Preview) -> list[Grid]:
    sheets = {part.table.cells[0].sheet: part.table.cells for part in preview.parts}
    told: dict[tuple[str, int], list[tuple[Line, Part]]] = defaultdict(list)
    for part in preview.parts:
        for line in part.lines:
            told[line.row.sheet, line.row.line].append((line, part))
    grids = []
    for sheet, cells in sheets.items():
        width = max(len(row.cells) for row in cells)
        rows = (_row(row, width, told[sheet, row.line]) for row in cells)
        grids.append(Grid(sheet, list(map(letter, range(width))), list(_folded(rows))))
    return grids


def _row(row: CellRow, width: int, told: list[tuple[Line, Part]]) -> GridRow:
    """A cell that one kind skips and the other reads is shown as read."""
    marked = [(line, part) for line, part in told if not line.row.skipped or line.picked]
    shown = marked or sorted(told, key=lambda each: each[0].row.held_back is None)[:1]
    by_column = {line.row.column: (line, part) for line, part in [*told[::-1], *marked]}
    cells = [
        Cell(row.cell(index), index in row.struck, *by_column.get(index, (None, None)))
        for index in range(width)
    ]
    # In a grid one cell may be struck out among others that are read.
    shown += [(line, part) for line, part in told if marked and line.row.column in row.struck]
    notes = [
        (letter(line.row.column or 0) if len(shown) > 1 else "", line)
        for line, _part in shown
        if line.refused or line.doubt or line.row.skipped
    ]
    return GridRow(row.line, cells, notes)


def _folded(rows: Iterator[GridRow]) -> Iterator[GridRow]:
    def reason(row: GridRow) -> object:
        line = row.notes[0][1] if len(row.notes) == 1 else None
        is_plain = line and line.row.skipped and not line.picked and len(row.cells) == 1
        return str(line.row.skipped) if line and is_plain else row.number

    for _reason, same in groupby(rows, reason):
        run = list(same)
        if len(run) > LONGEST_RUN:
            run[0].folded = len(run) - 1
        yield from run[:1] if run[0].folded else run
