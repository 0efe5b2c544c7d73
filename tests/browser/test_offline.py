"""Whole visits in Chromium while the server is stopped."""

import io
import json
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

import fillcheck
from tests.browser.bench import type_readings
from tests.browser.field import await_rows, heading, tap
from tests.support.chromium import assert_accessible, press
from tests.support.examples import EXAMPLES
from tests.support.field_day import (
    STARTS_WITHIN_MS,
    at_the_dairy,
    at_the_supermarket,
    field_day,
    finish,
    start_visit,
    weigh,
)
from tests.support.nodes import wait_for
from tests.support.pdf import pdf_text

pytestmark = [pytest.mark.browser, pytest.mark.system]

FULL = ["514.0", "515.0", "513.5", "514.5", "516.0"]
BY_CHANCE = ("packs_drawn", "drawn_on_device", "on_device", "basis")
CASE, MOMENT = r"\b[0-9A-Z]{5}-[0-9A-Z]{5}\b", r"\d\d:\d\d(:\d\d)?"


@pytest.fixture
def day(browser):
    with field_day(browser.browser_type) as day:
        day.log_in()
        yield day
        assert day.faults == []


@pytest.fixture
def equipped(day):
    day.open(until="offline")
    return day


def comparable(records):
    """Two visits have other references and times, and each its own draw and stroke of the pen."""
    for record in records:
        record["signature"] = bool(record.get("signature"))
        for name in BY_CHANCE:
            record.get("details", record).pop(name, None)
    return json.loads(re.sub(f"{CASE}|{MOMENT}", "", json.dumps(records)))


def closely(text):
    """Another library of mathematics may differ in a float's last digit."""
    return json.loads(text, parse_float=lambda digits: pytest.approx(float(digits), rel=1e-14))


def packs(day):
    query = (
        "SELECT value FROM inspections_reading JOIN inspections_inspection t "
        "ON t.id = inspection_id WHERE visit_id > 0 ORDER BY t.id, entry"
    )
    return [value for (value,) in day.rows(query)]


def screen(day, number, readings):
    type_readings(day.page, [day.barcodes[number]])
    heading(day.page, f"Flour {number}")
    weigh(day.page, readings)


def test_the_dairy_and_the_supermarket_end_as_they_do_online(day, browser):
    with field_day(browser.browser_type) as online:
        online.log_in()
        for visit in (at_the_dairy, at_the_supermarket):
            online.open()
            visit(online)
        assert online.rows("SELECT * FROM inspections_arrival") == []
        expected = online.records()

    day.await_copy()  # one login is enough, without the field page
    day.server.kill()
    for visit in (at_the_dairy, at_the_supermarket):
        day.open()
        visit(day, in_the_middle=day.kill_browser)
    day.start_server()
    day.await_delivery()

    records = day.records()
    assert [r["details"].get("drawn_on_device") for r in records[:3]] == [True, True, None]
    assert len(records) == 2 + 6 + 2
    for found, wanted in zip(comparable(records), comparable(expected), strict=True):
        assert found == wanted
    assert "No fault found" in day.site.command("audit").stdout


def test_every_example_gives_the_same_result_in_the_browser(equipped):
    equipped.server.kill()
    evaluate = "text => window.fillcheck.evaluate(text)"
    examples = sorted(EXAMPLES.rglob("*.json"))
    assert len(examples) >= 16
    for path in examples:
        found = equipped.page.evaluate(evaluate, path.read_text())
        assert found == closely(json.dumps(fillcheck.evaluate(path))), path.name
    parsed = equipped.page.evaluate(evaluate, json.loads(examples[0].read_text()))
    assert parsed["verdict"] == fillcheck.evaluate(examples[0])["verdict"]
    with pytest.raises(Exception, match="format"):
        equipped.page.evaluate(evaluate, "{}")


def test_a_visit_goes_on_while_the_network_comes_and_goes(equipped):
    day, page = equipped, equipped.page
    start_visit(page, "Example Shop")
    screen(day, 0, FULL[:2])
    day.link.up = False
    weigh(page, FULL[2:4], already=2)
    expect(page.locator("#device")).to_contain_text("Working without a network")
    assert_accessible(page)
    tap(page, "Import from a spreadsheet")
    expect(page.locator("#notices")).to_contain_text("That page needs the server")
    page.context.clear_cookies()  # the login has expired meanwhile
    day.link.up = True
    day.await_delivery()
    assert packs(day) == FULL[:4]

    page.locator("#reading").focus()
    weigh(page, FULL[4:], already=4)
    expect(page.get_by_text("This device works on")).to_be_visible()
    day.link.up = False
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator("#rows tr")).to_have_count(5, timeout=STARTS_WITHIN_MS)
    type_readings(other, ["514.7"])
    await_rows(other, 6)
    other.close()
    finish(page)
    tap(page, "Visit record")
    expect(page.get_by_role("button", name="Print, or save")).to_be_visible()
    assert_accessible(page)
    printed = pdf_text(page.pdf())
    assert "Packs: 6" in printed and "Site manager" in printed and "Print, or save" not in printed

    day.open("/instruments/7/")
    heading(page, "New visit")
    expect(page.locator("#notices")).to_contain_text("That page needs the server")
    day.link.up = True
    page.goto(f"{day.link.url}/login/")  # any page delivers
    expect_state(day, "submitted")
    assert packs(day) == [*FULL, "514.7"]


def expect_state(day, state):
    wait_for(lambda: day.rows("SELECT state FROM inspections_visit") == [(state,)], state)


def test_a_derived_formula_and_a_huge_photo_go_as_on_the_server(equipped):
    day, page = equipped, equipped.page
    day.server.kill()
    start_visit(page, "Example Shop")
    tap(page, "Trader and instruments")
    page.locator("[name=balance]").select_option(index=1)
    tap(page, "Save")
    heading(page, "Balance check")
    tap(page, "Overview")
    heading(page, "First product")
    screen(day, 0, FULL[:2])
    tap(page, "Overview")
    tap(page, "Add a photo")
    Image.new("L", (9000, 7200)).save(huge := io.BytesIO(), "jpeg")
    for content, refusal in ((huge.getvalue(), "64 megapixels"), (b"Text", "not a whole JPEG")):
        photo = {"name": "shelf.jpg", "mimeType": "image/jpeg", "buffer": content}
        page.locator("[name=file]").set_input_files(photo)
        tap(page, "Save")
        expect(page.locator("#stage")).to_contain_text(refusal)
    day.start_server()
    day.await_delivery()
    assert day.rows("SELECT count(DISTINCT certificate_id) FROM inspections_instrumentuse") == [
        (2,)
    ]
    assert packs(day) == FULL[:2]


def test_an_old_copy_starts_no_visit_and_logging_out_clears_the_device(equipped):
    day, page = equipped, equipped.page
    assert page.context.new_cdp_session(page).send("Page.getInstallabilityErrors") == {
        "installabilityErrors": []
    }
    day.link.up = False
    start_visit(page, "Example Shop")
    page.workers[0].evaluate("() => { const now = Date.now; Date.now = () => now() + 8 * 864e5 }")
    screen(day, 0, FULL[:1])  # a visit that is under way goes on
    page.evaluate("history.pushState(null, '', '/field/'); dispatchEvent(new Event('popstate'))")
    heading(page, "New visit")
    page.get_by_label("Trader", exact=False).first.fill("Another Market")
    tap(page, "Start the visit")
    expect(page.locator("#notices")).to_contain_text("more than 7 days old")

    page.context.route(
        "**/field/deliveries/", lambda route: route.abort() if held else route.continue_()
    )
    held, day.link.up = True, True
    page.goto(day.link.url)
    tap(page, "Log out")
    expect(page.get_by_text("You are still logged in")).to_be_visible()
    held = False
    wait_for(lambda: page.wait_for_timeout(100) or packs(day) == FULL[:1], "the delivery")
    page.wait_for_timeout(500)
    press(page, "Log out")
    assert day.stored() == [0, 0, 0]
    day.link.up = False
    page.goto(f"{day.link.url}/field/")
    expect(page.locator("h1")).to_have_text("No connection")


def test_an_upgrade_reaches_a_device_whole_or_not_at_all(equipped, tmp_path):
    day, page = equipped, equipped.page
    kit_of = "document.querySelector('#field')?.dataset.kit"
    old = page.evaluate(kit_of)
    day.server.kill()
    start_visit(page, "Example Shop")
    screen(day, 0, FULL[:2])

    day.upgrade(tmp_path)
    page.context.route("**/program.zip", lambda route: route.abort() if cut else route.continue_())
    cut = True
    day.start_server()
    page.wait_for_function(
        f"old => ({kit_of} ?? old) !== old", arg=old
    )  # the page loads itself anew
    new = page.evaluate(kit_of)
    await_rows(page, 2)
    day.link.up = False
    tap(page, "Overview")
    page.wait_for_function(f"old => {kit_of} === old", arg=old)
    expect(page.locator("h1")).to_have_text("Next product", timeout=STARTS_WITHIN_MS)
    screen(day, 1, FULL[2:3])

    cut, day.link.up = False, True
    page.wait_for_function(f"old => ({kit_of} ?? old) !== old", arg=old)
    day.await_copy(new)
    day.link.up = False
    day.open(page.url)
    assert page.evaluate(kit_of) == new and packs(day) == FULL[:3]
    await_rows(page, 1)
    assert [name for name in page.evaluate("caches.keys()") if "/kit/" in name] == [new]
