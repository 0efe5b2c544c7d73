"""Rows of text cells, and the limits on how many there may be."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, field
from typing import Any

from metrology.messages import BadInput

MAX_FILE_BYTES = 4_000_000
MAX_UNPACKED_BYTES = 10_000_000
MAX_SHEETS = 20
MAX_TABLES = 1_000
MAX_ROWS = 10_000
MAX_COLUMNS = 100
MAX_CELLS = 100_000
MAX_CELL_LENGTH = 2_000
MAX_POSITIONS = 2_000_000  # empty cells too: one formatted cell can stand in row 1 048 576


@dataclass(frozen=True)
class CellRow:
    line: int  # from 1, as an editor or a spreadsheet shows it
    cells: tuple[str, ...]
    sheet: str = ""
    numeric: frozenset[int] = frozenset()  # a workbook's true numbers: their point is decimal
    formulas: dict[int, str] = field(default_factory=dict)
    struck: frozenset[int] = frozenset()
    separator: str = ""  # in a text file

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def as_json(self) -> list[Any]:
        return [sorted(part) if isinstance(part, frozenset) else part for part in astuple(self)]

    @classmethod
    def from_json(cls, parts: list[Any]) -> "CellRow":
        line, cells, sheet, numeric, formulas, struck, _separator = parts
        formulas = {int(index): formula for index, formula in formulas.items()}
        return cls(line, tuple(cells), sheet, frozenset(numeric), formulas, frozenset(struck))


def trimmed(cells: Iterable[str]) -> tuple[str, ...]:
    """Each cell loses the space round it, and the empty cells at the row's end are dropped."""
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


def within_limits(rows: Iterable[CellRow]) -> list[CellRow]:
    """The rows that are not empty are kept. The first row past a limit ends it with a refusal."""
    kept: list[CellRow] = []
    cells = 0
    for row in rows:
        if not row.cells:
            continue
        kept.append(row)
        cells += len(row.cells)
        if len(kept) > MAX_ROWS:
            raise too_many_rows()
        if len(row.cells) > MAX_COLUMNS:
            raise BadInput(
                "Line %(line)s has more than %(limit)s columns.",
                code="too-many-columns",
                line=row.line,
                limit=MAX_COLUMNS,
            )
        if cells > MAX_CELLS:
            raise too_many_cells()
        if max(map(len, row.cells)) > MAX_CELL_LENGTH:
            raise cell_too_long(row.line)
    return kept


def letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (chr(64 + before) if before else "") + chr(65 + last)


def check_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise BadInput(
            "The workbook has more than %(limit)s sheets.", code="too-many-sheets", limit=MAX_SHEETS
        )


def damaged() -> BadInput:
    return BadInput("The file is damaged or is not a workbook.", code="not-a-workbook")


def too_costly() -> BadInput:
    return BadInput(
        "The workbook takes too long or too much memory to read. Save the table as .csv.",
        code="workbook-too-costly",
    )


def check_tables(count: int) -> None:
    if count > MAX_TABLES:
        raise BadInput(
            "The file has more than %(limit)s tables.", code="too-many-tables", limit=MAX_TABLES
        )


def too_many_rows() -> BadInput:
    return BadInput("The table has more than %(limit)s rows.", code="too-many-rows", limit=MAX_ROWS)


def too_many_cells() -> BadInput:
    return BadInput(
        "The table has more than %(limit)s cells.", code="too-many-cells", limit=MAX_CELLS
    )


def cell_too_long(line: int) -> BadInput:
    return BadInput(
        "Line %(line)s has a cell of more than %(limit)s characters.",
        code="cell-too-long",
        line=line,
        limit=MAX_CELL_LENGTH,
    )
