import sys
from typing import Any

from accounts import audit
from common.commands import PlainCommand
from fillcheck.command_faults import database_faults_in_one_line
from fillcheck.snapshot import snapshot
from fillcheck.upgrades import require_current
from inspections.integrity import faults
from inspections.models import Report


class Command(PlainCommand):
    help = (
        "Check the audit trail, the stored reports, files and readings. It changes nothing, and "
        "prints one line for each fault."
    )

    def handle(self, **options: Any) -> None:
        sound = True
        with database_faults_in_one_line(), snapshot():
            require_current()
            for fault in faults():
                self.stdout.write(str(fault))
                sound = False
            if not sound:
                sys.exit(1)
            (entries, head), reports = audit.head(), Report.objects.count()
        self.stdout.write(f"No fault found. Audit entries: {entries}. Signed reports: {reports}.")
        self.stdout.write(f"Head of the trail: {entries}:{head}")
