from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.urls import reverse

from common.commands import PlainCommand
from fillcheck.backup import secret
from fillcheck.backup.restoring import restore_backup
from fillcheck.command_faults import about_file, database_faults_in_one_line
from inspections.services.numbers import last_number, unsettled_restore

NO_NUMBER = "It knows no report number."


class Command(PlainCommand):
    help = "Read a backup into an empty database, SQLite or PostgreSQL: all of it, or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--planned-move",
            action="store_true",
            help="the old server was stopped before the backup, so it signed no later report",
        )

    def handle(self, *, file: Path, planned_move: bool, **options: Any) -> None:
        with database_faults_in_one_line(), about_file(file), file.open("rb") as backup:
            header = restore_backup(backup, planned_move=planned_move)
            last, unsettled = last_number(), unsettled_restore()
        self.stdout.write(
            f"Restored the backup of {header.made_at:%Y-%m-%d %H:%M} UTC. "
            "`fillcheck audit` checks its trail and its reports."
        )
        self.stdout.write(f"The last report number that it knows is {last}." if last else NO_NUMBER)
        if unsettled:
            self.stdout.write(
                "Nothing is signed until an admin or a supervisor has stated, on the page "
                f"{reverse('lost-reports')}, whether later reports were issued."
            )
        if warning := secret.mismatch():
            self.stderr.write(str(warning))
