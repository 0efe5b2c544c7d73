import pytest
from playwright.sync_api import expect

from tests.accounts.test_totp import code_of
from tests.support.chromium import assert_accessible, log_in
from tests.support.people import PASSWORD
from tests.support.servers import serving

pytestmark = pytest.mark.browser

OWN = "only mine, and long"


def send(page, button, **fields):
    assert_accessible(page)
    for name, value in fields.items():
        page.locator(f"[name={name}]").fill(value)
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()


def follow(page, *links):
    for link in links:
        with page.expect_navigation():
            page.get_by_role("link", name=link, exact=True).click()


def test_from_an_empty_installation_to_a_colleague_with_two_step_login(new_page):
    with serving() as server:
        page = new_page(server.url, timezone_id="Europe/Belgrade")
        page.goto(server.setup_url)
        expect(page.get_by_label("Time zone")).to_have_value("Europe/Belgrade")
        first = {"password1": PASSWORD, "password2": PASSWORD}
        send(
            page,
            "Set up",
            department_name="Example Office",
            username="admin",
            name="Admin",
            **first,
        )

        follow(page, "Department")
        send(page, "Save", small_batch_share="2 %", reason="Instruction 7")
        expect(page.locator(".history")).to_contain_text("Instruction 7")
        follow(page, "Users", "Add a user")
        page.get_by_label("Supervisor").check()
        send(page, "Save", username="second", name="Example Supervisor", **first)
        assert_accessible(page)
        follow(page, "Audit trail")
        expect(page.locator(".history li")).to_have_count(4)
        assert_accessible(page)

        log_in(page, "Second")
        send(page, "Save", password=PASSWORD, password1=OWN, password2=OWN)
        follow(page, "Example Supervisor")
        assert_accessible(page)
        follow(page, "Turn on two-step login")
        key = page.locator("#key").inner_text()
        assert page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 100
        send(page, "Turn on", password=OWN, code=code_of(key))
        log_in(page, "second", OWN)
        send(page, "Log in", code=code_of(key, ahead=1))
        expect(page.get_by_role("button", name="Log out")).to_be_visible()


def test_a_locked_inspector_is_told_why_and_an_admin_lets_them_in(page, admin, inspector):
    page.goto("/login/")
    for _ in range(2):
        send(page, "Log in", username="inspector", password="wrong")
    for _ in range(3):
        log_in(page, inspector, "wrong")
    expect(page.get_by_role("heading")).to_have_text("This account is locked for now")
    assert_accessible(page)

    log_in(page, admin)
    follow(page, "Department", "Users", inspector.name)
    send(page, "Unlock")
    log_in(page, inspector)
    for url, heading in [("/department/", "You may not do this"), ("/none/", "Page not found")]:
        page.goto(url)
        expect(page.get_by_role("heading")).to_have_text(heading)
        assert_accessible(page)


def test_the_login_page_changes_its_language_and_remembers_where_to_go(page, inspector):
    page.goto("/account/")
    send(page, "Deutsch")
    expect(page.locator("html")).to_have_attribute("lang", "de")
    expect(page).to_have_url("/login/?next=/account/")
