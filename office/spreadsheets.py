"""Tables as XLSX or CSV, a row at a time. Numbers open as numbers, and text stays text."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from common.localising import decimal_mark
from office.tables import Cell, Table, legible
from office.xlsx import workbook_chunks

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CHUNK_CHARACTERS = 64_000

_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
# What a spreadsheet would turn into a number or a date: 007, 1E5, 12/03, 12MAR26.
_LIKE_A_NUMBER = re.compile(r"\d[\d .,:/%+-]{0,100}([A-Za-z]{1,3}[\d .,:/+-]{0,100})?")


def spreadsheet(tables: Sequence[Table], *, name: str, extension: str) -> StreamingHttpResponse:
    if extension == "xlsx":
        response = StreamingHttpResponse(workbook_chunks(tables), content_type=XLSX)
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
    text = legible(cell)
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text
