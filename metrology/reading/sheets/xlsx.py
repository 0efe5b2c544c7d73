"""The cells of an XLSX workbook."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from metrology.reading.sheets import grid
from metrology.reading.sheets.grid import CellRow

# The format 0.000 "kg" shows a unit that the value does not hold.
_UNIT_IN_FORMAT = re.compile(r'[0#](?:\\? )*(?:" ?([^"]{1,8})"|((?:\\\w){1,3})|(%))')


def rows(data: bytes) -> Iterator[CellRow]:
    from openpyxl import load_workbook

    # openpyxl gives either a formula or its last result, never both.
    results, sources = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
        for only in (True, False)
    )
    grid.check_sheets(len(results.worksheets))
    positions = 0
    for sheet, source in zip(results.worksheets, sources.worksheets, strict=True):
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
        source.reset_dimensions()
        for line, (cells, as_entered) in enumerate(zip(sheet.rows, source.rows, strict=True), 1):
            positions += len(cells) + 1
            if positions > grid.MAX_POSITIONS:
                raise grid.too_many_cells()
            if cells:
                yield _row(sheet.title, line, cells, as_entered)


def _row(sheet: str, line: int, cells: tuple[Any, ...], as_entered: tuple[Any, ...]) -> CellRow:
    formulas = {
        index: str(getattr(cell.value, "text", cell.value))
        for index, cell in enumerate(as_entered)
        if cell.data_type == "f"
    }
    # A formula that was never calculated has no result. One whose result is "" is empty.
    texts = (
        formulas.get(index, "") if cell.value is None and cell.data_type == "n" else _text(cell)
        for index, cell in enumerate(cells)
    )
    numeric = frozenset(index for index, cell in enumerate(cells) if _is_number(cell))
    struck = frozenset(
        index for index, cell in enumerate(cells) if cell.value is not None and cell.font.strike
    )
    return CellRow(line, grid.trimmed(texts), sheet, numeric, formulas, struck)


def _is_number(cell: Any) -> bool:
    return type(cell.value) in (int, float)


def _text(cell: Any) -> str:
    if _is_number(cell):
        return shown(cell.value, cell.number_format or "")
    return "" if cell.value is None else str(cell.value)


def shown(number: float, number_format: str) -> str:
    text = f"{Decimal(f'{number:.15g}'):f}"  # a spreadsheet's 15 digits, without binary noise
    if unit := _UNIT_IN_FORMAT.search(number_format):
        text += " " + "".join(unit.groups("")).replace("\\", "")
    return text
