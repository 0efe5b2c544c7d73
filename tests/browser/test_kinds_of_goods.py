from pathlib import Path

import pytest
from playwright.sync_api import expect

from inspections.worksheet import Worksheet
from tests.browser.bench import await_saved, open_bench
from tests.browser.test_serial import send, stream
from tests.inspections.test_kinds_of_goods import begun
from tests.support.chromium import log_in

pytestmark = pytest.mark.browser


def at_the_port(page, by, department, **port):
    work = begun(by, department, port, nominal="unequal", test="single-packs")
    work.imports("tare", ["8.00"] * 5)
    page.add_init_script(path=Path(__file__).with_name("simulated_port.js"))
    open_bench(page, work.inspection, by)
    page.get_by_role("button", name="Connect").click()
    page.wait_for_timeout(300)  # what comes at once after opening is taken for a line's tail
    return work, page.get_by_label("Weight on the label")


def test_unequal_packs_are_entered_by_keyboard_alone_and_with_the_balance(
    page, inspector, department
):
    work, label = at_the_port(page, inspector, department, protocol="sbi")

    label.focus()
    page.keyboard.type("80\n87,50\n412\n420.1\n")
    await_saved(page, 2)
    expect(page.locator("#rows")).to_contain_text("79.5000 g (-0.5000)")
    label.fill("500")
    send(page, "11.05.2026 09:00\r\nN     +   509.00 g  \r\n")
    await_saved(page, 3)

    sheet = Worksheet(work.inspection)
    assert sheet.values("label") == [80, 412, 500]
    assert list(map(float, sheet.values("gross"))) == [87.5, 420.1, 509]
    expect(label).to_be_focused()


def test_an_unstable_print_does_not_use_the_label_up(page, inspector, department):
    work, label = at_the_port(page, inspector, department, protocol="and")

    label.fill("412")
    send(page, "US,+00300.00  g\r\n")
    expect(page.locator("#notices li")).to_have_count(1)
    expect(label).to_have_value("412")
    send(page, "ST,+00420.10  g\r\n")
    await_saved(page, 1)

    assert Worksheet(work.inspection).values("label") == [412]


def test_a_stream_takes_the_label_that_was_entered_before_its_load(page, inspector, department):
    work, label = at_the_port(page, inspector, department, protocol="and", continuous=True)

    label.fill("412")
    label.press("Enter")
    send(page, *stream(("ST", 0), ("US", 300), ("ST", 420.1)))
    await_saved(page, 1)

    assert Worksheet(work.inspection).values("label") == [412]
    expect(label).to_be_focused()
    expect(label).to_be_empty()


def test_the_timer_tells_when_the_draining_is_over(page, inspector, department):
    work = begun(
        inspector, department, nominal="drained 250 g", test="destructive", batch_size="400"
    )
    work.imports("sieve", ["312.40"])
    page.clock.install()
    open_bench(page, work.inspection, inspector)

    page.get_by_role("button", name="Start the timer").click()
    page.clock.fast_forward(60_000)
    expect(page.locator("#timer")).not_to_contain_text("The time is up")
    page.clock.fast_forward(61_000)

    expect(page.locator("#timer")).to_contain_text("0:00 The time is up")


def test_the_form_shows_only_what_applies_to_the_goods_and_the_rules(page, inspector):
    log_in(page, inspector)
    page.goto("/inspections/new/")
    sample, mark = page.get_by_label("Packs in the sample"), page.get_by_label("bears the ℮ mark")
    expect(sample).to_be_hidden()
    expect(page.get_by_label("Category")).to_be_hidden()

    page.get_by_label("Nominal quantity").fill("20 bags")
    expect(page.locator("#plan")).to_contain_text("nothing on counted goods")
    expect(mark).to_be_hidden()

    page.get_by_label("Nominal quantity").fill("125 g")
    page.get_by_label("Rule set").select_option("ca-sfcr")
    expect(sample).to_be_visible()
    expect(page.locator("[name=category] option:not([hidden])")).to_have_count(2)
