"""Working on the field page, as the browser tests do."""

from playwright.sync_api import expect

from tests.browser.bench import type_readings
from tests.support.chromium import log_in

PHONE = {"viewport": {"width": 390, "height": 760}, "has_touch": True, "reduced_motion": "reduce"}


def open_field(page, user, url="/field/"):
    log_in(page, user)
    page.goto(url)
    expect(page.locator("html")).to_have_attribute("data-field", "ready")


def heading(page, text):
    expect(page.locator("h1")).to_contain_text(text)
    expect(page.locator("#stage[aria-busy]")).to_have_count(0)


def tap(page, name):
    button, link = (page.get_by_role(role, name=name) for role in ("button", "link"))
    button.or_(link).first.click()


def check_balance(page, reading="1000.00"):
    expect(page.get_by_label("The balance reads")).to_be_focused()
    type_readings(page, [reading])


def await_rows(page, count):
    expect(page.locator("#rows tr")).to_have_count(count)
    expect(page.locator("#waiting li")).to_have_count(0)


def sign(page):
    pad = page.locator(".signature-pad svg")
    pad.evaluate("pad => pad.scrollIntoView({ block: 'center' })")
    box = pad.bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + 80)
    page.mouse.down()
    for step in range(1, 9):
        page.mouse.move(box["x"] + 30 + 30 * step, box["y"] + 50 + 40 * (step % 2))
    page.mouse.up()
