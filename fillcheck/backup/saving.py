"""The saving of a backup."""

from importlib.metadata import version
from pathlib import Path
from typing import IO

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from common.commands import written_whole
from fillcheck.backup.file import Header, Writer
from fillcheck.backup.tables import dump, tables_after
from fillcheck.snapshot import snapshot
from fillcheck.upgrades import require_known
from metrology.messages import BadInput


def save_backup(path: Path) -> None:
    """The file appears whole or not at all, and only its owner may read it."""
    # Somebody who types `backup` for `restore` must not lose the only copy.
    if path.exists() and (not path.is_file() or path.stat().st_size):
        raise BadInput(
            "It exists already, and a backup replaces nothing. Choose another name.",
            code="file-exists",
        )
    with written_whole(path, mode=0o600) as file, snapshot():
        write_backup(file)


def write_backup(file: IO[bytes]) -> None:
    """A backup migrates nothing, so it also saves a database that an earlier release left."""
    loader = MigrationLoader(connection)
    require_known(loader)
    migrations = sorted(loader.applied_migrations)
    if not migrations:
        raise BadInput(
            "There is nothing to save. Check FILLCHECK_DATA and DATABASE_URL.",
            code="database-empty",
        )
    header = Header(release=version("fillcheck"), made_at=timezone.now(), migrations=migrations)
    writer = Writer(file, header)
    dump(tables_after(migrations), writer)
    writer.finish()
