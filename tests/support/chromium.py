"""The real Chromium, and a live server for it."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from tests.support import PASSWORD

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 30_000


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=FLAGS)


@pytest.fixture(scope="session")
def browser():
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright runs an event loop in this thread
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Opens a page in a browser profile of its own. A script error or a blocked resource fails."""
    contexts, faults = [], []

    def note_violation(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def open_page(base_url, **options):
        usual = {"viewport": {"width": 1366, "height": 900}, "locale": "en-GB"}
        options = usual | {"service_workers": "block"} | options  # or each would start Pyodide
        context = browser.new_context(base_url=base_url, **options)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", note_violation)
        contexts.append(context)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(live_server, transactional_db, emptied_afterwards, new_page):
    return new_page(live_server.url)


@pytest.fixture
def emptied_afterwards(transactional_db):
    """For tests that commit. Django empties SQLite by DELETE, which the triggers refuse."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
        triggers = cursor.fetchall()
    yield
    with connection.cursor() as cursor, connection.constraint_checks_disabled():
        for name, _ in triggers:
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}")
        for table in set(connection.introspection.table_names()) - {"django_migrations"}:
            cursor.execute(f"DELETE FROM {table}")
        for _, sql in triggers:
            cursor.execute(sql)


def expire_login(page):
    """The CSRF cookie stays, as in a real browser. Without it the login page would get a new one,
    which a late answer to the bench's background requests could overwrite."""
    page.context.clear_cookies(name=settings.SESSION_COOKIE_NAME)


def log_in(page, username, password=PASSWORD):
    expire_login(page)
    page.goto("/login/")
    page.locator("[name=username]").fill(str(getattr(username, "username", username)))
    page.locator("[name=password]").fill(password)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def press(page, name, exact=False):
    """A button or a link that leads to another page."""
    button, link = (page.get_by_role(role, name=name, exact=exact) for role in ("button", "link"))
    with page.expect_navigation():
        button.or_(link).first.click()


def assert_accessible(page):
    """axe-core finds nothing, and nothing overflows a tablet or a telephone."""
    rules = {"rules": {"target-size": {"enabled": True}}, "preload": False}
    found = Axe().run(page, options={"resultTypes": ["violations"], **rules}).response
    assert [(v["id"], v["nodes"][0]["html"]) for v in found["violations"]] == [], page.url
    assert_fits(page)


def assert_fits(page):
    size = page.viewport_size
    for width in (768, 390):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url
    page.set_viewport_size(size)
