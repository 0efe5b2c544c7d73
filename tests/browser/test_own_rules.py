import pytest
from playwright.sync_api import expect

from tests.support.chromium import assert_accessible, log_in, press
from tests.support.rule_files import rule_file

pytestmark = pytest.mark.browser


def check(page, content):
    file = {"name": "order.toml", "mimeType": "text/plain", "buffer": content}
    page.get_by_label("Rule file").set_input_files(file)
    press(page, "Check the file")
    assert_accessible(page)


def test_an_admin_mends_loads_corrects_and_withdraws_a_rule_file(page, admin):
    log_in(page, admin)
    page.goto("/department/")
    press(page, "Rule sets")
    press(page, "Check the file")
    expect(page.get_by_text("This field is required")).to_be_visible()

    check(page, rule_file(('"4.5"', '"4,5"'), ("binds", "bnds"), ("[501,", "[500,")))
    expect(page.get_by_role("alert")).to_contain_text("tolerances.rows[2].amount")

    check(page, rule_file(('"0.640"', '"0.064"')))
    expect(page.get_by_text("The factor 0.064 is far from")).to_be_visible()
    press(page, "Load the rule set")

    check(page, rule_file())
    press(page, "Load the rule set")
    expect(page.get_by_role("alert")).to_contain_text("Give a reason")
    page.get_by_label("Reason").fill("The factor was mistyped")
    press(page, "Load the rule set")
    assert_accessible(page)

    press(page, "Exampleland")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the rule file").click()
    assert download.value.path().read_bytes() == rule_file()

    page.goto("/department/rules/")
    press(page, "Withdraw")
    assert_accessible(page)
    page.get_by_label("Reason").fill("Repealed")
    press(page, "Withdraw")
    expect(page.get_by_text("Withdrawn", exact=True)).to_have_count(2)
