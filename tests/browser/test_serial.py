from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.bench import (
    await_answered,
    await_saved,
    open_bench,
    packs_cut_off,
    stored,
    type_readings,
)
from tests.inspections.making import weighed
from tests.instruments.registry import GUIDE_VERIFIED, make_instrument

pytestmark = pytest.mark.browser


def bench_with_balance(page, inspector, **port):
    balance = make_instrument(inspector, "balance", GUIDE_VERIFIED, "Bench", **port)
    inspection = weighed(inspector, packs=0, balance=balance)
    open_bench(page, inspection, inspector)
    return inspection


def connected(page, inspector, **port):
    page.add_init_script(path=Path(__file__).with_name("simulated_port.js"))
    inspection = bench_with_balance(page, inspector, **port)
    page.get_by_role("button", name="Connect Bench").click()
    expect(page.get_by_text("Connected. Press")).to_be_visible()
    page.wait_for_timeout(200)  # what comes at once after opening is taken for a line's tail
    return inspection


def send(page, *pieces):
    page.evaluate("pieces => pieces.forEach(balance.send)", pieces)


def stream(*weighings):
    return [f"{state},+{grams:08.2f}  g\r\n" for state, grams in weighings for _ in range(3)]


def test_the_print_key_and_a_request_both_give_readings(page, inspector):
    inspection = connected(page, inspector, protocol="mt-sics", baud_rate=2400, parity="even")
    assert page.evaluate("[balance.options.baudRate, balance.options.parity]") == [2400, "even"]

    send(page, "S D    1080.00 g\r\nS S    10", "85.01 g\r", "\nT S      60.00 g\r\n")
    await_saved(page, 1)
    page.evaluate("balance.answer = 'S S    1.08502 kg\\r\\n'")
    page.locator("#reading").press("Enter")
    await_saved(page, 2)

    assert page.evaluate("balance.heard") == "S\r\n"
    assert stored(inspection) == ["1085.01", "1085.02"]
    assert inspection.readings.filter(source="balance").latest("pk").raw == "S S    1.08502 kg"
    expect(page.locator("#notices li")).to_have_count(2)


@pytest.mark.parametrize("registered_as_continuous", [True, False])
def test_a_stream_yields_one_reading_for_each_pack_also_offline(
    page, inspector, registered_as_continuous
):
    inspection = connected(page, inspector, protocol="and", continuous=registered_as_continuous)
    page.context.set_offline(True)

    lines = stream(("ST", 0), ("US", 700), ("ST", 1085.01), ("ST", 1085.02), ("US", 900))
    lines += stream(("ST", 1085.03), ("US", 3), ("ST", 1085.01), ("ST", 0), ("ST", 1086.5))
    send(page, *lines)  # at once: a pause would end the stream
    expect(page.get_by_text("No connection.")).to_be_visible()
    page.context.set_offline(False)

    await_saved(page, 3)
    assert stored(inspection) == ["1085.01", "1085.01", "1086.50"]


def test_the_balance_stays_connected_between_steps_and_says_when_it_is_lost(page, inspector):
    inspection = connected(page, inspector, protocol="sbi")

    open_bench(page, inspection, step="tare")
    expect(page.get_by_text("Connected. Press")).to_be_visible()
    page.evaluate("balance.unplug()")

    expect(page.get_by_text("Check the cable")).to_be_visible()


def test_a_balance_that_acts_as_a_keyboard_needs_no_web_serial(page, inspector):
    page.add_init_script("delete Navigator.prototype.serial")
    inspection = bench_with_balance(page, inspector, protocol="sbi")
    expect(page.get_by_text("This browser lacks Web Serial")).to_be_visible()

    type_readings(page, ["N     +  1085.01 g  ", "+  1085.30    "])

    expect(page.locator(".held")).to_contain_text("stable")
    page.locator(".held input").press("Enter")  # sending it again does not make it stable
    expect(page.locator(".held")).to_contain_text("stable")
    assert stored(inspection) == ["1085.01"]


def test_a_page_that_is_not_secure_says_why_there_is_no_port(page, inspector):
    page.add_init_script("Object.defineProperty(window, 'isSecureContext', {value: false})")
    bench_with_balance(page, inspector, protocol="kern")

    expect(page.get_by_text("not on HTTPS or localhost")).to_be_visible()


def test_a_stream_that_pauses_offline_does_not_double_the_pack_on_the_pan(page, inspector):
    inspection = connected(page, inspector, protocol="and")
    page.context.set_offline(True)
    send(page, *stream(("ST", 0)))
    page.wait_for_timeout(2000)  # so long that the next line is taken for the print key
    send(page, *stream(("ST", 1085.01), ("ST", 0), ("ST", 1086.5), ("ST", 61)))
    expect(page.locator("#waiting")).to_contain_text("1085.01")

    page.context.set_offline(False)

    expect(page.locator("#stream-note")).to_contain_text("61.00 g is taken for an empty pan")
    await_saved(page, 2)
    assert stored(inspection) == ["1085.01", "1086.50"]


def test_a_refused_line_that_was_sent_from_another_page_stays_on_screen(page, inspector):
    inspection = connected(page, inspector, protocol="mt-sics")
    with packs_cut_off(page.context):
        send(page, "S D    1085.01 g\r\n")
        expect(page.locator("#waiting li")).to_have_count(1)
        page.goto("/")
    await_answered(page)

    open_bench(page, inspection)

    expect(page.locator(".held")).to_contain_text("stable")
