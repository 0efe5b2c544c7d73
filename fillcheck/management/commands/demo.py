import threading
import time
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from accounts.users import has_admin
from common.commands import PlainCommand
from fillcheck import installation, server
from fillcheck.demo.department import PASSWORD, STAFF, found_department
from fillcheck.demo.year import SECONDS_BEFORE_SERVING, Year
from fillcheck.upgrades import migrate


class Command(PlainCommand):
    help = "Serve an example department, whose data lives apart from any real one."

    def add_arguments(self, parser: CommandParser) -> None:
        server.add_arguments(parser)

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Start it as `fillcheck demo`, which keeps it from real data.")
        migrate()
        server.run(host, port, prepare=self.prepare)

    def prepare(self, address: str) -> list[str]:
        deadline = time.monotonic() + SECONDS_BEFORE_SERVING
        if not has_admin():
            self.stdout.write("Making the example department …")
            self.stdout.flush()
            found_department()
        year = Year(address)
        year.make_this_week()
        notes = [
            f"Log in as {', '.join(STAFF)} or admin. The password is {PASSWORD}",
            f"To start afresh, delete {installation.data_folder()}",
        ]
        if not year.make_the_rest(deadline=deadline):
            notes.append("The rest of its year of reports is being signed in the next minutes.")
            threading.Thread(target=year.make_the_rest, daemon=True).start()
        return notes
