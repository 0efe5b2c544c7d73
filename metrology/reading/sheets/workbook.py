"""A workbook of any kind, kept within the limits of size, time and memory."""

import io
import json
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

from metrology.messages import BadInput, Message
from metrology.reading.sheets import grid, xlsx
from metrology.reading.sheets.grid import CellRow

MAX_PARTS = 1_000
MAX_SECONDS = 20

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ROOT = Path(__file__).parents[3]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> list[CellRow]:
    """The rows of the visible sheets are returned."""
    try:
        if data.startswith(_COMPOUND_FILE):
            return _read_apart("xls", data)
        unpacked, names = _repacked(data)
        if "content.xml" in names:
            return _read_apart("ods", unpacked)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return grid.within_limits(xlsx.rows(unpacked))
    except BadInput:
        raise
    except Exception as error:  # a library passes on whatever a damaged part makes it raise
        raise grid.damaged() from error


def _read_apart(kind: str, data: bytes) -> list[CellRow]:
    """These libraries load a whole sheet before we can count it, so they run in a process."""
    command = [sys.executable, "-m", "metrology.reading.sheets.apart", kind]
    try:
        child = subprocess.run(
            command, input=data, capture_output=True, timeout=MAX_SECONDS, cwd=_ROOT, check=True
        )
    except subprocess.TimeoutExpired:
        raise grid.too_costly() from None
    answer = json.loads(child.stdout)
    if "refused" in answer:
        cause = Message.from_json(answer["refused"])
        raise BadInput(cause.template, code=answer["code"], **cause.values)
    return [CellRow.from_json(row) for row in answer["rows"]]


def _repacked(data: bytes) -> tuple[bytes, list[str]]:
    """The workbook is copied without compression, each part only up to its declared size.

    So a part that lies about its size is never inflated whole.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as unpacked:
        parts = archive.infolist()
        if any(part.filename == "xl/workbook.bin" for part in parts):
            raise BadInput(
                "An .xlsb file cannot be read. Save it as .xlsx or .csv.",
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
                raise zipfile.BadZipFile("a workbook has no other compression")
            with archive.open(part) as content:
                unpacked.writestr(part.filename, content.read(part.file_size))
    return copy.getvalue(), [part.filename for part in parts]
