"""Readings that wait in the browser: from an earlier release, another page or an old browser."""

import json

import pytest
from playwright.sync_api import expect

from inspections.models import Query
from inspections.views.bench import queue_name
from tests.browser.bench import (
    await_answered,
    await_bench,
    await_saved,
    open_bench,
    packs_cut_off,
    stored,
    type_readings,
)
from tests.inspections.making import enter, weighed
from tests.support.chromium import log_in

pytestmark = pytest.mark.browser

PACKS = ["1085.01", "1085.02", "1085.03"]


def left_by_release_1_0_0(page, inspection, readings):
    """The items are written as that release's outbox.js wrote them."""
    url = f"/inspections/{inspection.pk}/readings/gross/"
    for order, text in reversed(list(enumerate(readings))):
        item = {
            **{"queue": queue_name(inspection, "gross"), "url": url, "siftUrl": f"{url}sift/"},
            **{"name": "Shampoo, Gross", "key": f"11-22-33-{order}", "order": order, "time": 0},
            **{"user": str(inspection.inspector_id), "userName": "Example inspector"},
            **{"text": text, "source": "typed"},
        }
        name = f"fillcheck:reading:{item['key']}"
        page.evaluate(
            "([name, item]) => localStorage.setItem(name, item)", [name, json.dumps(item)]
        )


def test_what_release_1_0_0_left_waiting_is_taken_over(page, inspector):
    inspection = weighed(inspector, packs=0)
    enter(inspection, inspector, "gross", PACKS[0], key="11-22-33-0")  # its answer was lost
    page.goto("/login/")
    left_by_release_1_0_0(page, inspection, PACKS)

    open_bench(page, inspection, inspector)

    await_saved(page, 3)
    assert (stored(inspection), page.evaluate("localStorage.length")) == (PACKS, 0)


def test_a_conflict_keeps_the_value_on_screen_until_the_inspector_decides(page, inspector):
    inspection = weighed(inspector, packs=0)
    enter(inspection, inspector, "gross", PACKS[0], key="11-22-33-0")
    page.goto("/login/")
    left_by_release_1_0_0(page, inspection, PACKS[1:2])
    open_bench(page, inspection, inspector)
    expect(page.locator(".held")).to_contain_text("Another value has been saved")

    page.get_by_role("button", name="Send again").click()

    await_saved(page, 2)
    assert stored(inspection) == PACKS[:2]


def test_a_kept_page_knows_the_packs_that_another_page_has_sent(
    page, new_page, live_server, inspector
):
    page = new_page(live_server.url, service_workers="allow")
    inspection = weighed(inspector, packs=17)
    open_bench(page, inspection, inspector)
    expect(page.locator("html")).to_have_attribute("data-offline", "ready")
    with packs_cut_off(page.context):
        type_readings(page, PACKS)
        expect(page.locator("#waiting li")).to_have_count(3)
        open_bench(page, inspection, step="tare")
    await_answered(page)
    page.context.set_offline(True)
    page.context.route("**/inspections/**", lambda route: route.abort())  # for the worker too

    open_bench(page, inspection)

    expect(page.locator("#as-of")).to_contain_text("cannot be brought up to date")
    expect(page.locator("#next-position")).to_have_text("21")
    expect(page.locator("#rows tr")).to_have_count(20)


def test_a_discarded_query_is_answered_on_the_server(page, inspector):
    inspection = weighed(inspector)
    open_bench(page, inspection, inspector)
    type_readings(page, ["108.57"])

    page.get_by_role("button", name="Discard").click()

    expect(page.locator(".held")).to_have_count(0)
    await_answered(page)
    assert Query.objects.get().answer == "withdrawn"


def test_the_newest_functions_of_a_browser_are_not_needed(page, inspector):
    page.add_init_script("delete AbortSignal.timeout; delete Response.json")
    inspection = weighed(inspector, packs=0)
    open_bench(page, inspection, inspector)

    type_readings(page, PACKS)

    await_saved(page, 3)
    expect(page.locator("#saved")).to_contain_text("Saved as number 3")


@pytest.mark.parametrize(
    ("lack", "notice"),
    [
        ("delete IDBTransaction.prototype.durability", "#old-browser"),
        ("delete window.BroadcastChannel", "#old-browser"),
        ("indexedDB.open = () => { throw new Error() }", "#no-storage"),
    ],
)
def test_a_browser_that_cannot_keep_readings_is_told_first_and_saves_each_at_once(
    page, inspector, lack, notice
):
    page.add_init_script(lack)
    inspection = weighed(inspector, packs=0)
    log_in(page, inspector)
    left_by_release_1_0_0(page, inspection, PACKS[1:])
    page.goto(f"/inspections/{inspection.pk}/weighing/")
    expect(page.locator(notice)).to_be_visible()
    if notice == "#old-browser":
        expect(page.locator("#unsent")).to_contain_text(PACKS[2])

    with page.expect_navigation():
        type_readings(page, PACKS[:1])

    assert stored(inspection) == PACKS[:1]


def test_a_reading_that_cannot_be_stored_is_not_shown_as_waiting(page, inspector):
    inspection = weighed(inspector, packs=0)
    open_bench(page, inspection, inspector)
    page.evaluate("() => { IDBObjectStore.prototype.put = () => { throw new Error('full') } }")

    type_readings(page, PACKS[:1])

    expect(page.locator("#notices")).to_contain_text(f"{PACKS[0]} Not kept")
    expect(page.locator("#next-position")).to_have_text("1")
    await_bench(page)
