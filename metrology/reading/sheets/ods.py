"""The cells of an OpenDocument spreadsheet."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

from metrology.reading.sheets import grid, xlsx
from metrology.reading.sheets.grid import CellRow

MAX_PARENT_STYLES = 20

_UNIT_SHOWN = re.compile(r"[0-9]\s*([^\W\d_][\w/³]{0,7}|%)\s*$")
_REFERENCE = re.compile(r"\[\$?\.(\$?[A-Z]+\$?[0-9]+)(?:(:)\.(\$?[A-Z]+\$?[0-9]+))?\]")

IsStruck = Callable[[str, str | None], bool]


def rows(data: bytes) -> Iterator[CellRow]:
    from odfdo import Document

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        xml = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        if any(b"<!DOCTYPE" in part.replace(b"\0", b"") for part in xml):
            raise grid.damaged()  # it could declare entities
    document = Document(io.BytesIO(data))
    if document.get_type() not in ("spreadsheet", "spreadsheet-template"):
        raise grid.damaged()
    tables: list[Any] = document.body.get_elements("table:table")
    grid.check_sheets(len(tables))
    is_struck = cache(partial(_is_struck, document))
    for table in filter(document.get_table_displayed, tables):
        yield from _rows_of(table, is_struck)


def _rows_of(table: Any, is_struck: IsStruck) -> Iterator[CellRow]:
    """Equal rows and cells are stored once, with a count. Empty ones may count a million."""
    styles: list[str | None] = []
    for column in table.get_elements(".//table:table-column"):
        style = column.get_attribute_string("table:default-cell-style-name")
        styles += [style] * min(_times(column, "columns"), grid.MAX_COLUMNS)
    line = 1
    for element in table.get_elements(".//table:table-row"):
        row, times = _row(element, styles, is_struck), _times(element, "rows")
        for repeat in range(times if row.cells else 0):
            yield replace(row, line=line + repeat, sheet=table.name)
        line += times
        if line > grid.MAX_POSITIONS:
            raise grid.too_many_cells()


def _row(row: Any, styles: list[str | None], is_struck: IsStruck) -> CellRow:
    texts: list[str] = []
    numeric, formulas, struck = set(), {}, set()
    for cell in row.children:
        text, is_number = _text(cell)
        formula = _REFERENCE.sub(r"\1\2\3", cell.get_attribute_string("table:formula") or "")
        # One cell past the limit is enough to have the row refused.
        times = max(min(_times(cell, "columns"), grid.MAX_COLUMNS + 1 - len(texts)), bool(text))
        for index in range(len(texts), len(texts) + times):
            texts.append(text)
            if is_number:
                numeric.add(index)
            if formula:
                formulas[index] = formula.removeprefix("of:")
            if text and _has_a_line_through(cell, styles[index : index + 1], is_struck):
                struck.add(index)
    return CellRow(0, grid.trimmed(texts), "", frozenset(numeric), formulas, frozenset(struck))


def _times(element: Any, what: str) -> int:
    return max(int(element.get_attribute_string(f"table:number-{what}-repeated") or 1), 1)


def _text(cell: Any) -> tuple[str, bool]:
    """A number keeps all its digits, and the unit that its format shows."""
    shown = "\n".join(part.inner_text for part in cell.children if part.tag == "text:p")
    kind = cell.get_attribute_string("office:value-type")
    if cell.get_attribute_string("calcext:value-type") == "error":
        return "error", False
    if kind in ("float", "percentage", "currency"):
        unit = _UNIT_SHOWN.search(shown)
        number = xlsx.shown(float(cell.get_attribute_string("office:value")), "")
        return (f"{number} {unit[1]}" if unit else number), True
    if kind == "date":
        return cell.get_attribute_string("office:date-value").replace("T", " "), False
    return shown or cell.get_attribute_string("office:string-value") or "", False


def _has_a_line_through(cell: Any, of_column: list[str | None], is_struck: IsStruck) -> bool:
    style = cell.get_attribute_string("table:style-name") or next(iter(of_column), None)
    spans = cell.get_elements("text:p/text:span")
    return is_struck("table-cell", style) or any(is_struck("text", span.style) for span in spans)


def _is_struck(document: Any, family: str, name: str | None) -> bool:
    for _ in range(MAX_PARENT_STYLES):
        if not name or (style := document.get_style(family, name)) is None:
            break
        if line := (style.get_properties("text") or {}).get("style:text-line-through-style"):
            return line != "none"
        name = style.parent_style
    return False
