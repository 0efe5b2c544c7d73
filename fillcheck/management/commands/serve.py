from typing import Any

from django.core.management import CommandParser

from common.commands import PlainCommand
from fillcheck import server
from fillcheck.upgrades import migrate


class Command(PlainCommand):
    help = "Bring the database up to date and serve this installation."

    def add_arguments(self, parser: CommandParser) -> None:
        server.add_arguments(parser)

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        migrate()
        server.run(host, port)
