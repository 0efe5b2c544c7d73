"""An inspector works on while the network is cut, and the browser and the server are killed."""

import random
from collections import Counter

from playwright.sync_api import expect, sync_playwright

from tests.browser.bench import type_readings
from tests.browser.field import await_rows, heading, tap
from tests.support.chromium import PATIENCE_MS
from tests.support.field_day import field_day, finish, start_visit
from tests.support.nodes import Fuse
from tests.support.timing import Figures

FAULTS = ("network", "network", "browser", "server", "server, within a delivery")
PACKS_AT_ONCE = 3
ROUNDS_A_PRODUCT, PRODUCTS_A_VISIT = 2, 5


def without_a_network(figures: Figures, *, count: int) -> None:
    """Each fault comes up to 120 ms after a burst of readings, while they are on their way."""
    chance, typed, made = random.Random(count), [], Counter[str]()
    expect.set_options(timeout=4 * PATIENCE_MS)
    with sync_playwright() as playwright, field_day(playwright.chromium) as day:
        day.log_in()
        day.open(until="offline")
        for number in range(count):
            products, round_ = divmod(number, ROUNDS_A_PRODUCT)
            if not round_:
                _next_product(day, products)
            packs = [f"{514 + n}.{chance.randrange(100):02}" for n in range(PACKS_AT_ONCE)]
            day.page.locator("#reading").focus()
            type_readings(day.page, packs)
            typed += packs
            _await_stored(day.page)
            day.page.wait_for_timeout(chance.uniform(0, 120))
            made[fault := chance.choice(FAULTS)] += 1
            _strike(day, fault, chance)
            await_rows(day.page, PACKS_AT_ONCE * (round_ + 1))
            if chance.random() < 0.6:
                _mend(day)
        finish(day.page)
        day.server.kill()  # its fuse may not have burnt yet
        _mend(day)
        day.await_delivery()
        _check(figures, day, typed, visits=products // PRODUCTS_A_VISIT + 1)
    for fault, times in sorted(made.items()):
        figures.show(f"faults: {fault}", times)


def _next_product(day, number: int) -> None:
    page, product = day.page, number % PRODUCTS_A_VISIT
    if not product:
        if number:
            finish(page)
            tap(page, "New visit")
        start_visit(page, "Example Shop")
    type_readings(page, [day.barcodes[product]])
    heading(page, f"Flour {product}")


def _await_stored(page) -> None:
    """A reading counts as entered once the page shows it, which it does when it is on the disk."""
    script = "new URL('outbox.js', document.querySelector('[src$=\"/field.js\"]').src)"
    outbox = page.evaluate_handle(f"import({script})")
    page.wait_for_function("outbox => outbox.isStored()", arg=outbox, polling=2)


def _strike(day, fault: str, chance: random.Random) -> None:
    if fault == "network":
        day.link.up = False
    elif fault == "browser":
        day.kill_browser()
    else:
        day.server.kill()
    if fault == "server, within a delivery":
        day.link.up = True
        table = chance.choice(("inspections_arrival", "inspections_reading"))
        day.server.start(Fuse(table, chance.randrange(8)))


def _mend(day) -> None:
    day.link.up = True
    if not day.server.process.is_alive():
        day.server.start()


def _check(figures: Figures, day, typed: list[str], *, visits: int) -> None:
    stored = [
        value
        for (value,) in day.rows(
            "SELECT value FROM inspections_reading JOIN inspections_inspection t "
            "ON t.id = inspection_id WHERE visit_id > 0 ORDER BY t.id, entry"
        )
    ]
    [(arrived, unapplied)] = day.rows(
        "SELECT count(*), count(*) FILTER (WHERE state <> 'applied') FROM inspections_arrival"
    )
    [(submitted,)] = day.rows("SELECT count(*) FROM inspections_visit WHERE state = 'submitted'")
    [(differed,)] = day.rows(
        "SELECT count(*) FROM accounts_auditentry WHERE action LIKE 'device.%'"
    )
    figures.show("readings typed", len(typed))
    figures.show("actions that came from the device", arrived, at_least=1)
    figures.show("readings lost", (Counter(typed) - Counter(stored)).total(), at_most=0)
    figures.show("readings doubled", (Counter(stored) - Counter(typed)).total(), at_most=0)
    figures.show(
        "readings out of order", sum(a != b for a, b in zip(typed, stored, strict=False)), at_most=0
    )
    figures.show("actions kept, or results that differed", unapplied + differed, at_most=0)
    figures.show("visits missing or doubled", abs(submitted - visits), at_most=0)
    figures.show("errors in the page", len(day.faults), at_most=0)
    figures.show("faults that the audit finds", day.site.command("audit").returncode, at_most=0)
