import pytest
from axes.models import AccessAttempt
from django.test import Client

from accounts import audit, lockout
from accounts.passwords import confirm_password
from tests.accounts.test_login import is_logged_in, log_in
from tests.support.people import PASSWORD, client_of

NEW = "tare before gross"


def change(client, old=PASSWORD, new=NEW, again=None):
    typed = {"password": old, "password1": new, "password2": again or new}
    return client.post("/account/password/", typed)


def reset(admin, user):
    url = f"/department/users/{user.pk}/password/"
    return client_of(admin).post(url, {"password1": NEW, "password2": NEW})


def test_a_change_keeps_this_session_and_ends_the_others(inspector):
    here, elsewhere = client_of(inspector), client_of(inspector)
    change(here)
    assert here.get("/account/").status_code == 200
    assert elsewhere.get("/account/").status_code == 302
    assert log_in(Client(), password=NEW).status_code == 302
    assert list(audit.history(inspector).values_list("action", "before", "after")) == [
        ("user.password.changed", {}, {})
    ]


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ({"old": "wrong"}, "not your password"),
        ({"again": "something else"}, "The two passwords differ"),
        ({"new": "short"}, "at least 10 characters"),
        ({"new": "inspector12"}, "too similar"),
        ({"new": PASSWORD}, "must differ"),
    ],
)
def test_a_bad_change_is_refused_with_its_reason(inspector, typed, why):
    assert why in change(client_of(inspector), **typed).text
    inspector.refresh_from_db()
    assert inspector.check_password(PASSWORD)


def test_after_a_reset_nothing_opens_until_the_password_is_changed(client, admin, inspector):
    earlier = client_of(inspector)
    reset(admin, inspector)
    assert earlier.get("/account/").url.startswith("/login/")
    log_in(client, password=NEW)
    assert client.get("/").url == client.post("/account/").url == "/account/password/"
    change(client, old=NEW, new="only mine, and long")
    assert client.get("/account/").status_code == 200


def test_who_must_change_the_password_can_still_log_out(client, admin, inspector):
    reset(admin, inspector)
    log_in(client, password=NEW)
    client.post("/logout/")
    assert not is_logged_in(client)


def test_wrong_confirmations_lock_the_account(rf, inspector):
    def confirm(password):
        request = rf.post("/sign/?token=abc", {"password": password, "passphrase": "of the seal"})
        request.user = inspector
        return confirm_password(request, password)

    assert [confirm("wrong") for _ in range(4)] == [False] * 4
    assert confirm(PASSWORD)
    assert [confirm("wrong") for _ in range(5)] == [False] * 5
    assert not confirm(PASSWORD)
    assert lockout.is_locked(inspector)
    stored = str(list(AccessAttempt.objects.values()))
    assert not any(secret in stored for secret in ("wrong", "of the seal", "token"))


def test_a_locked_user_is_told_so_and_not_that_the_password_is_wrong(inspector):
    client = client_of(inspector)
    for _ in range(5):
        change(client, old="wrong")
    assert "locked for now" in change(client).text
