import json
import re
import sqlite3
from contextlib import closing

import psycopg
import pytest

from tests.support.backups import RELEASED, body_of, sealed, with_header
from tests.support.postgres import postgres
from tests.support.servers import run_fillcheck, serving
from tests.system.released import (
    BACKUP,
    WITH_SECRET,
    copy_released,
    query,
    refusal,
    sign_what_waits,
    succeed,
)

pytestmark = pytest.mark.system

TABLES = "SELECT name FROM sqlite_master WHERE type = 'table'"
TRIGGERS = "SELECT sql FROM sqlite_master WHERE type = 'trigger' ORDER BY name"
MADE_ANEW = ("auth_", "django_", "sqlite_")
# Its fault is in the last table, so that all the others are in when it is found.
UNFIT = sealed(re.sub(rb'("chain_hash".*\n\[)\d+', rb'\1"one"', body_of(BACKUP.read_bytes())))


@pytest.fixture(scope="module")
def server():
    with postgres() as server:
        yield server


@pytest.fixture
def on_postgresql(server, tmp_path):
    url = server.create_database(tmp_path.name)
    return {"data": tmp_path / "node", "env": WITH_SECRET | {"DATABASE_URL": url}}


def contents(data):
    """As SQLite itself gives them. PostgreSQL keeps the keys of JSON in an order of its own."""

    def comparable(value):
        return json.loads(value) if isinstance(value, str) and value.startswith("{") else value

    return {
        table: [list(map(comparable, row)) for row in query(data, f"SELECT * FROM {table}")]
        for (table,) in query(data, TABLES)
        if not table.startswith(MADE_ANEW)
    }


def test_a_department_moves_to_postgresql_and_back_and_not_a_byte_changes(on_postgresql, tmp_path):
    laptop, back = copy_released(tmp_path / "laptop"), tmp_path / "back"
    assert str(laptop / "secret-key") in succeed("backup", tmp_path / "there", data=laptop)
    succeed("restore", tmp_path / "there", "--planned-move", **on_postgresql)
    succeed("backup", tmp_path / "again", **on_postgresql)
    succeed("restore", tmp_path / "again", data=back, env=WITH_SECRET)

    succeed("migrate", data=laptop)
    moved, before = contents(back), contents(laptop)
    added = [moved["accounts_auditentry"].pop() for _ in range(2)]
    assert moved == before and all("installation.restored" in entry for entry in added)
    assert query(back, TRIGGERS) == query(laptop, TRIGGERS)
    assert "No fault found" in succeed("audit", data=back)
    assert (tmp_path / "there").stat().st_mode & 0o077 == 0
    assert WITH_SECRET["FILLCHECK_SECRET_KEY"].encode() not in (tmp_path / "there").read_bytes()


def test_on_postgresql_numbering_and_signing_go_on_under_a_server_that_ran_already(on_postgresql):
    with serving(**on_postgresql) as node:
        said = succeed("restore", BACKUP, "--planned-move", **on_postgresql)
        assert "it knows is 2026-00002" in said and "Nothing is signed" not in said
        assert re.search(r"Signed as report \d{4}-0000[13]", sign_what_waits(node))  # 1: new year
    assert "Signed reports: 3." in succeed("audit", **on_postgresql)
    assert "in use" in refusal("restore", BACKUP, **on_postgresql)
    with psycopg.connect(on_postgresql["env"]["DATABASE_URL"]) as database:
        [pdf] = database.execute("SELECT content FROM accounts_storedfile ORDER BY id").fetchone()
        assert pdf == (RELEASED / "report.pdf").read_bytes()
        with pytest.raises(psycopg.IntegrityError, match="never changed"):
            database.execute("DELETE FROM inspections_reading")


def test_after_a_restore_nothing_is_signed_unasked(tmp_path):
    said = succeed("restore", BACKUP, data=tmp_path, env=WITH_SECRET)
    assert "it knows is 2026-00002" in said and "/inspections/lost/" in said
    with serving(data=tmp_path, env=WITH_SECRET) as node:
        assert "restored from a backup" in sign_what_waits(node)
    assert "Signed reports: 2." in succeed("audit", data=tmp_path)


def test_a_restore_that_fails_at_its_end_leaves_nothing(on_postgresql, tmp_path):
    (file := tmp_path / "unfit").write_bytes(UNFIT)
    assert "inspections_report" in refusal("restore", file, data=tmp_path)
    assert query(tmp_path, TABLES) == []
    assert "inspections_report" in refusal("restore", file, **on_postgresql)
    with psycopg.connect(on_postgresql["env"]["DATABASE_URL"]) as database:
        assert not database.execute("SELECT * FROM pg_tables WHERE schemaname = 'public'").rowcount


def test_a_database_in_use_is_left_alone(tmp_path):
    before = contents(copy_released(tmp_path))
    assert "The database is in use" in refusal("restore", BACKUP, data=tmp_path)
    assert contents(tmp_path) == before


def test_a_backup_from_before_a_migration_is_restored_and_brought_up_to_date(tmp_path):
    old, new = copy_released(tmp_path / "old"), tmp_path / "new"
    succeed("migrate", "axes", "0005", data=old)  # a column and a table fewer
    succeed("migrate", "inspections", "0002", data=old)  # and no triggers
    assert "earlier release" in refusal("audit", data=old)
    succeed("backup", tmp_path / "backup", data=old)
    succeed("migrate", data=new)
    succeed("restore", tmp_path / "backup", data=new, env=WITH_SECRET)
    assert "Signed reports: 2." in succeed("audit", data=new)
    with pytest.raises(sqlite3.IntegrityError):
        query(new, "DELETE FROM inspections_reading")


def test_a_backup_or_a_database_from_a_newer_release_is_refused(tmp_path):
    newer = with_header(BACKUP.read_bytes(), lambda h: h["migrations"].append(["accounts", "9_x"]))
    (tmp_path / "newer").write_bytes(newer)
    assert "newer release" in refusal("restore", tmp_path / "newer", data=tmp_path)
    query(copy_released(tmp_path), "INSERT INTO django_migrations VALUES (999, 'a', 'b', '2030')")
    assert "newer release" in refusal("backup", tmp_path / "backup", data=tmp_path)


def test_the_wrong_secret_is_explained_and_the_right_one_can_be_put_in_afterwards(tmp_path):
    done = run_fillcheck("restore", BACKUP, data=tmp_path)
    assert done.returncode == 0
    assert "does not open the seals" in done.stderr
    assert str(tmp_path / "secret-key") in done.stderr
    assert (
        "does not open the seals" in run_fillcheck("backup", tmp_path / "b", data=tmp_path).stderr
    )
    (tmp_path / "secret-key").write_text(WITH_SECRET["FILLCHECK_SECRET_KEY"])
    succeed("backup", tmp_path / "c", data=tmp_path)


def test_a_writer_holds_up_neither_backup_nor_audit_and_is_not_seen(tmp_path):
    succeed("migrate", data=copy_released(tmp_path))
    with closing(sqlite3.connect(tmp_path / "fillcheck.sqlite3")) as writer:
        writer.execute("UPDATE accounts_department SET name = 'Not committed'")
        succeed("backup", tmp_path / "backup", data=tmp_path)
        succeed("audit", data=tmp_path)
    assert b"Not committed" not in (tmp_path / "backup").read_bytes()


@pytest.mark.parametrize("command", ["backup file", "audit", "recover admin"])
def test_a_mistyped_data_folder_is_named_and_not_made(tmp_path, command):
    assert "no database in" in refusal(*command.split(), data=tmp_path / "mistyped")
    assert not (tmp_path / "mistyped").exists()


def test_a_backup_replaces_no_file_and_leaves_no_half_of_one(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "fillcheck.sqlite3").touch()
    (file := tmp_path / "only copy").write_bytes(b"precious")
    assert "exists already" in refusal("backup", file, data=tmp_path / "data")
    assert "nothing to save" in refusal("backup", tmp_path / "new", data=tmp_path / "data")
    assert "No such file" in refusal("backup", tmp_path / "no" / "new", data=tmp_path / "data")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data", "only copy"]
    assert file.read_bytes() == b"precious"
