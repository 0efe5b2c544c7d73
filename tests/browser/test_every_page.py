import pytest

from tests.support.chromium import assert_accessible, assert_fits, log_in
from tests.support.people import client_of
from tests.support.routes import ROUTES, furnish

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("role", ["inspector", "supervisor", "admin"])
def test_every_page_is_accessible_and_fits_in_german_too(page, role, inspector, supervisor, admin):
    user = {"inspector": inspector, "supervisor": supervisor, "admin": admin}[role]
    urls, client = furnish(inspector, supervisor), client_of(user)
    mine = [
        urls[name] for name, (roles, *_) in ROUTES.items() if roles[0] == role or name == "home"
    ]
    responses = {url: client.get(url) for url in [*mine, "/nowhere/", "/department/users/"]}
    html = {u: r for u, r in responses.items() if r["Content-Type"].startswith("text/html")}
    pages = [url for url, response in html.items() if b"<main" in response.content]
    log_in(page, user)

    for language, check in (("en", assert_accessible), ("de", assert_fits)):
        user.language = language
        user.save(update_fields=["language"])
        for url in pages:
            page.goto(url)
            check(page)

    assert len(pages) >= 4
