from pathlib import Path

import pytest
from playwright.sync_api import expect

from inspections.models import Report
from tests.inspections.making import submitted
from tests.support.chromium import assert_accessible, log_in, press
from tests.support.people import PASSWORD
from tests.support.signers import full_queue

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("unhurried")]


def approve_all(page, count):
    press(page, "Product 1,")
    for _ in range(count):
        press(page, "Approve and go on")


def confirm(page):
    page.get_by_label("Your password").press_sequentially(PASSWORD)
    press(page, "Sign the reports")


def hand_in(inspector, count):
    for number in range(1, count + 1):
        submitted(inspector, "screening", product_name=f"Product {number}")


def test_twenty_reports_take_22_clicks_and_one_password(page, inspector, supervisor):
    hand_in(inspector, 20)
    log_in(page, supervisor)
    page.add_init_script(path=Path(__file__).with_name("count_actions.js"))
    page.reload()

    approve_all(page, 20)
    assert_accessible(page)
    with full_queue():
        confirm(page)
        expect(page.get_by_role("status")).to_contain_text("Done: 0 of 20. Others are signing")
        assert_accessible(page)
    page.wait_for_function("() => document.querySelector('progress').value > 0")
    expect(page.get_by_text("Signed: ")).to_be_visible(timeout=300_000)

    assert int(page.evaluate("sessionStorage.actions")) == 22 + 1
    signed = Report.objects.order_by("sequence").values_list("sequence", "inspection__product_name")
    assert list(signed) == [(number, f"Product {number}") for number in range(1, 21)]
    assert_accessible(page)


def test_an_interrupted_signing_goes_on_without_a_second_password(page, inspector, supervisor):
    hand_in(inspector, 1)
    log_in(page, supervisor)
    approve_all(page, 1)
    with full_queue():
        confirm(page)
        page.context.set_offline(True)
        expect(page.get_by_role("alert")).to_contain_text("interrupted")
    page.context.set_offline(False)

    press(page, "Go on signing")

    expect(page.get_by_text(f"Signed: {Report.objects.get().number}.")).to_be_visible()


def test_it_works_without_javascript(page, new_page, live_server, inspector, supervisor):
    hand_in(inspector, 2)
    plain = new_page(live_server.url, java_script_enabled=False)
    log_in(plain, supervisor)
    approve_all(plain, 2)
    with full_queue():
        confirm(plain)

    press(plain, "Go on signing")

    assert Report.objects.count() == 2
