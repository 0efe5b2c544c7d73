"""A day without a network, in Chromium against a real server on loopback."""

import json
import statistics
import time

from playwright.sync_api import expect, sync_playwright

from tests.browser.bench import type_readings
from tests.browser.field import await_rows, heading, tap
from tests.support.chromium import PATIENCE_MS
from tests.support.field_day import TARES, describe, field_day, finish, go_on, start_visit, weigh
from tests.support.timing import Figures

VISITS, PRODUCTS, PACKS = 10, 5, 20
ROUNDS = 5
TIMED = 10  # packs, up to pack 160
LARGE_BATCH = [*(str(1020 + 3 * (n % 9)) for n in range(20)), *["992"] * 4]
LARGE_BATCH += [str(1020 + 3 * (n % 9)) for n in range(136)]

FROM_ENTER_TO_RESULT = """text => new Promise((resolve) => {
  const field = document.getElementById("reading");
  const drawn = () => resolve(performance.now() - start);
  document.getElementById("panel").addEventListener("drawn", drawn, { once: true });
  field.value = text;
  const start = performance.now();
  field.form.requestSubmit();
})"""


def at_pack_160(day, product: str) -> list[float]:
    day.open()
    page = day.page
    start_visit(page, "Example Mills", "A packer's works")
    describe(page, product, "1 kg", "5000")
    weigh(page, TARES)
    go_on(page, "weighing")
    weigh(page, LARGE_BATCH[:-TIMED])
    times = []
    for text in LARGE_BATCH[-TIMED:]:
        page.wait_for_timeout(300)
        times.append(page.evaluate(FROM_ENTER_TO_RESULT, text))
    await_rows(page, 160)
    return times


def seconds_to(work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def screen_for_a_day(day, visits: int) -> None:
    for number in range(visits):
        page = day.page
        tap(page, "New visit") if number else day.open()
        start_visit(page, "Example Shop")
        for product, barcode in enumerate(day.barcodes[:PRODUCTS]):
            type_readings(page, [barcode, *(f"51{4 + n % 3}.{n % 7}" for n in range(PACKS))])
            heading(page, f"Flour {product}")
            await_rows(page, PACKS)
        tap(page, "Overview")
        tap(page, "Add a photo")
        photo = {"name": "shelf.jpg", "mimeType": "image/jpeg", "buffer": day.photo}
        page.locator("[name=file]").set_input_files(photo)
        tap(page, "Save")
        heading(page, "Next product")
        finish(page)


def arrival_seconds(day) -> float:
    day.link.up = True
    return seconds_to(day.await_delivery)


def worker_megabytes(day) -> float:
    """WebAssembly's memory never shrinks. Python's files and the database lie outside it."""
    browser = day.page.context.browser.new_browser_cdp_session()
    targets = browser.send("Target.getTargets")["targetInfos"]
    [worker] = (each for each in targets if each["url"].endswith("device-worker.js"))
    attached = browser.send("Target.attachToTarget", {"targetId": worker["targetId"]})
    answers = []
    browser.on("Target.receivedMessageFromTarget", lambda got: answers.append(got["message"]))
    for number, method in enumerate(("HeapProfiler.collectGarbage", "Runtime.getHeapUsage")):
        message = json.dumps({"id": number, "method": method})
        browser.send("Target.sendMessageToTarget", attached | {"message": message})
        while len(answers) <= number:
            day.page.wait_for_timeout(50)
    heap = json.loads(answers[-1])["result"]
    wasm = day.page.workers[0].evaluate("async () => (await import('./python.js')).memoryBytes()")
    return (heap["usedSize"] + heap["backingStorageSize"] + wasm) / 1e6


def main() -> None:
    expect.set_options(timeout=4 * PATIENCE_MS)
    figures = Figures("Without a network (Chromium, by the clock)")
    with sync_playwright() as playwright, field_day(playwright.chromium) as day:
        day.log_in()
        day.await_copy()
        figures.show(
            "All that is downloaded up to the first copy", day.link.received / 1e6, "MB", at_most=12
        )
        day.link.up = False
        figures.show("A usable page, cold: nothing is compiled yet", seconds_to(day.open), "s")
        day.open(until="offline")
        warm = statistics.median(seconds_to(day.open) for _ in range(ROUNDS))
        figures.show("A usable page, warm", warm, "s")
        day.link.up = True
        figures.show("A usable page, with a network", seconds_to(day.open), "s")

        day.open(until="offline")
        online = statistics.median(at_pack_160(day, "Sugar"))
        day.link.up = False
        offline = statistics.median(at_pack_160(day, "Salt"))
        figures.show("From Enter to the result at packs 151 to 160, online", online, "ms")
        figures.show("... and on the device", offline, "ms")
        figures.show("... as a multiple", offline / online, at_most=2)
        arrival_seconds(day)

        seconds = {}
        for visits in (2, VISITS):
            day.open(until="offline")
            day.link.up = False
            screen_for_a_day(day, visits)
            if visits == VISITS:
                figures.show(
                    "The worker after a day's work", worker_megabytes(day), "MB", at_most=200
                )
                figures.show("A usable page after that day", seconds_to(day.open), "s")
            seconds[visits] = arrival_seconds(day)
        assert day.rows("SELECT DISTINCT state FROM inspections_arrival") == [("applied",)]
        readings = VISITS * PRODUCTS * PACKS
        figures.show(
            f"{VISITS} visits with {readings} readings arrive in", seconds[VISITS], "s", at_most=60
        )
        growth = seconds[VISITS] / seconds[2] / (VISITS / 2)
        figures.show("... each visit, as a multiple of one among two", growth, at_most=1.2)
    figures.finish()


if __name__ == "__main__":
    main()
