"""The upgrade of the database to this release.

Only one process migrates at a time, and an SQLite database is copied first, as a way back.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from common import locks
from fillcheck.command_faults import database_faults_in_one_line

PATIENCE_SECONDS = 600  # for another process that is migrating


def migrate() -> None:
    """The program exits with one line if the database is out of reach or from a newer release."""
    with database_faults_in_one_line(), alone():
        loader = MigrationLoader(connection)
        require_known(loader)
        if _is_current(loader):
            return
        if loader.applied_migrations and connection.vendor == "sqlite":
            print(f"The database before this upgrade is kept as {_keep_copy()}", flush=True)
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def require_known(loader: MigrationLoader) -> None:
    if unknown := set(loader.applied_migrations) - set(loader.disk_migrations):
        raise SystemExit(
            "This database belongs to a newer release of Fillcheck (it has the migration "
            f"{'.'.join(max(unknown))}). Install that release."
        )


def _is_current(loader: MigrationLoader) -> bool:
    return set(loader.graph.nodes) <= set(loader.applied_migrations)


def require_current() -> None:
    loader = MigrationLoader(connection)
    require_known(loader)
    if not loader.applied_migrations:
        raise SystemExit("The database is empty. Check FILLCHECK_DATA and DATABASE_URL.")
    if not _is_current(loader):
        raise SystemExit("The database is from an earlier release. `fillcheck serve` upgrades it.")


@contextmanager
def alone() -> Iterator[None]:
    """Only one process at a time runs this block.

    On either engine the lock also ends with the process that holds it.
    """
    if connection.vendor == "sqlite":
        name = f"{connection.settings_dict['NAME']}.lock"
        with closing(sqlite3.connect(name, timeout=PATIENCE_SECONDS)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [locks.MIGRATION])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [locks.MIGRATION])


def _keep_copy() -> Path:
    database = Path(connection.settings_dict["NAME"])
    copy = database.with_name(f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.sqlite3")
    partial = copy.with_suffix(".partial")
    try:
        with closing(sqlite3.connect(partial)) as target:
            connection.connection.backup(target)
        return partial.replace(copy)
    finally:
        partial.unlink(missing_ok=True)
