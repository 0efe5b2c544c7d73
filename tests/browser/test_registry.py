import pytest
from playwright.sync_api import expect

from instruments.models import Certificate
from tests.instruments.certificate_pages import DATA, pasted_table
from tests.instruments.registry import GUIDE_PYCNOMETER, GUIDE_VERIFIED, make_instrument
from tests.support.chromium import assert_accessible, log_in, press

pytestmark = pytest.mark.browser


@pytest.fixture
def admins_page(page, admin):
    log_in(page, admin)
    return page


def register(page, link, name):
    page.goto("/instruments/")
    page.get_by_role("link", name=link).click()
    page.get_by_role("textbox", name="Name", exact=True).fill(name)
    assert_accessible(page)
    press(page, "Continue to its certificate", exact=True)


def fill_in_particulars(page):
    page.get_by_label("Certificate number").fill("K-220")
    page.get_by_label("Issued by").fill("Example Laboratory")
    page.get_by_label("Valid from").fill("2020-01-01")
    page.get_by_label("Last day of validity").fill("2090-12-31")


def test_a_pasted_table_of_errors_becomes_a_saved_certificate(admins_page):
    page = admins_page
    register(page, "Register a balance", "Analytical balance")
    page.get_by_role("link", name="Calibration with a table of errors").click()
    fill_in_particulars(page)
    scan = {"name": "k-220.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7 example"}
    page.get_by_label("Scan").set_input_files(scan)
    page.get_by_text("Further intervals").click()
    typed = {"max_1": "81", "d_1": "0.01 mg", "s_1": "0.016 mg"}
    for name, text in (typed | {"max_2": "220", "d_2": "0.1 mg", "s_2": "0.08 mg"}).items():
        page.locator(f"[name={name}]").fill(text)
    page.get_by_label("Table of errors").fill(pasted_table("certificate-220g.json"))
    press(page, "Preview", exact=True)
    expect(page.get_by_text("Polynomial of degree 2 (chosen)")).to_be_visible()

    page.get_by_label("at a reading").fill("190")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_contain_text("0.269 mg")
    assert_accessible(page)
    assert not Certificate.objects.exists()

    press(page, "Save the certificate", exact=True)
    expect(page.get_by_text("Usable", exact=True)).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="See the plot").click()
    expect(page.get_by_role("link", name="k-220.pdf")).to_be_visible()
    expect(page.get_by_text("χ² = 13.84").first).to_be_visible()
    assert_accessible(page)


def test_a_dcc_is_confirmed_and_saved_without_javascript(page, new_page, live_server, admin):
    page = new_page(live_server.url, java_script_enabled=False)
    log_in(page, admin)
    page.goto("/instruments/new/balance/")
    page.get_by_role("textbox", name="Name", exact=True).fill("Bench balance")
    press(page, "Continue to its certificate", exact=True)
    page.get_by_role("link", name="Digital certificate").click()
    page.get_by_label("Digital calibration certificate").set_input_files(DATA / "dcc-balance.xml")
    press(page, "Read the file", exact=True)
    expect(page.get_by_label("Valid from")).to_have_value("2026-09-14")
    expect(page.get_by_text("The stated formula is not accepted")).to_be_visible()
    page.get_by_label("Issued by").fill("Example Laboratory")  # the file names none
    page.get_by_label("Last day of validity").fill("2090-12-31")
    press(page, "Save the certificate", exact=True)
    expect(page.get_by_text("derived by Fillcheck from the table of errors in the")).to_be_visible()


def test_a_weight_set_is_entered_and_combined(admins_page):
    page = admins_page
    register(page, "Register a set of weights", "Set F1")
    fill_in_particulars(page)
    page.locator("[name=pieces]").fill("1 kg, 500 g, 2×200 g")
    page.get_by_label("Accuracy class").select_option("F1")
    press(page, "Preview", exact=True)
    page.get_by_text("Marks, and the conventional masses").click()
    assert_accessible(page)
    press(page, "Save the certificate", exact=True)
    page.get_by_label("1 kg").check()
    page.get_by_label("500 g").check()
    press(page, "Combine", exact=True)
    expect(page.locator("#combination")).to_contain_text("1500 g")
    assert_accessible(page)


def test_the_list_the_planner_and_the_rules_are_accessible(admins_page, admin):
    make_instrument(admin, "balance", GUIDE_VERIFIED)
    make_instrument(admin, "pycnometer", GUIDE_PYCNOMETER)
    for url in ("/instruments/", "/planner/?nominal=1+l&tare=60&density=1.015", "/rules/"):
        admins_page.goto(url)
        assert_accessible(admins_page)
