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
from tests.support.chromium import log_in, press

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
    expect(page.locator("#notices li")).to_have_count(1)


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


def printed(gross):
    net = f"{gross - 60:.2f}"
    return [f"{net} g N", f"Gross: {gross:.2f} g G", f"Net: {net} g N", "Tare: 60.00 g T"]


def test_one_press_of_print_gives_one_gross_reading_also_offline(page, inspector):
    inspection = connected(page, inspector, protocol="ohaus")
    send(page, *(f"{line}\r\n" for line in ["11.05.2026 09:00", *printed(1085.01), "-----"]))
    await_saved(page, 1)
    page.context.set_offline(True)
    page.wait_for_timeout(1000)  # the next pack is put on
    send(page, *(f"{line}\r\n" for line in printed(1086.5) * 2))  # the key bounces
    expect(page.get_by_text("No connection.")).to_be_visible()
    page.context.set_offline(False)

    await_saved(page, 2)
    await_answered(page)
    assert stored(inspection) == ["1085.01", "1086.50"]
    expect(page.locator("#notices li")).to_have_count(0)


def test_a_tared_print_without_a_gross_line_is_told_and_not_saved(page, inspector):
    inspection = connected(page, inspector, protocol="sbi")
    send(page, "T     +    60.00 g  \r\n", "N     +  1025.01 g  \r\n")

    expect(page.locator("#notices")).to_contain_text("no gross weight")
    assert stored(inspection) == []


def test_a_print_that_is_typed_by_a_balance_gives_one_reading(page, inspector):
    inspection = bench_with_balance(page, inspector)

    page.evaluate(
        """lines => lines.forEach((line) => {
            document.getElementById("reading").value = line;
            document.getElementById("entry").requestSubmit();
        })""",
        [*printed(1085.01), "1086,50"],
    )

    await_saved(page, 2)
    assert stored(inspection) == ["1085.01", "1086.50"]


def test_an_admin_sees_the_raw_lines_and_their_meaning(page, admin):
    balance = make_instrument(
        admin, "balance", GUIDE_VERIFIED, "Bench", protocol="kern-ew", stop_bits=2
    )
    page.add_init_script(path=Path(__file__).with_name("simulated_port.js"))
    log_in(page, admin)
    page.goto(balance.get_absolute_url())
    press(page, "See its lines")
    page.get_by_role("button", name="Connect Bench").click()
    expect(page.get_by_text("Connected. Press")).to_be_visible()
    page.wait_for_timeout(200)

    send(page, "+1085.01 G S\r\n", "\x02+1080.00 G U\r\n", "SUI   1085.01 g\r\n")

    rows = page.locator("#explained tbody tr")
    expect(rows).to_have_count(3)
    expect(rows.nth(0)).to_contain_text(
        "+1085.01·G·S the pack's reading 1085.01 g", use_inner_text=True
    )
    expect(rows.nth(1)).to_contain_text(
        "␂+1080.00·G·U The value is not stable", use_inner_text=True
    )
    expect(rows.nth(2)).to_contain_text("would read it: Radwag")
