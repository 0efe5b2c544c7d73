import errno
import logging

import pytest
from django.db import connection
from django.http import HttpResponse
from django.test import Client
from django.urls import include, path

from accounts.models import User
from fillcheck.logs import DiscreetFormatter
from fillcheck.urls import handler400, handler404, handler500  # noqa: F401
from tests.support.people import client_of

JSON = {"Accept": "application/json"}


def careless(request):
    """A view that hands the query to the database unchecked."""
    return HttpResponse(User.objects.filter(pk__in=[request.GET["id"]]).count())


def failing(request, how):
    if how == "sql":
        connection.cursor().execute("SELECT * FROM nothing")
    raise OSError(errno.ENOSPC if how == "disk" else errno.ENOENT, "an inner detail")


urlpatterns = [
    path("careless/", careless),
    path("failing/<how>/", failing),
    path("", include("fillcheck.urls")),
]


@pytest.fixture
def client(admin):
    client = client_of(admin)
    client.raise_request_exception = False
    return client


@pytest.mark.parametrize(
    ("url", "status"),
    [
        ("/nothing/", 404),
        (f"/department/users/{10**30}/", 404),
        (f"/department/users/{'9' * 1900}/", 404),
        (f"/department/users/{'9' * 5000}/", 400),
        ("/setup/a%00b/", 400),
        ("/department/users/?page=%00", 400),
        ("/department/users/?%00=1", 400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_impossible_address_gets_a_page_that_helps(client, url, status):
    page = client.get(url)
    assert page.status_code == status
    assert "Go to the start page" in page.text
    assert list(client.get(url, headers=JSON).json()) == ["error"]


@pytest.mark.urls(__name__)
@pytest.mark.parametrize("number", [str(2**63), "9" * 1999, "9" * 5000, "1\0"], ids=len)
def test_even_a_careless_view_survives_huge_numbers(client, number):
    assert client.get("/careless/", {"id": number}).status_code in (200, 400, 404)


@pytest.mark.urls(__name__)
def test_a_full_disk_is_named(client):
    page = client.get("/failing/disk/")
    assert (page.status_code, page["Retry-After"]) == (503, "5")
    assert "disk is full" in client.get("/failing/disk/", headers=JSON).json()["error"]


@pytest.mark.urls(__name__)
@pytest.mark.parametrize("how", ["program", "sql"])
def test_a_fault_in_the_program_is_no_outage_and_shows_no_detail(client, how):
    page = client.get(f"/failing/{how}/")
    assert page.status_code == 500
    assert "Something went wrong" in page.text
    assert "inner detail" not in page.text


def test_a_missing_role_is_named(inspector):
    assert "This needs the role: admin." in client_of(inspector).get("/department/").text


def test_an_expired_form_says_what_to_do(department):
    page = Client(enforce_csrf_checks=True).post("/login/")
    assert page.status_code == 403
    assert "load the page anew" in page.text


def test_an_unknown_host_name_says_what_to_set(client):
    assert "FILLCHECK_URL" in client.get("/login/", headers={"Host": "other.example"}).text


def test_too_much_is_refused_with_the_limit(client):
    assert "60 MB" in client.post("/account/", CONTENT_LENGTH="60000001").text
    assert client.post("/account/", {"language": "x" * 6_000_001}).status_code == 413


def test_the_log_masks_secrets_and_the_tokens_of_links():
    record = logging.makeLogRecord(
        {
            "name": "django.request",
            "msg": "Failed: %s with %s",
            "args": ("/v/Zk3-xY_9Qw8LmN2pRs7TuV/", "the-secret-key"),
        }
    )
    line = DiscreetFormatter(["the-secret-key", None]).format(record)
    assert line.endswith("Failed: /v/***/ with ***")
