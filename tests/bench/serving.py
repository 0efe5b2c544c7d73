"""Signing, memory and readings a second, on real servers."""

import re
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit

from tests.support.processes import in_child
from tests.support.servers import Server, serving
from tests.support.simulated_office import Office
from tests.support.site import POSTGRESQL, SQLITE, Site, site_on
from tests.support.stock import Stock
from tests.support.timing import Figures, best_seconds

REPORTS = 200
INSPECTORS = 12
ROUNDS = 3


def signing(figures: Figures) -> None:
    with site_on(SQLITE) as site:
        alone, signed = in_child(site.nodes[0].environment, _signing_seconds)
    figures.show("WeasyPrint alone, the report's HTML to PDF/A-3", alone, "s")
    figures.show("the signed report, from the database into it", signed, "s")
    figures.show("signed report ÷ WeasyPrint alone", signed / alone, "×", at_most=1.5)


def _signing_seconds() -> tuple[float, float]:
    """Both with their style sheets and fonts loaded, and by turns, so that both meet one load."""
    from django.db import transaction

    from accounts.models import Department
    from budgets.report import pdf, typesetter
    from fillcheck.upgrades import migrate
    from tests.inspections.making import approve, signed, submitted
    from tests.support.people import make_user

    migrate()
    Department.objects.create(pk=1, name="Example Department")
    inspector, supervisor = (make_user(role, role) for role in ("inspector", "supervisor"))
    with mock.patch.object(pdf, "typeset", wraps=pdf.typeset) as typeset:
        signed(inspector, supervisor)
    html, inspection = typeset.call_args.args[0], submitted(inspector)
    weasyprint, fonts, sheets, _fetcher = typesetter._workshop()

    def alone() -> None:
        document = weasyprint.HTML(string=html)
        document.write_pdf(font_config=fonts, stylesheets=sheets, pdf_variant="pdf/a-3b")

    def sign() -> None:
        with transaction.atomic():
            approve(inspection, supervisor)
            transaction.set_rollback(True)

    times = [[best_seconds(work, rounds=2) for work in (alone, sign)] for _ in range(ROUNDS)]
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


def waiting(figures: Figures) -> None:
    """One inspector at five readings a second, on the node that signs one report after another."""
    with site_on(SQLITE) as site:
        stock = site.fill(inspectors=2, drafts_each=2, supervisors=1, submitted=60)
        with _servers(site, 1) as servers:
            first, *others = stock.submitted
            _sign_all(servers, replace(stock, drafts={}, submitted=[first]))  # loads the libraries
            calm, busy = (
                Office(_ports(servers), replace(stock, drafts={s: d}, submitted=others), pause=0.2)
                for s, d in stock.drafts.items()
            )
            _weigh_all(calm, signing=False)
            _weigh_all(busy, signing=True)
    figures.show("a signing over HTTP, with its password", min(busy.seconds["sign"]), "s")
    for name, office, limit in (("nobody signs", calm, None), ("signing goes on", busy, 100)):
        waits = statistics.quantiles(office.seconds["save"], n=20)
        figures.show(f"a reading while {name}, median", 1000 * waits[9], "ms")
        figures.show(f"a reading while {name}, 19 in 20", 1000 * waits[18], "ms", at_most=limit)


def memory(figures: Figures) -> None:
    with site_on(SQLITE) as site:
        stock = site.fill(inspectors=0, drafts_each=0, supervisors=2, submitted=REPORTS)
        with _servers(site, 1) as servers:
            for done, count in ((0, 20), (20, REPORTS)):
                _sign_all(servers, replace(stock, submitted=stock.submitted[done:count]))
                now = _megabytes(servers[0], "VmRSS")
                figures.show(f"a worker after {count} reports", now, "MB", at_most=300)
            figures.show("its peak", _megabytes(servers[0], "VmHWM"), "MB", at_most=300)


def readings(figures: Figures) -> None:
    """Inspectors who never pause. They share the processors with the servers and the database."""
    for engine, nodes in ((SQLITE, 1), (POSTGRESQL, 1), (POSTGRESQL, 2)):
        with site_on(engine) as site:
            stock = site.fill(inspectors=INSPECTORS, drafts_each=ROUNDS, supervisors=0, submitted=0)
            with _servers(site, nodes) as servers:
                rate = max(map(partial(_readings_a_second, servers, stock), range(ROUNDS)))
        figures.show(f"readings a second, {engine}, nodes: {nodes}", rate)


def _readings_a_second(servers: list[Server], stock: Stock, turn: int) -> float:
    drafts = {session: [each[turn]] for session, each in stock.drafts.items()}
    office, began = Office(_ports(servers), replace(stock, drafts=drafts)), time.monotonic()
    _weigh_all(office, signing=False)
    return len(office.saved) / (time.monotonic() - began)


def chain(figures: Figures) -> None:
    """Every change waits its turn for the audit chain, however many nodes there are."""
    with site_on(POSTGRESQL) as site:
        stock = site.fill(inspectors=0, drafts_each=0, supervisors=0, submitted=0)
        seconds = in_child(site.nodes[0].environment, _chain_seconds, stock.common)
    figures.show("a reading holds the audit chain, commit included", 1000 * seconds, "ms")


def _chain_seconds(inspection_id: int) -> float:
    from inspections.services.locking import locked, log

    times = []
    for _ in range(200):
        with locked(inspection_id) as inspection:
            by, began = inspection.inspector, time.perf_counter()
            log(inspection, by=by, action="Timed", after={"kind": "gross", "value": "498.5"})
        times.append(time.perf_counter() - began)
    return statistics.median(times)


@contextmanager
def _servers(site: Site, count: int) -> Iterator[list[Server]]:
    """Started as a department starts them, so that their memory is all their own."""
    with ExitStack() as stack:
        servers = [
            stack.enter_context(serving(data=site.data, env=site.variables)) for _ in range(count)
        ]
        try:
            yield servers
        except SystemExit:
            print(*(server.output[-3000:] for server in servers), sep="\n")
            raise


def _ports(servers: list[Server]) -> list[int]:
    return [urlsplit(server.url).port for server in servers]


def _weigh_all(office: Office, *, signing: bool) -> None:
    with office.at_work(signing=signing) as inspectors:
        for inspector in inspectors:
            inspector.join()
    _require_no_trouble(office)


def _sign_all(servers: list[Server], stock: Stock) -> None:
    office = Office(_ports(servers), stock)
    with office.at_work():
        office.wait_until_all_is_signed()
    _require_no_trouble(office)


def _require_no_trouble(office: Office) -> None:
    if trouble := office.problems + office.setbacks:
        sys.exit(f"Nothing was measured: {trouble[0]}")


def _megabytes(server: Server, name: str) -> float:
    """Of the server and its typesetting process together."""
    pid = server.process.pid
    children = " ".join(file.read_text() for file in Path(f"/proc/{pid}/task").glob("*/children"))
    status = "".join(Path(f"/proc/{each}/status").read_text() for each in [pid, *children.split()])
    return sum(map(int, re.findall(rf"{name}:\s+(\d+) kB", status))) * 1024 / 1e6


def main(word: str = "") -> None:
    figures = Figures("Serving")
    for measure in (signing, waiting, readings, chain, memory):
        if word in measure.__name__:
            measure(figures)
    figures.finish()


if __name__ == "__main__":
    main(*sys.argv[1:])
