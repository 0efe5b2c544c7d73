from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from common.commands import PlainCommand
from fillcheck.backup import secret
from fillcheck.backup.restoring import restore_backup
from fillcheck.command_faults import about_file, database_faults_in_one_line


class Command(PlainCommand):
    help = "Read a backup into an empty database, SQLite or PostgreSQL: all of it, or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with database_faults_in_one_line(), about_file(file), file.open("rb") as backup:
            header = restore_backup(backup)
        self.stdout.write(
            f"Restored the backup of {header.made_at:%Y-%m-%d %H:%M} UTC. "
            "`fillcheck audit` checks its trail and its reports."
        )
        if warning := secret.mismatch():
            self.stderr.write(str(warning))
