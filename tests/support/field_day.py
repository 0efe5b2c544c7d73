"""A real server, an inspector's device that can be killed, and the visits that are made on it."""

import json
import re
import shutil
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.bench import type_readings
from tests.browser.field import await_rows, check_balance, heading, sign, tap
from tests.support import PASSWORD
from tests.support.chromium import PATIENCE_MS
from tests.support.examples import ROOT
from tests.support.killable_browsers import Chromium, Link
from tests.support.nodes import wait_for
from tests.support.processes import in_child
from tests.support.site import SQLITE, site_on

PRODUCTS = 6
TARES = ["11.9", "12.1", "12.0", "12.0", "11.8", "12.2", "12.0", "12.1", "11.9", "12.0"]
STARTS_WITHIN_MS = 120_000  # Pyodide, on a busy machine


def make_stock():
    """Runs in a child process. Gives the barcodes of the known products, and a photo."""
    from accounts.models import Department
    from fillcheck.upgrades import migrate
    from tests.inspections.field_work import equip, gtin, known_product, picture
    from tests.instruments.registry import GUIDE_PYCNOMETER, make_instrument
    from tests.support.people import make_user
    from tests.support.routes import derived_certificate

    migrate()
    Department.objects.create(pk=1, name="Example Department", time_zone="Europe/Berlin")
    make_user("admin", "admin")
    inspector = make_user("inspector", "inspector")
    balance, _weights = equip(inspector, protocol="mt-sics")
    derived_certificate(inspector)
    make_instrument(inspector, "pycnometer", GUIDE_PYCNOMETER)
    for number in range(PRODUCTS):
        known_product(inspector, balance, number)
    return [gtin(number) for number in range(PRODUCTS)], picture().read()


@cache
def _stock():
    with site_on(SQLITE) as site:
        made = in_child(site.nodes[0].environment, make_stock)
        site.rows("PRAGMA wal_checkpoint(TRUNCATE)")
        return *made, (site.data / "fillcheck.sqlite3").read_bytes()


class Day:
    def __init__(self, site, browser_type, profile):
        self.site, self.browser_type, self.profile = site, browser_type, profile
        [self.server, *_] = site.nodes
        self.barcodes, self.photo, database = _stock()
        (site.data / "fillcheck.sqlite3").write_bytes(database)
        self.start_server()
        self.link = Link(f"http://127.0.0.1:{self.server.port}")
        self.browser, self.faults = None, []

    def start_server(self, fuse=None):
        self.server.start(fuse)
        self.server.wait_until_ready()

    def start_browser(self):
        self.browser = Chromium(self.profile, self.browser_type)
        self.page = self.browser.page
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.set_viewport_size({"width": 390, "height": 760})
        self.page.emulate_media(reduced_motion="reduce")  # or the pad glides under the pen
        self.page.on("pageerror", self.faults.append)
        self.page.on("console", lambda message: _is_fault(message) and self.faults.append(message))

    def log_in(self):
        self.start_browser()
        self.page.goto(f"{self.link.url}/login/")
        self._give_password()

    def _give_password(self):
        self.page.locator("[name=username]").fill("inspector")
        self.page.locator("[name=password]").fill(PASSWORD)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def open(self, url="/field/", *, until="field"):
        self.page.goto(url if url.startswith("http") else self.link.url + url)
        if "/login/" in self.page.url:  # a killed browser may not have written its cookies
            self._give_password()
        html = self.page.locator("html")
        expect(html).to_have_attribute(f"data-{until}", "ready", timeout=STARTS_WITHIN_MS)

    def kill_browser(self):
        """The inspector comes back to the screen that was open."""
        url = self.page.url
        self.browser.kill()
        self.start_browser()
        self.open(url)

    def await_copy(self, kit=""):
        ask = "async () => (await (await import('/static/js/equipping.js')).ownCopy())?.kit ?? 0"
        wait_for(lambda: str(self.page.evaluate(ask)).startswith(kit or "/"), "the device's copy")

    def stored(self):
        """How many rows the browser holds: of the copy, the journal and the outbox."""
        return self.page.evaluate("""async () => {
          const { answer, within } = await import("/static/js/storage.js");
          const names = ["device", "journal", "readings"];
          const count = (stores) => Promise.all(names.map((name) => answer(stores[name].count())));
          return within(names, count);
        }""")

    def upgrade(self, folder):
        """The server's next start is of a release that differs in one script."""
        shutil.copytree(ROOT / "static", folder / "static")
        for name in ("templates", "locale"):
            (folder / name).symlink_to(ROOT / name)
        with (folder / "static" / "js" / "field.js").open("a") as script:
            script.write("// A later release.\n")
        self.server.assets = folder

    def await_delivery(self):
        status = self.page.locator("#device[data-state=ready][data-count='0']")
        expect(status).to_be_visible(timeout=STARTS_WITHIN_MS)

    def rows(self, query):
        return self.site.rows(query)

    def records(self):
        """What was submitted, and what the traders were given."""
        reports = self.rows("SELECT record FROM inspections_submission ORDER BY id")[PRODUCTS:]
        handed_over = self.rows("SELECT content FROM inspections_visitrecord ORDER BY id")
        return [json.loads(text) for (text,) in (*reports, *handed_over)]


def _is_fault(message):
    return re.search("Content Security Policy|Traceback|PythonError", message.text)


@contextmanager
def field_day(browser_type):
    with (
        site_on(SQLITE) as site,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
    ):
        day = Day(site, browser_type, Path(profile))
        try:
            yield day
        finally:
            day.link.close()
            if day.browser:
                day.browser.kill()


def start_visit(page, trader, premises="A shop or warehouse"):
    heading(page, "New visit")
    page.get_by_label("Trader", exact=False).first.fill(trader)
    page.get_by_label("Place of the inspection").fill("Example Street 1")
    page.get_by_label(premises).click()
    if (balance := page.locator("[name=balance]")).is_visible():  # no earlier visit tells it
        balance.select_option(index=2)
    tap(page, "Start the visit")
    check_balance(page)
    heading(page, "First product")


def describe(page, name, nominal, batch):
    type_readings(page, [name])
    heading(page, "Product and test")
    page.get_by_label("Nominal quantity").fill(nominal)
    page.get_by_label("Packs in the batch").fill(batch)
    expect(page.locator("#plan")).to_contain_text("TNE")
    tap(page, "Start the test")
    heading(page, name)


def weigh(page, readings, already=0):
    type_readings(page, readings)
    await_rows(page, already + len(readings))


def go_on(page, step):
    page.locator("[data-next]").click()
    expect(page).to_have_url(re.compile(f"show={step}"))


def finish(page):
    tap(page, "Finish")
    check_balance(page, "1000.01")
    page.get_by_label("Name of the trader's representative").fill("Site manager")
    sign(page)
    tap(page, "Hand the record over")
    tap(page, "Submit for review")
    expect(page.get_by_text("Submitted. A supervisor")).to_be_visible()


def at_the_dairy(day, in_the_middle=lambda: None):
    """A new trader, with a solid that needs a second sample, a typo, a correction, and a liquid."""
    start_visit(day.page, "Example Dairy", "A packer's works")
    describe(day.page, "Butter", "250 g", "400")
    weigh(day.page, TARES)
    go_on(day.page, "weighing")
    weigh(day.page, [*(f"2{59 + 3 * (n % 5)}.{n % 7}" for n in range(12)), "252.0", "252.5"])
    in_the_middle()
    page = day.page
    await_rows(page, 14)
    type_readings(page, ["2640"])
    page.locator(".held input").fill("264.0")
    tap(page, "Send again")
    weigh(page, [f"26{4 + n % 2}.{n % 9}" for n in range(15)], already=15)
    expect(page.locator("#panel")).to_contain_text("second sample")
    weigh(page, [f"26{3 + n % 3}.{n % 5}" for n in range(30)], already=30)
    tap(page, "Change")
    page.get_by_label("Right value").fill("264.6")
    page.get_by_label("Reason").fill("Misread")
    tap(page, "Save the correction")
    tap(page, "Overview")
    heading(page, "Next product")

    describe(page, "Milk", "1 l", "400")
    weigh(page, TARES)
    go_on(page, "density")
    weigh(page, ["102.95", "102.96", "102.94"])
    page.locator("[name=temperature]").fill("20")
    page.keyboard.press("Enter")
    expect(page.locator("#stage[aria-busy]")).to_have_count(0)
    go_on(page, "weighing")
    weigh(page, [f"104{4 + n % 4}.{n % 9}" for n in range(30)])
    finish(page)


def at_the_supermarket(day, in_the_middle=lambda: None):
    """Six known products, of which the last is short and has a fault on its label."""
    start_visit(day.page, "Example Supermarket")
    for number, barcode in enumerate(day.barcodes):
        is_last = barcode == day.barcodes[-1]
        packs = [f"{507 if is_last else 514}.{number + n}" for n in range(5)]
        type_readings(day.page, [barcode, *packs])  # without waiting for any answer
        heading(day.page, f"Flour {number}")
        await_rows(day.page, 5)
        if number == 2:
            in_the_middle()
    page = day.page
    tap(page, "Label")
    page.get_by_label("At fault").first.click()
    photo = {"name": "label.jpg", "mimeType": "image/jpeg", "buffer": day.photo}
    page.locator("[name=figures-photo]").set_input_files(photo)
    tap(page, "Save: all the rest")
    expect(page.get_by_text("Saved, with a finding.")).to_be_visible()
    finish(page)
