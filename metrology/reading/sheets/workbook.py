"""The cells of an XLSX workbook's visible sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from metrology.messages import BadInput
from metrology.reading.sheets import grid
from metrology.reading.sheets.grid import CellRow

MAX_PARTS = 1_000
MAX_POSITIONS = 2_000_000  # empty cells too: one formatted cell can stand in row 1 048 576

# The format 0.000 "kg" shows a unit that the value does not hold.
_UNIT_IN_FORMAT = re.compile(r'[0#](?:\\? )*(?:" ?([^"]{1,8})"|((?:\\\w){1,3})|(%))')


def read_workbook(data: bytes) -> list[CellRow]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return grid.within_limits(_rows(_repacked(data)))
    except BadInput:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes it raise
        raise BadInput(
            "The file is damaged or is not an XLSX workbook.", code="not-a-workbook"
        ) from error


def _repacked(data: bytes) -> bytes:
    """The workbook is copied without compression, each part only up to its declared size.

    So a part that lies about its size is never inflated whole.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as unpacked:
        parts = archive.infolist()
        if any(part.filename in ("content.xml", "xl/workbook.bin") for part in parts):
            raise BadInput(
                "An .ods or .xlsb file cannot be read. Save it as .xlsx or .csv.",
                code="unsupported-workbook",
            )
        if len(parts) > MAX_PARTS:
            raise BadInput(
                "The workbook has more than %(limit)s parts.",
                code="too-many-parts",
                limit=MAX_PARTS,
            )
        if sum(part.file_size for part in parts) > grid.MAX_UNPACKED_BYTES:
            raise BadInput(
                "Unpacked, the workbook is larger than %(limit)s MB.",
                code="unpacked-too-large",
                limit=grid.MAX_UNPACKED_BYTES // 10**6,
            )
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("XLSX allows no other compression")
            with archive.open(part) as content:
                unpacked.writestr(part.filename, content.read(part.file_size))
    return copy.getvalue()


def _rows(data: bytes) -> Iterator[CellRow]:
    from openpyxl import load_workbook

    # openpyxl gives either a formula or its last result, never both.
    results, sources = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
        for only in (True, False)
    )
    if len(results.worksheets) > grid.MAX_SHEETS:
        raise BadInput(
            "The workbook has more than %(limit)s sheets.",
            code="too-many-sheets",
            limit=grid.MAX_SHEETS,
        )
    positions = 0
    for sheet, source in zip(results.worksheets, sources.worksheets, strict=True):
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
        source.reset_dimensions()
        for line, (cells, as_entered) in enumerate(zip(sheet.rows, source.rows, strict=True), 1):
            positions += len(cells) + 1
            if positions > MAX_POSITIONS:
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
    return CellRow(line, grid.trimmed(texts), sheet, numeric, formulas)


def _is_number(cell: Any) -> bool:
    return type(cell.value) in (int, float)


def _text(cell: Any) -> str:
    if not _is_number(cell):
        return "" if cell.value is None else str(cell.value)
    shown = f"{Decimal(f'{cell.value:.15g}'):f}"  # a spreadsheet's 15 digits, without binary noise
    if unit := _UNIT_IN_FORMAT.search(cell.number_format or ""):
        shown += " " + "".join(unit.groups("")).replace("\\", "")
    return shown
