"""People work on while workers are killed, the database restarts and the disk fills."""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tests.stress.books import check_books
from tests.stress.disk import small_disk
from tests.support.nodes import Fuse, Node
from tests.support.simulated_office import Office
from tests.support.site import POSTGRESQL, Site, site_on
from tests.support.timing import Figures

INSPECTORS = 4
SUPERVISORS = 2
PAUSE_SECONDS = 0.3
FIRST_TABLE = {"save": "inspections_reading", "sign": "accounts_storedfile"}
STATEMENTS = 7  # more than either transaction has left after its first insert


def kills(figures: Figures, engine: str, *, count: int) -> None:
    """Of four kills, two come from outside at any moment of a signing and of a save, and two
    from within their transactions."""
    chance = random.Random(count)
    with site_on(engine) as site, working(site, figures, rounds=count) as office:
        for number in range(count):
            node, what = site.nodes[number // 4 % len(site.nodes)], ("sign", "save")[number % 2]
            if number % 4 < 2:
                _restart_if_dead(node)
                _kill_during(what, node, office, chance)
            else:
                node.start(Fuse(FIRST_TABLE[what], number // 4 % STATEMENTS))
                office.wait_for(lambda n=node: not n.process.is_alive(), "a fuse")
                node.kill()
            if number % 4 == 3 or number == count - 1:
                _restart_if_dead(node)
                recovery(office, reports=SUPERVISORS)  # or a lone node would never finish one
        figures.show("workers killed", count)
        figures.show("saves cut off", office.tally()["save cut"], at_least=count // 4)
        figures.show("signings cut off", office.tally()["sign cut"], at_least=count // 4)


def restarts(figures: Figures, *, count: int) -> None:
    with site_on(POSTGRESQL) as site, working(site, figures, rounds=2 * count) as office:
        assert site.database
        slowest = 0.0
        for number in range(count):
            office.wait_for(lambda: _is_busy(office, "sign"), "a signing")
            site.database.stop("fast" if number % 2 else "immediate")  # the latter is a crash
            wait_until_told(office, "The database does not answer")
            site.database.start()
            slowest = max(slowest, recovery(office))
        figures.show("restarts", count)
        figures.show("answers that said why", office.tally()["The database does not answer"])
        figures.show("until the next reading and report, longest", slowest, "s")


def full_disk(figures: Figures, engine: str) -> None:
    with small_disk() as disk:
        if engine == POSTGRESQL and not disk.mounted:
            print("  not tried: this user may not mount a small disk")
            return
        with site_on(engine, data=disk.folder) as site:
            disk.take(site)
            with working(site, figures, rounds=6) as office:
                recovery(office)
                with disk.filled(site):
                    wait_until_told(office, "disk is full")
                    time.sleep(2)  # a signing runs into it too
                figures.show(f"answers that said why ({disk})", office.tally()["disk is full"])
                figures.show("until the next reading and report", recovery(office), "s")


@contextmanager
def working(site: Site, figures: Figures, *, rounds: int) -> Iterator[Office]:
    """With work enough for so many faults."""
    stock = site.open(
        inspectors=INSPECTORS,
        drafts_each=rounds + 4,
        supervisors=SUPERVISORS,
        submitted=3 * rounds + 10,
    )
    office = Office([node.port for node in site.nodes], stock, pause=PAUSE_SECONDS)
    with office.at_work():
        yield office
    check_books(site, office, figures)


def _restart_if_dead(node: Node) -> None:
    if not node.process.is_alive():
        node.start()
        node.wait_until_ready()


def _kill_during(what: str, node: Node, office: Office, chance: random.Random) -> None:
    office.wait_for(lambda: _is_busy(office, what, node.port), f"a request to {what}")
    time.sleep(chance.uniform(0, min(office.seconds[what], default=0.5)))
    node.kill()


def _is_busy(office: Office, what: str, port: int | None = None) -> bool:
    requests = list(office.under_way.values())
    return any(w == what and port in (p, None) for w, p in requests)


def wait_until_told(office: Office, explanation: str) -> None:
    enough = office.tally()[explanation] + INSPECTORS
    office.wait_for(lambda: office.tally()[explanation] >= enough, f"“{explanation}”")


def recovery(office: Office, reports: int = 1) -> float:
    """The seconds until a reading is saved and a report signed again, with nobody's help."""
    began, saved, signed = time.monotonic(), len(office.saved), len(office.signed)
    office.wait_for(
        lambda: len(office.saved) > saved and len(office.signed) >= signed + reports,
        "the service to recover",
    )
    return time.monotonic() - began
