"""Weighing in Chromium and in Firefox, which are killed while readings wait."""

import os
from functools import partial

import pytest

from tests.browser.bench import stored
from tests.inspections.making import weighed
from tests.support.killable_browsers import Chromium, Firefox, Link, firefox_path
from tests.support.people import PASSWORD

pytestmark = pytest.mark.browser

PACKS = [f"1085.{n:02}" for n in range(1, 14)]
WAITING = "document.querySelectorAll('#waiting li').length"
ROWS = "document.querySelectorAll('#rows tr').length"


@pytest.fixture
def link(live_server, emptied_afterwards, settings):
    settings.ALLOWED_HOSTS = ["127.0.0.1"]
    yield (link := Link(live_server.url))
    link.close()


@pytest.fixture(params=["Chromium", "Firefox"])
def open_bench(request, browser, link, tmp_path, inspector):
    """Each call starts the browser anew, on the same profile."""
    if request.param == "Firefox" and not firefox_path() and not os.environ.get("CI"):
        pytest.skip("Firefox is not installed.")
    make = (
        Firefox
        if request.param == "Firefox"
        else partial(Chromium, browser_type=browser.browser_type)
    )

    def start(inspection):
        request.addfinalizer((started := make(tmp_path)).kill)
        bench = f"/inspections/{inspection.pk}/weighing/"
        started.open(link.url + bench)
        if started.value_of("location.pathname") != bench:
            started.value_of(
                f"document.querySelector('[name=username]').value = '{inspector.username}'"
            )
            started.value_of("document.querySelector('[name=password]').focus()")
            started.enter(PASSWORD)
        started.wait_until("document.documentElement.dataset.bench")
        started.value_of("document.querySelector('#reading').focus()")
        return started

    return start


def test_what_is_shown_as_waiting_survives_a_killed_browser(open_bench, link, inspector):
    inspection = weighed(inspector, packs=0)
    first = open_bench(inspection)
    for reading in (*PACKS[:4], "108.57"):
        first.enter(reading)
    first.wait_until("document.querySelector('.held')?.textContent.includes('is far')")
    first.value_of("document.querySelector('.held input').select()")
    first.enter(PACKS[4])
    first.wait_until(f"{ROWS} === 5")
    link.up = False

    for reading in PACKS[5:]:
        first.enter(reading)
    first.wait_until(f"{WAITING} === 8")
    first.kill()

    assert stored(inspection) == PACKS[:5]
    link.up = True
    open_bench(inspection).wait_until(f"{ROWS} === 13 && {WAITING} === 0")
    assert stored(inspection) == PACKS
