import json
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from accounts.invitations import path_for
from common.commands import PlainCommand, read_file
from fillcheck.command_faults import database_faults_in_one_line
from fillcheck.upgrades import migrate
from metrology.messages import BadInput
from metrology.reading.sheets.grid import MAX_FILE_BYTES
from office.moving_in import LISTS
from office.moving_in.lists import Outcome, Remark, move_in


class Command(PlainCommand):
    help = "Bring a list in from a spreadsheet, all of it or nothing. A repeat adds nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("list", choices=list(LISTS))
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="store nothing")
        parser.add_argument("--json", action="store_true", help="print the outcome as JSON")

    def handle(self, *, file: Path, dry_run: bool, **options: Any) -> None:
        try:
            content = read_file(str(file), limit=MAX_FILE_BYTES)
            with database_faults_in_one_line():
                migrate()
                done = move_in(
                    kind=LISTS[options["list"]], content=content, by=None, dry_run=dry_run
                )
        except BadInput as refusal:
            if not options["json"]:
                raise SystemExit(f"{file}: {refusal}") from None
            done = Outcome(refused=[Remark(0, str(refusal))])
        links = {u.username: settings.PUBLIC_URL + path_for(u) for u in done.new_users}
        if options["json"]:
            self.stdout.write(json.dumps(_as_json(done, links), indent=2))
        elif not done.refused:
            self._tell(done, links, dry_run=dry_run)
        if done.refused:
            lines = (f"{file}: {f'line {n}: ' if n else ''}{text}" for n, text in done.refused)
            raise SystemExit("\n".join([*lines, "Nothing was imported."]))

    def _tell(self, done: Outcome, links: dict[str, str], *, dry_run: bool) -> None:
        for line, message in done.remarks:
            self.stdout.write(f"Line {line}: {message}")
        if done.unused:
            self.stdout.write(f"These columns are not imported: {', '.join(done.unused)}")
        counts = ", ".join(f"{count} {change}" for change, count in done.counts.items())
        self.stdout.write(f"{counts}.{' Nothing was stored.' * dry_run}")
        for username, link in links.items():
            self.stdout.write(f"{username} chooses a password at {link}")


def _as_json(done: Outcome, links: dict[str, str]) -> dict[str, object]:
    """A file with a refused line adds and changes nothing, and the counts say so."""
    counts = dict.fromkeys(done.counts, 0) if done.refused else done.counts
    return {
        **counts,
        "refused": [each._asdict() for each in done.refused],
        "remarks": [each._asdict() for each in done.remarks],
        "unused_columns": done.unused,
        "invitations": links,
    }
