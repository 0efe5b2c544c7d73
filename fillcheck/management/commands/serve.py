import threading
from contextlib import closing
from typing import Any

from django.core.management import CommandParser
from django.db import connection

from common.commands import PlainCommand
from fillcheck import server
from fillcheck.upgrades import migrate
from inspections.services.reassessments import compare_reports, still_to_compare


class Command(PlainCommand):
    help = "Bring the database up to date and serve this installation."

    def add_arguments(self, parser: CommandParser) -> None:
        server.add_arguments(parser)

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        migrate()
        if still_to_compare():  # after an upgrade; nobody waits for it
            threading.Thread(target=_compare_reports, daemon=True).start()
        server.run(host, port)


def _compare_reports() -> None:
    with closing(connection):
        compare_reports()
