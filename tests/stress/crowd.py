"""Many inspectors at once, as fast as the server lets them, while supervisors sign."""

import statistics
import tempfile
import time
from pathlib import Path

from tests.stress.books import check_books
from tests.support.servers import run_fillcheck
from tests.support.simulated_office import Office
from tests.support.site import Site, site_on
from tests.support.timing import Figures


def crowd(figures: Figures, engine: str, *, inspectors: int, drafts_each: int) -> None:
    with site_on(engine) as site:
        supervisors = max(2, inspectors // 10)
        stock = site.open(
            inspectors=inspectors,
            drafts_each=drafts_each,
            supervisors=supervisors,
            submitted=supervisors,
        )
        office, began = Office([node.port for node in site.nodes], stock), time.monotonic()
        with office.at_work() as people, tempfile.TemporaryDirectory() as folder:
            backup = site.command("backup", f"{folder}/backup")
            for person in people:
                person.join()
            weighing_seconds = time.monotonic() - began
            office.wait_until_all_is_signed()
            failed = backup.returncode or _restore_and_audit(site, Path(folder))
        figures.show("readings a second", len(office.saved) / weighing_seconds)
        figures.show("a reading's wait, median", statistics.median(office.seconds["save"]), "s")
        figures.show("a reading's wait, longest", max(office.seconds["save"]), "s")
        figures.show("requests cut or turned away", len(office.setbacks), at_most=0)
        figures.show("faults in a backup taken meanwhile", failed, at_most=0)
        check_books(site, office, figures)


def _restore_and_audit(site: Site, folder: Path) -> int:
    secret = {"FILLCHECK_SECRET_KEY": site.variables["FILLCHECK_SECRET_KEY"]}
    for command in (["restore", folder / "backup"], ["audit"]):
        done = run_fillcheck(*command, data=folder / "restored", env=secret)
        if done.returncode:
            print(done.stdout + done.stderr)
            return 1
    return 0
