from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.utils import timezone

from accounts.models import User
from tests.support.people import PASSWORD


def log_in(client, username="inspector", password=PASSWORD, url="/login/", **more):
    return client.post(url, {"username": username, "password": password, **more})


def is_logged_in(client):
    return "_auth_user_id" in client.session


def test_a_stranger_is_sent_to_the_login_and_then_back(client, inspector):
    asked = client.get("/account/?a=1")
    assert asked.url == "/login/?next=/account/%3Fa%3D1"
    assert log_in(client, url=asked.url).url == "/account/?a=1"


@pytest.mark.parametrize(
    "wanted", ["https://other.example/", "//other.example", "/\\other.example", "logout", "/a\nb"]
)
def test_next_never_leads_away(client, inspector, wanted):
    assert log_in(client, next=wanted).url in ("/", "/a%0Ab")


def test_a_capital_letter_from_a_tablet_does_no_harm(client, inspector):
    log_in(client, " Inspector ")
    assert is_logged_in(client)


@pytest.mark.parametrize("username", ["inspector", "nobody"])
def test_a_refusal_does_not_tell_who_has_an_account(client, inspector, username):
    assert "The user name or the password is wrong." in log_in(client, username, "wrong").text


def test_a_deactivated_user_cannot_log_in(client, inspector):
    User.objects.update(is_active=False)
    log_in(client)
    assert not is_logged_in(client)


def test_five_failures_lock_the_account_in_any_spelling(client, inspector, colleague):
    names = ["inspector", "Inspector", "INSPECTOR", "ｉnspector", "inspectoR "]
    assert [log_in(client, name, "wrong").status_code for name in names] == [200] * 4 + [429]
    refused = log_in(client, "inSpector")
    assert refused.status_code == 429
    assert "15 minutes" in refused.text
    assert not is_logged_in(client)
    assert log_in(client, "colleague").status_code == 302


def test_the_lock_lifts_by_itself(client, inspector):
    for _ in range(5):
        log_in(client, password="wrong")
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    log_in(client)
    assert is_logged_in(client)


def test_a_login_clears_earlier_failures(client, inspector):
    for _ in range(2):
        for _ in range(4):
            log_in(client, password="wrong")
        assert log_in(client).status_code == 302


@pytest.mark.parametrize("username", ["a\0b", "x" * 5000, ""])
def test_an_impossible_name_is_refused_on_the_form(client, department, username):
    assert log_in(client, username).context["form"].errors["username"]


def test_the_language_is_chosen_before_the_login(client, department):
    page = client.post("/language/", {"language": "de", "next": "/login/"}, follow=True)
    assert '<html lang="de">' in page.text
