from datetime import timedelta

import pytest

from accounts.department import setup_token
from accounts.models import AuditEntry, Department, User
from tests.support.people import PASSWORD

pytestmark = pytest.mark.django_db

TYPED = {
    "department_name": "Example Department",
    "time_zone": "Europe/Belgrade",
    "username": "First",
    "name": "First Admin",
    "roles": ["inspector"],
    "password1": PASSWORD,
    "password2": PASSWORD,
}


def test_the_link_makes_one_admin_and_logs_them_in(client):
    link = f"/setup/{setup_token()}/"
    assert "no admin yet" in client.get("/login/").text
    client.post(link, TYPED)
    assert client.get("/department/").status_code == 200
    assert client.post(link, TYPED | {"username": "second"}).status_code == 404
    user = User.objects.get()
    assert (user.username, user.is_inspector, user.is_supervisor) == ("first", True, False)
    assert Department.current().time_zone == "Europe/Belgrade"
    assert [entry.action for entry in AuditEntry.objects.all()] == [
        "user.created",
        "department.set-up",
    ]


def test_a_mistake_does_not_use_the_link_up(client):
    link = f"/setup/{setup_token()}/"
    assert "The two passwords differ" in client.post(link, TYPED | {"password2": "other"}).text
    assert client.post(link, TYPED).url == "/"


def test_a_cut_link_opens_nothing(client):
    assert client.post(f"/setup/{setup_token()[:-1]}/", TYPED).status_code == 404


def test_an_old_link_opens_nothing(client, monkeypatch):
    monkeypatch.setattr("accounts.department.SETUP_LINK_LASTS", timedelta(seconds=-1))
    assert client.post(f"/setup/{setup_token()}/", TYPED).status_code == 404
