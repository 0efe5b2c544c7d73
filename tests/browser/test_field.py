"""A visit in a real browser, mostly on a phone."""

import io
from pathlib import Path

import pytest
import segno
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from inspections.models import Visit
from tests.browser.bench import type_readings
from tests.browser.field import PHONE, await_rows, check_balance, heading, open_field, sign, tap
from tests.inspections.field_work import (
    FULL,
    TARES,
    Field,
    equip,
    gtin,
    known_product,
    packs_of,
    picture,
)
from tests.support.chromium import FLAGS, assert_accessible, chromium_path, log_in

pytestmark = pytest.mark.browser


@pytest.fixture
def page(live_server, transactional_db, emptied_afterwards, new_page):
    return new_page(live_server.url, **PHONE)


@pytest.fixture
def balance(page, inspector):
    balance, _weights = equip(inspector, protocol="mt-sics")
    for number in (1, 2):
        known_product(inspector, balance, number)
    return balance


@pytest.fixture
def visit(page, inspector, balance):
    page.add_init_script(path=Path(__file__).with_name("simulated_port.js"))
    visit = Field(inspector).start().visit
    open_field(page, inspector, visit.work_url)
    return visit


def test_six_known_products_take_two_page_loads_and_at_most_twenty_actions(
    page, inspector, balance
):
    for number in range(3, 7):
        known_product(inspector, balance, number)
    log_in(page, inspector)
    page.add_init_script(path=Path(__file__).with_name("count_actions.js"))
    loads = []
    page.on("load", loads.append)

    page.goto("/")
    tap(page, "New visit")
    expect(page.get_by_label("Trader", exact=False).first).to_be_focused()
    page.keyboard.insert_text("Example Supermarket")
    page.get_by_label("Place of the inspection").click()
    page.keyboard.insert_text("Example Street 1")
    page.get_by_label("A shop or warehouse").click()
    tap(page, "Start the visit")
    check_balance(page)
    heading(page, "First product")
    for number in range(1, 7):
        type_readings(page, [gtin(number), *FULL])  # without waiting for any answer
    await_rows(page, 5)
    tap(page, "Finish")
    check_balance(page, "1000.01")
    page.get_by_label("Name of the trader's representative").click()
    page.keyboard.insert_text("Shop manager")
    sign(page)
    tap(page, "Hand the record over")
    tap(page, "Submit for review")
    expect(page.get_by_text("Submitted. A supervisor")).to_be_visible()

    visit = Visit.objects.get()
    assert visit.state == "submitted" and packs_of(visit) == [FULL] * 6
    assert set(visit.tests.values_list("verdict", flat=True)) == {"no-concern"}
    assert visit.records.get().told["signature"].count("L") >= 8
    assert (len(loads), int(page.evaluate("sessionStorage.actions")) - 30 - 2) == (2, 18)


def test_the_field_and_its_query_stay_in_view_above_a_phones_keyboard(page, visit):
    type_readings(page, [gtin(1), *FULL[:3]])
    await_rows(page, 3)
    page.set_viewport_size({"width": 390, "height": 430})
    type_readings(page, ["414.0"])
    for part in (page.locator("#reading"), page.get_by_role("button", name="Keep it")):
        expect(part).to_be_in_viewport(ratio=1)
    page.keyboard.press("ArrowUp")
    type_readings(page, ["514.0"])
    await_rows(page, 4)
    expect(page.locator("#reading")).to_be_focused()


def test_every_screen_is_accessible(page, visit):
    def seen(name=None, text=None):
        if name:
            tap(page, name)
        expect(page.locator("#field").get_by_text(text).first).to_be_visible()
        assert_accessible(page)

    seen(text="Barcode or name")
    seen("Trader and instruments", "Balance for the packs")
    seen("Overview", "Barcode or name")
    type_readings(page, ["flour"])
    seen(text="Which product is it?")
    seen("None of these", "Nominal quantity")
    page.get_by_label("Nominal quantity").fill("820 g, drained 480 g")
    seen("Start the test", "Weigh the sieve")
    type_readings(page, [gtin(1), *FULL[:3], "414.0"])
    seen(text="Keep it")
    tap(page, "Discard")
    await_rows(page, 3)
    seen("Change", "Right value")
    seen("Label", "Save: all the rest")
    page.get_by_label("At fault").first.click()
    seen("Save: all the rest", "Add a photo. If none")
    page.once("dialog", lambda unsaved: unsaved.accept())
    seen("Result", "Another test of this product")
    seen("Finish", "Put these weights")
    check_balance(page, "1000.90")
    seen(text="Withdraw the value")
    seen("Go on without it", "Name of the trader's")
    page.goto("/field/")
    seen(text="Go on with a visit")


def test_scans_and_packs_wait_for_the_network_in_their_order(page, visit):
    page.context.set_offline(True)
    type_readings(page, [gtin(1), *FULL[:2], gtin(9), *FULL[2:4], gtin(2), FULL[4]])
    expect(page.locator("#waiting li")).to_have_count(8)
    page.context.set_offline(False)
    tap(page, "Describe the product")
    heading(page, "Product and test")
    page.get_by_label("Product", exact=False).first.fill("Rice")
    page.get_by_label("Nominal quantity").fill("500 g")
    tap(page, "Start the test")
    expect(page.locator("#waiting li")).to_have_count(0)
    assert packs_of(visit) == [FULL[:2], FULL[2:4], FULL[4:]]


def test_a_mistyped_barcode_is_mended_with_its_packs_behind_it(page, visit):
    type_readings(page, [gtin(1)[:-1] + "0", FULL[0]])
    expect(page.get_by_text("The check digit does not fit")).to_be_visible()
    page.locator(".held input").fill(gtin(1))
    page.keyboard.press("Enter")
    heading(page, "Flour 1")
    await_rows(page, 1)


def test_back_and_reload_return_to_the_same_screens(page, visit):
    type_readings(page, [gtin(1), FULL[0]])
    await_rows(page, 1)
    tap(page, "Overview")
    heading(page, "Next product")
    page.go_back()
    await_rows(page, 1)
    page.reload()
    await_rows(page, 1)
    expect(page.locator("#next-position")).to_have_text("2")


def test_the_balance_stays_connected_and_gives_no_reading_out_of_turn(page, visit):
    def press_print(grams):
        page.evaluate("line => balance.send(line)", f"S S    {grams} g\r\n")

    type_readings(page, [gtin(1)])
    tap(page, "Connect Bench")
    expect(page.get_by_text("Connected. Press")).to_be_visible()
    page.wait_for_timeout(200)  # what comes at once after opening is taken for a line's tail
    press_print("514.01")
    await_rows(page, 1)
    tap(page, "Overview")
    heading(page, "Next product")
    press_print("999.99")
    expect(page.get_by_text("no reading from this balance is expected")).to_be_visible()
    type_readings(page, [gtin(2)])
    heading(page, "Flour 2")
    press_print("514.02")
    await_rows(page, 1)
    assert packs_of(visit) == [["514.01"], ["514.02"]]


def test_a_stream_gives_each_product_only_its_own_loads(page, visit):
    def rests(*loads):
        for grams in loads:
            page.evaluate(
                "line => [1, 2, 3].forEach(() => balance.send(line))", f"S S    {grams} g\r\n"
            )
            page.wait_for_timeout(300)

    type_readings(page, [gtin(1)])
    tap(page, "Connect Bench")
    page.wait_for_timeout(200)
    rests("0.00", "514.01")
    await_rows(page, 1)
    rests("514.01")
    type_readings(page, [gtin(2)])  # with the last pack still on the pan
    rests("514.01", "514.01", "0.00", "515.02")
    await_rows(page, 1)
    assert packs_of(visit) == [["514.01"], ["515.02"]]


def test_each_unequal_pack_is_scanned_and_weighed(page, visit):
    def code(grams):
        return f"]C1010{gtin(3)}310300{grams:04}"

    page.keyboard.insert_text(f"{code(412)}10L1")
    page.keyboard.press("Control+]")
    type_readings(page, ["15270331"])
    page.get_by_label("Product", exact=False).first.fill("Cheese")
    tap(page, "Start the test")
    expect(page.locator("#head")).to_contain_text("Lot L1 · 31")
    type_readings(page, TARES)
    await_rows(page, 10)
    type_readings(page, [code(412)])
    expect(page.locator("#label")).to_have_value("412")
    type_readings(page, ["425.0", code(1250), "1263.0"])
    await_rows(page, 2)
    expect(page.locator("#label")).to_be_focused()
    type_readings(page, ["300", "313.0", "277", gtin(1)])
    heading(page, "Flour 1")
    expect(page.locator("#notices")).to_contain_text("277 No weight followed this label")
    assert packs_of(visit, "label")[0] == ["412", "1250", "300"]


def test_a_queried_weight_that_is_mended_is_not_called_kept(page, visit):
    type_readings(page, [gtin(1), "5140"])
    page.locator(".held input").fill("514.0")
    tap(page, "Send again")
    await_rows(page, 1)


def test_a_mistyped_barcode_gives_way_to_the_next(page, visit):
    type_readings(page, [gtin(1)[:-1] + str((int(gtin(1)[-1]) + 1) % 10)])
    expect(page.locator(".held")).to_contain_text("check digit")
    expect(page.get_by_label("Barcode or name")).to_be_focused()
    type_readings(page, [gtin(1), "514.0"])
    await_rows(page, 1)
    assert packs_of(visit) == [["514.0"]]


def test_a_form_is_neither_left_unasked_nor_saved_by_a_scanner(page, visit):
    type_readings(page, [gtin(1)])
    tap(page, "Label")
    page.get_by_label("At fault").first.click()
    found = page.get_by_label("What you found").first
    found.fill("Too small")
    type_readings(page, [gtin(2)])
    page.keyboard.press("Delete")
    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    tap(page, "Overview")
    expect(found).to_have_value("Too small")
    assert "not saved" in asked[0] and not visit.checklists.exists()
    tap(page, "Cancel")
    expect(page.locator("#reading")).to_be_focused()


def test_a_photo_survives_a_refusal_of_its_form(page, visit):
    type_readings(page, [gtin(1)])
    tap(page, "Label")
    for item in (0, 1):
        page.get_by_label("At fault").nth(item).click()
    photo = {"name": "label.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    page.locator("[name=figures-photo]").set_input_files(photo)
    tap(page, "Save: all the rest")
    expect(page.locator("[name=unit-photo]")).to_be_focused()
    page.locator("[name=unit-remark]").fill("In ounces")
    tap(page, "Save: all the rest")
    expect(page.get_by_text("Saved, with a finding.")).to_be_visible()
    assert visit.photos.count() == 1


def bars(digits):
    """An EAN-13 that begins with 9, drawn by ISO/IEC 15420."""
    odd = [
        "0001101",
        "0011001",
        "0010011",
        "0111101",
        "0100011",
        "0110001",
        "0101111",
        "0111011",
        "0110111",
        "0001011",
    ]
    right = [code.translate(str.maketrans("01", "10")) for code in odd]
    sets = {"A": odd, "B": [code[::-1] for code in right]}
    left = "".join(sets[name][int(d)] for name, d in zip("ABBABA", digits[1:7], strict=True))
    modules = f"101{left}01010{''.join(right[int(d)] for d in digits[7:])}101"
    image = Image.new("RGB", (640, 480), "white")
    for at in (at for at, module in enumerate(modules) if module == "1"):
        ImageDraw.Draw(image).rectangle((130 + 4 * at, 140, 133 + 4 * at, 340), "black")
    return image.rotate(5, Image.BICUBIC, fillcolor="white")


def test_the_camera_reads_a_barcode(page, browser, live_server, inspector, visit, tmp_path):
    film = tmp_path / "pack.mjpeg"
    bars(gtin(2)).save(film, "jpeg")
    camera = [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-video-capture={film}",
    ]
    with browser.browser_type.launch(
        executable_path=chromium_path(), args=[*FLAGS, *camera]
    ) as filming:
        phone = filming.new_page(base_url=live_server.url, **PHONE)
        open_field(phone, inspector, visit.work_url)
        tap(phone, "Camera")
        heading(phone, "Flour 2")
        phone.wait_for_function("() => !document.querySelector('video').srcObject.active")


def test_without_a_camera_a_photo_of_a_gs1_code_does(page, visit):
    tap(page, "Camera")
    expect(page.get_by_text("The camera cannot be used")).to_be_visible()
    assert_accessible(page)
    code = io.BytesIO()
    segno.make_qr(f"https://example.org/01/0{gtin(1)}/10/L7").save(code, "png", scale=6)
    for content, result in (
        (picture().read(), "No barcode was found"),
        (code.getvalue(), "Lot L7"),
    ):
        file = {"name": "code", "mimeType": "image/png", "buffer": content}
        page.locator("#barcode-picture").set_input_files(file)
        expect(page.get_by_text(result)).to_be_visible()
