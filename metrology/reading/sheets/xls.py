"""The cells of an Excel 97–2003 workbook. Its formulas are known by their results only."""

import io
from collections.abc import Iterator
from typing import Any

from metrology.messages import BadInput
from metrology.reading.sheets import grid, xlsx
from metrology.reading.sheets.grid import CellRow


def rows(data: bytes) -> Iterator[CellRow]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        raise BadInput(
            "The file has a password, or is no workbook. Save it as .xlsx without a password.",
            code="unsupported-workbook",
        ) from error
    grid.check_sheets(book.nsheets)
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        for line in range(0 if sheet.visibility else sheet.nrows):
            yield _row(book, sheet.name, line + 1, sheet.row(line))
        book.unload_sheet(index)


def _row(book: Any, sheet: str, line: int, cells: list[Any]) -> CellRow:
    import xlrd

    texts, numeric, struck = [], set(), set()
    for index, cell in enumerate(cells):
        style = book.xf_list[cell.xf_index]
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            numeric.add(index)
            texts.append(xlsx.shown(cell.value, book.format_map[style.format_key].format_str))
        elif cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            texts.append(str(moment.time() if cell.value < 1 else moment))
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            texts.append(xlrd.error_text_from_code[cell.value])
        else:
            texts.append(
                str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
            )
        if texts[-1] and book.font_list[style.font_index].struck_out:
            struck.add(index)
    return CellRow(line, grid.trimmed(texts), sheet, frozenset(numeric), struck=frozenset(struck))
