"""Tables as XLSX or CSV, a row at a time. Numbers open as numbers, and text stays text."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import IO, Any, NamedTuple

from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from common.localising import decimal_mark

Cell = str | int | float | Decimal | date | None

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CHUNK_CHARACTERS = 64_000

NARROW, MEDIUM, WIDE = 13, 20, 36

_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # ECMA-376, part 1, 22.9.2.19
_FORBIDDEN_IN_TITLE = re.compile(r"[\\/*?:\[\]]")
_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
# What a spreadsheet would turn into a number or a date: 007, 1E5, 12/03, 12MAR26.
_LIKE_A_NUMBER = re.compile(r"\d[\d .,:/%+-]{0,100}([A-Za-z]{1,3}[\d .,:/+-]{0,100})?")


class Table(NamedTuple):
    """`rows` may be read after the view has returned, so they bring their words translated."""

    title: str
    columns: list[tuple[str, int]]  # a heading, and the width that its cells need, in letters
    rows: Iterable[Sequence[Cell]]


def spreadsheet(tables: Sequence[Table], *, name: str, extension: str) -> StreamingHttpResponse:
    response: StreamingHttpResponse
    if extension == "xlsx":
        response = FileResponse(_workbook(tables), content_type=XLSX)
    else:
        chunks = _csv_chunks(tables, decimal_mark())
        response = StreamingHttpResponse(chunks, content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.{extension}") or ""
    response["Cache-Control"] = "private, no-cache"
    return response


def _csv_chunks(tables: Sequence[Table], mark: str) -> Iterator[str]:
    text = io.StringIO()
    text.write("\ufeff")  # without it, Excel does not take the file for UTF-8
    writer = csv.writer(text, delimiter=";" if mark == "," else ",")
    for row in _one_below_another(tables):
        writer.writerow([_csv_cell(cell, mark) for cell in row])
        if text.tell() > CHUNK_CHARACTERS:
            yield text.getvalue()
            text.seek(0)
            text.truncate()
    yield text.getvalue()


def _one_below_another(tables: Sequence[Table]) -> Iterator[Sequence[Cell]]:
    for place, table in enumerate(tables):
        if place:
            yield []
        if len(tables) > 1:
            yield [table.title]
        yield [heading for heading, _ in table.columns]
        yield from table.rows


def _csv_cell(cell: Cell, mark: str) -> Cell:
    if isinstance(cell, float | Decimal):
        return f"{Decimal(str(cell)):f}".replace(".", mark)
    if not isinstance(cell, str):
        return cell
    if _LIKE_A_NUMBER.fullmatch(cell):
        return f'="{cell}"'  # CSV has no types, and quotation marks alone do not keep a zero
    text = _FORBIDDEN_IN_XML.sub("\ufffd", cell)
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def _workbook(tables: Sequence[Table]) -> IO[bytes]:
    """The workbook is written to a temporary file, so that memory does not grow with the rows.

    The response closes the file.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    def typed(sheet: Any, value: Cell) -> Any:
        if isinstance(value, str):
            text = _LIKE_AN_ESCAPE.sub("_x005F_", _FORBIDDEN_IN_XML.sub("\ufffd", value))
            if not text.startswith(("=", "#")):  # openpyxl takes these for formulas and errors
                return text or None
            cell = WriteOnlyCell(sheet, text)
            cell.data_type, cell.quotePrefix = "s", True
            return cell
        if isinstance(value, Decimal) and (places := -int(value.as_tuple().exponent)) > 0:
            cell = WriteOnlyCell(sheet, value)
            cell.number_format = "0." + "0" * places  # 500.10 g was read to two places
            return cell
        return value

    book = Workbook(write_only=True)
    for table in tables:
        sheet = book.create_sheet(_FORBIDDEN_IN_TITLE.sub(" ", table.title)[:31])
        sheet.freeze_panes = "A2"
        for column, (_, width) in enumerate(table.columns, start=1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        headings = [WriteOnlyCell(sheet, heading) for heading, _ in table.columns]
        for heading in headings:
            heading.font, heading.alignment = Font(bold=True), Alignment(wrap_text=True)
        sheet.append(headings)
        for row in table.rows:
            sheet.append([typed(sheet, value) for value in row])
    file = tempfile.TemporaryFile()  # noqa: SIM115
    book.save(file)
    file.seek(0)
    return file
