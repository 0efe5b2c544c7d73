import random
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from inspections.models import Outcome
from inspections.services.review import send_back
from tests.inspections.making import started, submitted
from tests.office.rows import listed, picture, rejected, screening
from tests.support.chromium import assert_accessible, log_in, press
from tests.support.people import make_user

pytestmark = pytest.mark.browser

PRODUCTS = {"Butter": "Dairy", "Rye bread": "Bakery", "Honey": "Spreads", "Šećer": ""}
TRADERS = ("Example Packer", "Example Dairy", "Example " + "Verpackungsgesellschaft" * 3)


def a_year_of_work(by, today):
    chance = random.Random(1)
    for number in range(60):
        product = chance.choice(list(PRODUCTS))
        make = chance.choices([listed, rejected, screening], [12, 3, 1])[0]
        make(
            by,
            trader=chance.choice(TRADERS),
            product_name=product,
            product_group=PRODUCTS[product],
            lot=f"L{number:04}",
            measured_on=today - timedelta(days=5 * number + 1),
            mean_fill=chance.gauss(98.9 if make is rejected else 100.6, 0.4),
        )


def test_a_new_installation_says_what_will_appear(page, department):
    log_in(page, make_user("everything", "inspector", "supervisor", "admin"))
    expect(page.get_by_role("heading", name="Before the first inspection")).to_be_visible()
    for address in ("/", "/inspections/", "/traders/", "/statistics/"):
        page.goto(address)
        expect(page.locator(".empty").first).to_be_visible()
        assert_accessible(page)


def test_a_supervisor_finds_a_batch_records_the_measure_and_reads_the_statistics(
    page, department, inspector, supervisor
):
    today = department.today()
    a_year_of_work(inspector, today)
    batch = rejected(inspector, lot="007", measured_on=today, amends=listed(inspector, lot="007"))
    submitted(inspector, "small-batch")
    log_in(page, supervisor)
    assert_accessible(page)

    press(page, "Inspections", exact=True)
    press(page, "Mean fill", exact=True)
    page.get_by_role("searchbox").fill("PACKER butter 007")
    page.get_by_text("Filters", exact=True).click()
    assert_accessible(page)
    page.get_by_label("Verdict").select_option("rejected")
    press(page, "Apply the filters", exact=True)
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.locator("[aria-sort=ascending]")).to_have_text("Mean fill")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 2

    page.goto(f"/inspections/{batch.pk}/outcome/")
    page.get_by_label("Sale forbidden").check()
    page.get_by_label("Follow-up due on").fill(str(today))
    press(page, "Save", exact=True)
    assert_accessible(page)
    assert Outcome.objects.get().follow_up_on == today

    for link in ("Statistics", "Traders", "Example Packer"):
        press(page, link, exact=True)
        assert_accessible(page)
    expect(page.get_by_role("img", name="Mean fill of each signed batch")).to_be_visible()


def test_an_inspector_adds_a_photo_and_an_address_without_javascript(
    page, new_page, live_server, inspector, supervisor
):
    send_back(inspection=submitted(inspector, "small-batch"), by=supervisor, comments="Which lot?")
    screening(inspector)
    photos = f"/inspections/{started(inspector).pk}/photos/"
    plain = new_page(live_server.url, java_script_enabled=False)
    log_in(plain, inspector)
    plain.goto(photos)
    file = {"name": "image.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    plain.get_by_label("Take a photo").set_input_files(file)
    plain.get_by_label("Caption").fill("Label")
    press(plain, "Add the photo", exact=True)
    plain.get_by_role("button", name="Leave out").click()
    expect(plain.get_by_text("Left out")).to_be_visible()
    press(plain, "Example Packer", exact=True)
    press(plain, "Edit", exact=True)
    edit = plain.url
    plain.get_by_label("Address").fill("1 Example Road\nExampleton")
    press(plain, "Save", exact=True)
    expect(plain.get_by_text("1 Example Road, Exampleton")).to_be_visible()

    log_in(page, inspector)
    expect(page.get_by_text("Which lot?")).to_be_visible()
    for address in ("/", edit, photos):
        page.goto(address)
        assert_accessible(page)
    expect(page.get_by_alt_text("Photo: Label")).to_have_js_property("naturalWidth", 40)
