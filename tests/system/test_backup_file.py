"""Whatever a file holds, it is read as it was written or refused in one line."""

import gzip
import io
import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from accounts.models import Department
from fillcheck.backup import file as layout
from fillcheck.backup.file import Reader
from fillcheck.backup.saving import write_backup
from fillcheck.backup.tables import load, tables_after
from fillcheck.snapshot import snapshot
from inspections.models import Trader
from metrology.messages import BadInput
from tests.inspections.making import weighed
from tests.support.backups import RELEASED, body_of, damaged, outcome_of_loading, sealed
from tests.support.people import make_user

BACKUP = (RELEASED / "backup.fillcheck").read_bytes()
NOT_READ = {
    "empty": (b"", "not a Fillcheck backup"),
    "a report": ((RELEASED / "report.pdf").read_bytes(), "not a Fillcheck backup"),
    "compressed": (gzip.compress(BACKUP), "unpack it first"),
    "only its first line": (BACKUP[:19], "cut off"),
    "cut off": (BACKUP[:-1], "cut off"),
    "with more at its end": (BACKUP + b"\n", "checksum"),
    "sent as text": (BACKUP[:19] + BACKUP[19:].replace(b"\n", b"\r\n"), "checksum"),
    "of a later format": (BACKUP.replace(b"backup 1", b"backup 2", 1), "newer release"),
    "without a header": (sealed(BACKUP[:19]), "does not write"),
    "with a long line": (sealed(BACKUP[:19] + bytes(layout.MAX_LINE_BYTES + 1)), "than 8 MB"),
}


@pytest.fixture
def backup(db):
    """Of today's schema. The tables are empty again."""
    with transaction.atomic():
        Department.objects.create(pk=1, name="Example Department")
        weighed(make_user("inspector", "inspector"), packs=2)
        write_backup(file := io.BytesIO())
        transaction.set_rollback(True)
    return file.getvalue()


def load_all(reader):
    load(tables_after(reader.header.migrations), reader)


@pytest.mark.parametrize("kind", NOT_READ)
def test_a_file_that_is_no_whole_backup_is_refused_before_anything_is_read(kind):
    content, cause = NOT_READ[kind]
    with pytest.raises(BadInput, match=cause):
        Reader(io.BytesIO(content))


def test_any_changed_bit_is_noticed():
    chance = random.Random(8)
    for at in [*range(40), *range(-80, 0), *chance.sample(range(len(BACKUP)), 200)]:
        content = bytearray(BACKUP)
        content[at] ^= 1 << chance.randrange(8)
        with pytest.raises(BadInput):
            Reader(io.BytesIO(content))


def test_a_file_that_changes_after_it_was_checked_is_refused(backup):
    reader = Reader(file := io.BytesIO(backup))
    file.getbuffer()[backup.rindex(b"Example Packer")] = ord("e")
    with pytest.raises(BadInput, match="checksum"):
        load_all(reader)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"\nnull\n", b"\n", "does not write"),
        (rb'"columns":\["id",', b'"columns":[', "does not write"),
        (rb'\d+(,"Example Packer","",)', rb"999999\1", "refuses a row"),
        (rb'\d+(,"Example Packer","",)', rb"1.5\1", "inspections_trader"),
        (b'"content"]}\n', b'"content"]}\n[1,"a","b","c",100000001]\n', "larger than 100 MB"),
    ],
)
def test_a_good_checksum_does_not_excuse_bad_rows(backup, old, new, cause):
    body, found = re.subn(old, new, body_of(backup), count=1)
    assert found
    with pytest.raises(BadInput, match=cause), transaction.atomic():
        load_all(Reader(io.BytesIO(sealed(body))))


@pytest.mark.filterwarnings("error")
def test_a_damaged_backup_is_loaded_or_refused_in_one_line(backup):
    chance = random.Random(8)
    assert outcome_of_loading(backup) == "result"
    seen = Counter(outcome_of_loading(damaged(backup, chance)) for _ in range(150))
    assert set(seen) == {"result", "refused"}


def test_what_could_not_be_restored_is_not_saved(department, monkeypatch):
    monkeypatch.setattr(layout, "MAX_LINE_BYTES", 10_000)
    Trader.objects.create(name="Example Packer", address="x" * 10_000)
    with pytest.raises(BadInput, match="larger than"):
        write_backup(io.BytesIO())


def test_a_snapshot_does_not_see_what_others_write_meanwhile(transactional_db):
    def write():
        Trader.objects.create(name="Example Packer")
        connection.close()

    with snapshot(), ThreadPoolExecutor() as other:
        assert Trader.objects.count() == 0
        other.submit(write).result()
        assert Trader.objects.count() == 0
    assert Trader.objects.count() == 1
