"""Backups as a test needs them: the released one, and damaged ones with a good checksum."""

import hashlib
import io
import json
import re
from functools import cache
from pathlib import Path

from django.db import transaction

from fillcheck.backup.file import Reader
from fillcheck.backup.tables import load, tables_after
from metrology.messages import BadInput

RELEASED = Path(__file__).parents[1] / "released" / "1.0.0"
JUNK = [
    *(b"null", b"true", b"-1", b"1.5", b"1e999", b"NaN", b"9" * 30, b"9" * 5000, b"[]", b"{}"),
    *(b'""', b'"\\u0000"', b'"\\ud800"', b'"1e999999999"', b'"2026-02-30"', b'"\xff"', b"[" * 9999),
    *(b'"0001-01-01T00:00:00+23:59"', b'"2026-01-01T00:00:00"', b'"%s"', b'"id"', b"", b"\n"),
    b'"' + b"x" * 300 + b'"',
]
_LINE = re.compile(rb'(?:\[(?:\d|")|\{"table")[^\n]*\n')
_VALUE = re.compile(rb'"(?:[^"\\]|\\.)*"|[\w.+-]+')


def body_of(backup):
    return backup[: backup.rindex(b"sha256 ")]


def sealed(body):
    return body + b"sha256 %s\n" % hashlib.sha256(body).hexdigest().encode()


def with_header(backup, change):
    mark, header, rest = body_of(backup).split(b"\n", 2)
    changed = json.loads(header)
    change(changed)
    return sealed(b"\n".join([mark, json.dumps(changed).encode(), rest]))


def damaged(backup, chance):
    """A value replaced, or a line dropped or doubled. Every table is hit about as often."""
    body = body_of(backup)
    start, end = chance.choice(chance.choice(_lines_by_table(body)))
    line = body[start:end]
    if chance.random() < 0.15:
        line *= chance.choice([0, 2])
    else:
        first, last = chance.choice(list(_VALUE.finditer(line))).span()
        line = line[:first] + chance.choice(JUNK) + line[last:]
    return sealed(body[:start] + line + body[end:])


def outcome_of_loading(backup):
    """Into the empty tables of the current database, and out again."""
    try:
        with transaction.atomic():
            reader = Reader(io.BytesIO(backup))
            load(_tables(tuple(reader.header.migrations)), reader)
            transaction.set_rollback(True)
    except BadInput as refusal:
        assert str(refusal).isprintable()
        assert len(str(refusal)) < 300
        return "refused"
    return "result"


_tables = cache(tables_after)


@cache
def _lines_by_table(body):
    tables = []
    for line in _LINE.finditer(body):
        if line[0].startswith(b"{"):
            tables.append([])
        if tables:
            tables[-1].append(line.span())
    return tables
