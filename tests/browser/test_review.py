import pytest
from playwright.sync_api import expect

from tests.inspections.making import fresh, weighed
from tests.support.chromium import assert_accessible, log_in, press
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD

pytestmark = pytest.mark.browser


def correct_pack(page, inspection_url, position, value):
    page.goto(f"{inspection_url}weighing/")
    with page.expect_navigation():
        page.get_by_role("link", name=f"Change {position}", exact=True).click()
    page.get_by_label("Right value").fill(value)
    page.get_by_label("Reason").fill("Misread the display")
    press(page, "Save the correction")
    page.goto(f"{inspection_url}result/")
    press(page, "Submit for review")


def sign_the_waiting_one(page, supervisor):
    log_in(page, supervisor)
    with page.expect_navigation():
        page.locator("a[href$='/review/']").first.click()
    assert_accessible(page)
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Sign the report")
    return page.request.get(
        page.get_by_role("link", name="Signed report").get_attribute("href")
    ).body()


def test_submit_return_correct_sign_verify_and_amend(
    page, new_page, live_server, inspector, supervisor
):
    inspection = weighed(inspector)
    url = inspection.get_absolute_url()
    log_in(page, inspector)
    page.goto(url)
    press(page, "Submit for review")

    log_in(page, supervisor)
    page.goto(url)
    page.get_by_label("Comments for the inspector").fill("Please check pack 2.")
    press(page, "Return to the inspector")

    log_in(page, inspector)
    expect(page.locator("main")).to_contain_text("Please check pack 2.")
    correct_pack(page, url, 2, "1085,17")
    pdf = sign_the_waiting_one(page, supervisor)
    assert "Misread the display" in pdf_text(pdf)

    stranger = new_page(live_server.url)
    link = f"{live_server.url}/verify/{fresh(inspection).report.token}/"
    assert link in pdf_text(pdf).replace(" ", "")
    stranger.goto(link)
    expect(stranger.locator("main")).to_contain_text("genuine and current")
    stranger.locator("[type=file]").set_input_files(
        {"name": "report.pdf", "mimeType": "application/pdf", "buffer": pdf}
    )
    press(stranger, "Compare")
    expect(stranger.locator("main")).to_contain_text("identical to the signed report")

    log_in(page, inspector)
    page.goto(url)
    press(page, "Amend")
    page.get_by_label("Reason").fill("Pack 3 was copied wrongly.")
    press(page, "Amend")
    correct_pack(page, page.url.removesuffix("result/"), 3, "1084.37")
    amended = pdf_text(sign_the_waiting_one(page, supervisor))

    for printed in (fresh(inspection).number, "Pack 3 was copied wrongly.", "1084.73", "1084.37"):
        assert printed in amended
    stranger.goto(link)
    expect(stranger.locator("main")).to_contain_text("superseded")
