"""A file or pasted text as rows of text cells. Its content decides its kind, not its name."""

from metrology.messages import BadInput, check_size
from metrology.reading.encoding import decode_text
from metrology.reading.sheets.delimited import read_delimited, with_one_line_end
from metrology.reading.sheets.grid import MAX_FILE_BYTES, CellRow
from metrology.reading.sheets.workbook import is_workbook, read_workbook

_DOCUMENTS = ("%pdf", "<?xml", "<html", "<!doctype", "<table", "{\\rtf")


def read_cells(data: bytes | str) -> list[CellRow]:
    """The rows that are not empty are returned."""
    text, cells = as_text(data)
    return read_delimited(text) if cells is None else cells


def as_text(data: bytes | str) -> tuple[str, list[CellRow] | None]:
    """A file's lines are returned, and its cells too if it is a workbook.

    A workbook has lines only if it could be a printout that was pasted into one sheet.
    """
    check_size(data, MAX_FILE_BYTES)
    if isinstance(data, bytes) and is_workbook(data):
        cells = read_workbook(data)
        if len({row.sheet for row in cells}) != 1 or any(row.struck for row in cells):
            return "", cells
        lines = {row.line: "\t".join(row.cells).replace("\n", " ") for row in cells}
        return "\n".join(lines.get(line, "") for line in range(1, cells[-1].line + 1)), cells
    text = decode_text(data) if isinstance(data, bytes) else data
    if text.lstrip()[:20].lower().startswith(_DOCUMENTS):
        raise BadInput(
            "This is a document, not a table. Save the table as .xlsx or .csv.", code="not-a-table"
        )
    return with_one_line_end(text), None
