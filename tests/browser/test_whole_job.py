"""The real server, from an empty installation to the PDF, through nothing but its pages."""

from functools import partial

import pytest
from playwright.sync_api import expect

from tests.browser.bench import await_bench, await_saved, go_on, type_readings
from tests.support.chromium import press
from tests.support.examples import example
from tests.support.pdf import pdf_pages, pdf_text
from tests.support.people import PASSWORD
from tests.support.servers import serving

pytestmark = [pytest.mark.browser, pytest.mark.system]

CERTIFICATE = {
    "number": "EX-1",
    "issuer": "Example Laboratory",
    "valid_from": "2020-01-01",
    "valid_until": "2099-12-31",
}
TABLE = "Load (g);Error (g);U (g)\n100;0;0,015\n500;0,004;0,016\n1000;0,011;0,018\n2200;0,022;0,026"


def fill(page, **typed):
    for name, text in typed.items():
        page.locator(f"[name={name}]").fill(text)


def set_up(new_page, server):
    page = new_page(server.url)
    page.goto(server.setup_url)
    fill(page, department_name="Example Department", username="admin", name="Example Admin")
    fill(page, password1=PASSWORD, password2=PASSWORD)
    page.locator("[name=roles][value=inspector]").check()
    press(page, "Set up")
    return page


def register(page, kind, name):
    page.goto(f"/instruments/new/{kind}/")
    fill(page, name=name)
    press(page, "Continue to its certificate")


def register_verified_balance(page):
    register(page, "balance", "Bench balance")
    page.locator("[name=accuracy_class]").select_option("II")
    fill(page, **CERTIFICATE, min="0,5", max_1="5100", e_1="0,1", d_1="0,01")
    press(page, "Save the certificate")


def start(page, product, nominal, batch_size, *, tne):
    page.goto("/")
    press(page, "New inspection")
    fill(page, trader_name="Example Packer", place="Example warehouse", product_name=product)
    fill(page, nominal=nominal, batch_size=batch_size)
    expect(page.locator("#plan")).to_contain_text(tne)
    press(page, "Save and go on")
    press(page, "Save and go on")  # the only instruments are chosen already
    await_bench(page)


def weigh(page, readings):
    await_bench(page)
    type_readings(page, readings)
    await_saved(page, len(readings))


def report(page):
    return page.request.get(
        page.get_by_role("link", name="Draft report").get_attribute("href")
    ).body()


def test_the_shampoo_case_from_an_empty_installation_to_the_pdf(new_page):
    shampoo = example("shampoo")
    with serving() as server:
        page = set_up(new_page, server)
        register_verified_balance(page)
        register(page, "pycnometer", "Pycnometer")
        fill(page, **CERTIFICATE, volume="100,027", U="0,031")
        press(page, "Save the certificate")

        start(page, "Shampoo", "1 L", "2400", tne="15 ml")
        weigh(page, shampoo["tare"]["readings"])
        go_on(page)
        weigh(page, shampoo["density"]["readings"])
        fill(page, temperature="20,0")
        press(page, "Save")
        await_bench(page)
        go_on(page)
        weigh(page, shampoo["gross"]["readings"])
        go_on(page)

        expect(page.locator("main")).to_contain_text("The batch is accepted")
        first_page = pdf_pages(report(page))[0]
    mean = "1010.38 ml"  # 0.99985 · (1085.76 − 60.8) / (1.015474 − 0.0012)
    for printed in ("The batch is accepted", "1.34 ml", mean, "Edition 2", "Example Packer"):
        assert printed in first_page
    assert "draft" in first_page.lower()


def test_from_a_table_of_errors_to_a_report_that_uses_it(new_page):
    coffee = example("mean-too-low")
    with serving() as server:
        page = set_up(new_page, server)
        register(page, "balance", "Precision balance")
        press(page, "Calibration with a table of errors")
        fill(page, **CERTIFICATE, max_1="2200", d_1="0,01", s_1="6 mg")
        page.get_by_label("Table of errors").fill(TABLE)
        press(page, "Preview")
        press(page, "Save the certificate")

        start(page, "Coffee", "250 g", "400", tne="9 g")
        weigh(page, coffee["tare"]["readings"])
        go_on(page)
        weigh(page, coffee["gross"]["readings"])
        go_on(page)

        text = pdf_text(report(page))
    assert "derived by Fillcheck from the certificate's table of errors (4 loads" in text
    assert "The batch is rejected" in text


def test_readings_outlast_a_killed_server_and_a_reload_while_it_is_down(new_page, tmp_path):
    tares = example("mean-too-low")["tare"]["readings"]
    with serving(data=tmp_path) as server:
        page = set_up(partial(new_page, service_workers="allow"), server)
        register_verified_balance(page)
        start(page, "Coffee", "250 g", "400", tne="9 g")
        weigh(page, tares[:3])
        expect(page.locator("html")).to_have_attribute("data-offline", "ready")
        server.process.kill()

    type_readings(page, tares[3:7])
    page.reload()
    await_bench(page)
    expect(page.locator("#rows tr")).to_have_count(3)
    expect(page.locator("#next-position")).to_have_text("8")
    type_readings(page, tares[7:])
    expect(page.get_by_text("No connection.")).to_be_visible()

    with serving(data=tmp_path, port=int(server.url.rpartition(":")[2])):
        await_saved(page, 10)
        page.reload()
        shown = page.locator("#rows tr td:nth-child(2)").all_inner_texts()
    assert shown[::-1] == [f"{tare} g" for tare in tares]
