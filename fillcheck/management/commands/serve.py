import math
import threading
from contextlib import closing
from typing import Any

from django.core.management import CommandParser
from django.db import connection

from common.commands import PlainCommand
from fillcheck import server
from fillcheck.upgrades import migrate
from inspections.services.reassessments import catch_up, is_behind


class Command(PlainCommand):
    help = "Bring the database up to date and serve this installation."

    def add_arguments(self, parser: CommandParser) -> None:
        server.add_arguments(parser)

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        migrate()
        if is_behind():  # after an upgrade; nobody waits for it
            threading.Thread(target=_judge_again, daemon=True).start()
        server.run(host, port)


def _judge_again() -> None:
    with closing(connection):
        catch_up(seconds=math.inf)
