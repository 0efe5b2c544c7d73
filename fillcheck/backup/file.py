"""The layout of a backup. Later releases must go on reading it.

    Fillcheck backup 1
    {"release": …, "made_at": …, "migrations": [[app, name], …]}
    {"table": …, "columns": […], "binary": […]}    for each table, followed by
    […]                                            one line for each row
    null
    sha256 …                                       of every byte before this line

A binary value stands in its row as its length, and its bytes follow that line. Nothing is
compressed: most of the bulk is PDFs and pictures, and a file cannot unpack to more than it is.
"""

import hashlib
import json
import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import IO, Annotated, Any, TypeVar

from pydantic import BaseModel, FailFast, ValidationError

from metrology.messages import BadInput, Message

FORMAT = 1
MAX_LINE_BYTES = 8_000_000  # the longest row holds a record, which has at most 2 MB
MAX_VALUE_BYTES = 100_000_000  # the largest report that `verify` reads
MAX_BRACKETS = 500_000  # in a line; each may become a list in memory

Row = list[Any]
ModelT = TypeVar("ModelT", bound=BaseModel)

_MARK = re.compile(rb"Fillcheck backup (\d{1,6})\n")
_CHECKSUM_BYTES = len("sha256 \n") + 64
_CHUNK_BYTES = 1 << 20


class Header(BaseModel):
    release: str
    made_at: datetime
    migrations: Annotated[list[tuple[str, str]], FailFast()]


class Heading(BaseModel):
    table: str
    columns: Annotated[list[str], FailFast()]
    binary: Annotated[list[str], FailFast()]


class Writer:
    def __init__(self, file: IO[bytes], header: Header) -> None:
        self._file, self._hash = file, hashlib.sha256()
        self._write(b"Fillcheck backup %d\n" % FORMAT)
        self._line(header.model_dump(mode="json"))

    def table(self, heading: Heading, rows: Iterable[Row]) -> None:
        self._line(heading.model_dump())
        for row in rows:
            self._line([len(value) if isinstance(value, bytes) else value for value in row])
            for value in row:
                if isinstance(value, bytes):
                    _require_at_most(len(value), MAX_VALUE_BYTES)
                    self._write(value)
        self._line(None)

    def finish(self) -> None:
        self._file.write(_checksum_line(self._hash.hexdigest()))

    def _line(self, content: object) -> None:
        line = json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
        self._write(_within_limits(line))

    def _write(self, content: bytes) -> None:
        self._hash.update(content)
        self._file.write(content)


class Reader:
    """The reader checks the whole file before it gives anything out, and again while it does."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        mark = _MARK.fullmatch(file.readline(30))
        if not mark:
            raise BadInput(
                "This is not a Fillcheck backup. If it is compressed, unpack it first.",
                code="not-a-backup",
            )
        if int(mark[1]) > FORMAT:
            raise BadInput(
                "This backup is from a newer release of Fillcheck. Install that one.",
                code="backup-from-later-release",
            )
        self._end = file.seek(0, os.SEEK_END) - _CHECKSUM_BYTES
        self._rewind()
        while self._left > 0 and (chunk := file.read(min(self._left, _CHUNK_BYTES))):
            self._take(chunk)
        self._require_checksum()
        self.header = self._begin()
        for _heading, rows in self.tables():
            deque(rows, maxlen=0)

    def tables(self) -> Iterator[tuple[Heading, Iterator[Row]]]:
        """The caller must take all rows of a table before it asks for the next table."""
        self._begin()
        while self._left > 0:
            heading = self._parsed(Heading)
            yield heading, self._rows(heading)
        self._require_checksum()

    def damaged(self) -> BadInput:
        place = Message("Before byte %(offset)s", offset=self._end - self._left)
        return BadInput(
            "The backup holds something that Fillcheck does not write.", code="backup-malformed"
        ).at(place)

    def _begin(self) -> Header:
        self._rewind()
        self._take(self._file.readline(30))
        return self._parsed(Header)

    def _rows(self, heading: Heading) -> Iterator[Row]:
        names = set(heading.binary)
        binary = [index for index, name in enumerate(heading.columns) if name in names]
        while (row := self._line()) is not None:
            if not isinstance(row, list) or len(row) != len(heading.columns):
                raise self.damaged()
            for index in binary:
                row[index] = None if row[index] is None else self._bytes(row[index])
            yield row

    def _parsed(self, model: type[ModelT]) -> ModelT:
        try:
            return model.model_validate(self._line())
        except ValidationError:
            raise self.damaged() from None

    def _line(self) -> Any:
        line = _within_limits(self._take(self._file.readline(min(self._left, MAX_LINE_BYTES + 1))))
        try:
            return json.loads(line)
        except (ValueError, RecursionError):
            raise self.damaged() from None

    def _bytes(self, length: object) -> bytes:
        if isinstance(length, int):
            _require_at_most(length, MAX_VALUE_BYTES)
            if 0 <= length <= self._left:
                return self._take(self._file.read(length))
        raise self.damaged()

    def _require_checksum(self) -> None:
        if self._file.read(_CHECKSUM_BYTES + 1) != _checksum_line(self._hash.hexdigest()):
            raise BadInput(
                "The backup is damaged or cut off: it does not match its checksum.",
                code="backup-checksum-mismatch",
            )

    def _rewind(self) -> None:
        self._file.seek(0)
        self._left, self._hash = self._end, hashlib.sha256()

    def _take(self, content: bytes) -> bytes:
        self._hash.update(content)
        self._left -= len(content)
        return content


def _within_limits(line: bytes) -> bytes:
    _require_at_most(len(line), MAX_LINE_BYTES)
    if line.count(b"[") + line.count(b"{") > MAX_BRACKETS:
        raise BadInput(
            "A row in it has more than %(limit)s brackets.",
            code="backup-row-too-complex",
            limit=MAX_BRACKETS,
        )
    return line


def _checksum_line(digest: str) -> bytes:
    return f"sha256 {digest}\n".encode()


def _require_at_most(length: int, limit: int) -> None:
    if length > limit:
        raise BadInput(
            "A row or a file in it is larger than %(limit)s MB.",
            code="backup-row-too-large",
            limit=limit // 10**6,
        )
