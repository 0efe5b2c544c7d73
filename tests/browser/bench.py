"""Working at the bench, as the browser tests do."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support.chromium import log_in

PACKS_URL = "**/readings/gross/"


def open_bench(page, inspection, user=None, step="weighing"):
    if user:
        log_in(page, user)
    page.goto(f"/inspections/{inspection.pk}/{step}/")
    await_bench(page)


def await_bench(page):
    expect(page.locator("html")).to_have_attribute("data-bench", "ready")
    expect(page.locator("#label, #reading").first).to_be_focused()


def type_readings(page, readings):
    """By keyboard alone, without waiting for any of them to be saved."""
    for reading in readings:
        page.keyboard.insert_text(reading)
        page.keyboard.press("Enter")


def await_saved(page, count):
    expect(page.locator("#rows tr")).to_have_count(count, timeout=120_000)
    expect(page.locator("#waiting li")).to_have_count(0)


def await_answered(page):
    """On any page: each reading has been saved, or is held with the server's reason."""
    outbox = page.evaluate_handle("import('/static/js/outbox.js')")
    page.evaluate("outbox => outbox.ready", outbox)
    page.wait_for_function("outbox => outbox.unsent().every((item) => item.held)", arg=outbox)


@contextmanager
def packs_cut_off(context):
    """No pack reaches the server meanwhile. The route stays afterwards: a request that starts
    while a route is being removed may hang (Playwright issue 41802) or pass without events."""
    cut_off = True
    context.route(PACKS_URL, lambda route: route.abort() if cut_off else route.continue_())
    yield
    cut_off = False


def go_on(page):
    """Enter in the empty field leads to the next step's button, and Enter again follows it."""
    page.locator("#reading").press("Enter")
    expect(page.locator("[data-next]")).to_be_focused()
    with page.expect_navigation():
        page.keyboard.press("Enter")


def stored(inspection, kind="gross"):
    from inspections.worksheet import Worksheet  # the benchmarks use the rest without Django

    return [str(value) for value in Worksheet(inspection).values(kind)]
