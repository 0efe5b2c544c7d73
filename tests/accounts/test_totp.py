import base64
import hmac
import time

import pytest
from django.test import Client

from accounts import audit, totp
from accounts.passwords import reset_password
from tests.accounts.test_login import is_logged_in, log_in
from tests.support.people import PASSWORD, client_of


def code_of(key, *, at=None, ahead=0):
    """RFC 6238, as an app computes it from the key on the page."""
    step = int(at or time.time()) // 30 + ahead
    mac = hmac.digest(base64.b32decode(key.replace(" ", "")), step.to_bytes(8), "sha1")
    number = int.from_bytes(mac[mac[-1] % 16 :][:4]) % 2**31
    return f"{number % 10**6:06}"


def turn_on(client, password=PASSWORD, ahead=0):
    key = client.get("/account/two-step/on/").context["key"]
    typed = {"password": password, "code": code_of(key, ahead=ahead)}
    client.post("/account/two-step/on/", typed)
    return key, typed["code"]


@pytest.fixture
def key(inspector):
    return turn_on(client_of(inspector))[0]


def give(client, code):
    return client.post("/login/code/", {"code": code})


def test_the_app_of_these_tests_gives_the_rfc_s_own_example():
    assert code_of(base64.b32encode(b"12345678901234567890").decode(), at=59) == "287082"


def test_the_password_alone_opens_nothing(client, key):
    assert log_in(client, next="/account/").url == "/login/code/"
    assert client.get("/account/").url.startswith("/login/?")
    code = code_of(key, ahead=1)
    assert give(client, f"{code[:3]} {code[3:]}").url == "/account/"
    assert is_logged_in(client)


def test_the_code_alone_opens_nothing(client, key):
    assert give(client, code_of(key, ahead=1)).url == "/login/"
    assert not is_logged_in(client)


def test_a_code_is_good_once(inspector):
    key, first = turn_on(client_of(inspector))
    second = code_of(key, ahead=1)
    for code, opens in [(first, False), (second, True), (second, False)]:
        client = Client()
        log_in(client)
        give(client, code)
        assert is_logged_in(client) == opens


def test_wrong_codes_lock_the_account_though_the_password_is_given_anew(client, key):
    for _ in range(5):
        log_in(client)
        answer = give(client, code_of(key, ahead=9))
    assert answer.status_code == 429
    assert give(client, code_of(key, ahead=1)).status_code == 429
    assert not is_logged_in(client)


def test_a_login_left_half_way_expires(client, key, monkeypatch):
    monkeypatch.setattr("accounts.views.login.SECONDS_FOR_THE_CODE", -1)
    log_in(client)
    assert give(client, code_of(key, ahead=1)).url == "/login/"


def test_a_reset_ends_a_login_left_half_way(client, key, inspector, admin):
    log_in(client)
    reset_password(user=inspector, password="another long one", by=admin)
    assert give(client, code_of(key, ahead=1)).url == "/login/"


@pytest.mark.parametrize("mistake", [{"password": "wrong"}, {"ahead": 9}])
def test_turning_on_needs_the_password_and_a_fitting_code(inspector, mistake):
    turn_on(client_of(inspector), **mistake)
    assert not totp.is_on(inspector)


def test_turning_off_needs_the_password_and_the_trail_never_holds_the_key(inspector, key):
    client = client_of(inspector)
    client.post("/account/two-step/off/", {"password": "wrong"})
    assert totp.is_on(inspector)
    client.post("/account/two-step/off/", {"password": PASSWORD})
    assert not totp.is_on(inspector)
    assert list(audit.history(inspector).values_list("action", "before", "after")) == [
        ("user.two-step.on", {}, {}),
        ("user.two-step.off", {}, {}),
    ]


def test_an_admin_helps_who_lost_the_app(client, admin, inspector, key):
    client_of(admin).post(f"/department/users/{inspector.pk}/two-step/off/")
    log_in(client)
    assert is_logged_in(client)
    assert audit.history(inspector).last().user == admin
