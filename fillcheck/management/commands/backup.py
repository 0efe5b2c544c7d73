from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from common.commands import PlainCommand
from fillcheck.backup import secret
from fillcheck.backup.saving import save_backup
from fillcheck.command_faults import about_file, database_faults_in_one_line


class Command(PlainCommand):
    help = "Write everything to one new file. People can go on working meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with database_faults_in_one_line(), about_file(file):
            save_backup(file)
        self.stdout.write(f"Saved {file} ({file.stat().st_size / 1e6:.1f} MB).")
        self.stdout.write(str(secret.reminder()))
        if warning := secret.mismatch():
            self.stderr.write(str(warning))
