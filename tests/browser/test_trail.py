import pytest
from django.db import transaction
from openpyxl import load_workbook
from playwright.sync_api import expect

from accounts import audit
from tests.support.chromium import assert_accessible, log_in, press

pytestmark = pytest.mark.browser


def test_an_admin_searches_the_trail_and_downloads_what_was_found(page, admin, department):
    for by, reason in ((admin, "Instruction 7"), (admin, "Mistyped"), (None, "Instruction 8")):
        with transaction.atomic():
            audit.log(by=by, action="department.changed", subject=department, reason=reason)
    log_in(page, admin)
    page.goto("/department/trail/")
    page.get_by_role("searchbox").fill("instruction")
    page.get_by_text("Filters", exact=True).click()
    page.get_by_label("User", exact=True).select_option(str(admin.pk))
    press(page, "Apply the filters")
    expect(page.locator(".history li")).to_have_count(1)
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="XLSX").click()
    with download.value.path().open("rb") as file:
        assert [cell.value for cell in load_workbook(file).active["I"]] == [
            "Reason",
            "Instruction 7",
        ]
