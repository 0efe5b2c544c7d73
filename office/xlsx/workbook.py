"""Tables are laid out on sheets, and zipped a chunk at a time."""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import TYPE_CHECKING
from zipfile import ZIP_DEFLATED, ZipFile

from office.tables import Cell, Table
from office.xlsx.cells import fitting, row_xml
from office.xlsx.parts import SHEET_END, other_parts, sheet_path, sheet_start

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

MOST_ROWS = 1_048_576  # on one of Excel's sheets, with the headings
MOST_BYTES = 2_000_000_000  # a sheet of 2 GiB needs ZIP64, which Excel may take for damage
LONGEST_TITLE = 31
CHUNK_BYTES = 64_000

_FORBIDDEN_IN_TITLE = re.compile(r"[\\/*?:\[\]\s]")


class _Outlet(io.RawIOBase):
    """The outlet holds what was zipped until it is taken. It cannot seek, so ZipFile does not."""

    def __init__(self) -> None:
        self.held = bytearray()

    def write(self, data: "ReadableBuffer") -> int:
        self.held += data
        return memoryview(data).nbytes

    def take(self) -> bytes:
        taken, self.held = self.held, bytearray()
        return bytes(taken)


def workbook_chunks(tables: Sequence[Table]) -> Iterator[bytes]:
    """The archive's directory comes last, so a download that broke off does not open."""
    outlet = _Outlet()
    titles: list[str] = []
    with ZipFile(outlet, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for title, pieces in chain.from_iterable(map(_sheets, tables)):
            titles.append(_free_title(title, titles))
            with archive.open(sheet_path(len(titles)), "w") as sheet:
                for piece in pieces:
                    sheet.write(piece)
                    if len(outlet.held) >= CHUNK_BYTES:
                        yield outlet.take()
        for path, xml in other_parts(titles).items():
            archive.writestr(path, xml)
    yield outlet.take()


def _sheets(table: Table) -> Iterator[tuple[str, Iterator[bytes]]]:
    """Each sheet goes on where the one before was full, so they must be read in turn."""
    rows = fitting(table.rows)
    yield table.title, _sheet(table, rows)
    for left_over in rows:
        yield table.title, _sheet(table, chain([left_over], rows))


def _sheet(table: Table, rows: Iterator[Sequence[Cell]]) -> Iterator[bytes]:
    yield sheet_start(table.columns).encode()
    size = 0
    for number, row in enumerate(rows, start=2):
        xml = row_xml(number, row).encode()
        yield xml
        size += len(xml)
        if number == MOST_ROWS or size > MOST_BYTES:
            break
    yield SHEET_END.encode()


def _free_title(wanted: str, taken: Sequence[str]) -> str:
    """Excel refuses titles that differ only in case, and an apostrophe at either end."""
    plain, used = _FORBIDDEN_IN_TITLE.sub(" ", wanted), {title.casefold() for title in taken}
    endings = chain([""], (f" ({number})" for number in count(2)))
    titles = (plain[: LONGEST_TITLE - len(ending)].strip("' ") + ending for ending in endings)
    return next(title for title in titles if title and title.casefold() not in used)
