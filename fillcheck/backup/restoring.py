"""The restoring of a backup.

One transaction builds the backup's own schema, loads its rows and migrates to this release.
"""

from collections.abc import Collection
from typing import IO

from django.apps import apps
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from fillcheck.backup.file import Header, Reader
from fillcheck.backup.tables import LEFT_OUT, load, tables_after
from fillcheck.upgrades import alone, require_known
from inspections.services.numbers import note_restore
from metrology.messages import BadInput, quoted

_MIGRATIONS = "django_migrations"
_UNUSED_TOO = (*LEFT_OUT, "axes")  # a login may have been tried before there was any user


def restore_backup(file: IO[bytes], *, planned_move: bool = False) -> Header:
    reader = Reader(file)
    header = reader.header
    if not set(header.migrations) <= set(MigrationLoader(None).disk_migrations):
        raise BadInput(
            "This backup is from a newer release of Fillcheck, %(release)s. Install that one.",
            code="backup-from-later-release",
            release=quoted(header.release),
        )
    # SQLite changes a schema inside a transaction only with its checks off; `load` makes them.
    with alone(), connection.constraint_checks_disabled(), transaction.atomic():
        _clear_unused_database()
        _migrate_to(header.migrations)
        load(tables_after(header.migrations), reader)
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        note_restore(made_at=header.made_at, planned_move=planned_move)
    return header


def _clear_unused_database() -> None:
    """The tables of an unused database are dropped, and a database in use is refused.

    A `serve` that nobody has set up leaves empty tables, which may be newer than the backup's.
    """
    require_known(MigrationLoader(connection))
    quote, postgresql = connection.ops.quote_name, connection.vendor == "postgresql"
    app_of = {m._meta.db_table: m._meta.app_label for m in apps.get_models(True)}
    tables = connection.introspection.table_names()
    ours = [table for table in tables if table in app_of or table == _MIGRATIONS]
    telling = [t for t in tables if t != _MIGRATIONS and app_of.get(t) not in _UNUSED_TOO]
    _require_empty(telling)  # before any lock, so that a mistake holds up nobody's work
    with connection.cursor() as cursor:
        if postgresql and ours:
            cursor.execute(f"LOCK TABLE {', '.join(map(quote, ours))}")
            _require_empty(telling)
            cursor.execute(
                "SELECT DISTINCT tgfoid::regprocedure::text FROM pg_trigger "
                "WHERE NOT tgisinternal AND tgrelid::regclass::text = ANY(%s)",
                [ours],
            )
            for (function,) in cursor.fetchall():
                cursor.execute(f"DROP FUNCTION {function} CASCADE")
        for table in ours:
            cursor.execute(f"DROP TABLE {quote(table)}{' CASCADE' if postgresql else ''}")


def _require_empty(tables: list[str]) -> None:
    with connection.cursor() as cursor:
        for table in tables:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                raise BadInput(
                    "The database is in use: %(table)s has rows. Restore into an empty one, "
                    "named by FILLCHECK_DATA or DATABASE_URL.",
                    code="database-in-use",
                    table=table,
                )


def _migrate_to(migrations: Collection[tuple[str, str]]) -> None:
    executor = MigrationExecutor(connection)
    whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in whole if (step[0].app_label, step[0].name) in migrations]
    graph = executor.loader.graph
    for migration, _backwards in plan:
        if not set(graph.forwards_plan((migration.app_label, migration.name))) <= set(migrations):
            raise BadInput(
                "The backup's list of migrations has a gap.", code="backup-migration-missing"
            )
    executor.migrate([], plan=plan)
