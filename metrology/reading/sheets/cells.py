"""A file or pasted text as rows of text cells."""

from metrology.messages import BadInput, check_size
from metrology.reading.encoding import decode_text
from metrology.reading.sheets.delimited import read_delimited
from metrology.reading.sheets.grid import MAX_FILE_BYTES, CellRow
from metrology.reading.sheets.workbook import read_workbook

_ZIP = b"PK\x03\x04"
_DOCUMENTS = ("%pdf", "<?xml", "<html", "<!doctype", "<table", "{\\rtf")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def read_cells(data: bytes | str) -> list[CellRow]:
    """The rows that are not empty are returned. A file's content decides its kind, not its name."""
    check_size(data, MAX_FILE_BYTES)
    if isinstance(data, bytes):
        if data.startswith(_ZIP):
            return read_workbook(data)
        if data.startswith(_COMPOUND_FILE):
            raise BadInput(
                "An .xls file, or a workbook with a password, cannot be read. "
                "Save it as .xlsx without a password, or as .csv.",
                code="unsupported-workbook",
            )
        data = decode_text(data)
    if data.lstrip().lower().startswith(_DOCUMENTS):
        raise BadInput(
            "This is a document, not a table. Save the table as .xlsx or .csv.", code="not-a-table"
        )
    return read_delimited(data)
