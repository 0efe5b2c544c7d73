from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from accounts import audit
from accounts.audit.revisions import revision_of
from accounts.models import User
from accounts.users import change_user
from tests.accounts.test_login import log_in
from tests.support.people import PASSWORD, client_of, make_user


def add(admin, **typed):
    usual = {"username": "Second", "name": "Second Inspector", "roles": ["inspector"]}
    passwords = {"password1": PASSWORD, "password2": PASSWORD}
    return client_of(admin).post("/department/users/new/", usual | passwords | typed)


def change(admin, user, **typed):
    usual = {"name": user.name, "is_active": True, "seen_revision": revision_of(user)}
    return client_of(admin).post(f"/department/users/{user.pk}/", usual | typed)


def test_a_new_user_is_logged_without_the_password_and_must_change_it(admin):
    add(admin)
    user = User.objects.get(username="second")
    assert user.must_change_password and user.check_password(PASSWORD)
    assert audit.history(user).get().after == {
        "username": "second",
        "name": "Second Inspector",
        "is_inspector": True,
        "is_supervisor": False,
        "is_admin": False,
        "is_active": True,
    }


def test_a_name_that_differs_only_in_case_is_taken(admin):
    page = add(admin, username="ADMIN")
    assert "This user name is taken." in page.text
    assert "Second Inspector" in page.text


def test_a_change_of_roles_is_logged_with_before_after_and_why(admin, inspector):
    change(admin, inspector, roles=["inspector", "supervisor"], reason="Promoted")
    assert audit.history(inspector).values_list("before", "after", "reason", "user").get() == (
        {"is_supervisor": False},
        {"is_supervisor": True},
        "Promoted",
        admin.pk,
    )


def test_deactivating_ends_the_session(admin, inspector):
    client = client_of(inspector)
    change(admin, inspector, roles=["inspector"], is_active="")
    assert client.get("/account/").url.startswith("/login/")


@pytest.mark.parametrize("typed", [{"roles": ["inspector"]}, {"roles": ["admin"], "is_active": ""}])
def test_the_last_admin_cannot_be_lost(admin, typed):
    assert "This is the only admin" in change(admin, admin, **typed).text
    admin.refresh_from_db()
    assert admin.has_role("admin")


def test_of_two_admins_who_step_down_at_once_one_stays(emptied_afterwards, admin):
    together = Barrier(2)

    def step_down(user):
        together.wait()
        with suppress(ValidationError):
            change_user(by=user, user=user, seen_revision=0, name="A", roles=[], is_active=True)
        connection.close()

    with ThreadPoolExecutor() as pool:
        list(pool.map(step_down, [admin, make_user("deputy", "admin")]))
    assert User.objects.filter(is_admin=True).count() == 1


def test_a_stale_form_is_refused(admin, inspector):
    change(admin, inspector, roles=["supervisor"])
    page = change(admin, inspector, roles=["inspector"], seen_revision=0)
    assert "changed after you opened the page" in page.text
    inspector.refresh_from_db()
    assert inspector.is_supervisor


def test_an_admin_sees_a_lock_and_lifts_it(client, admin, inspector):
    for _ in range(5):
        log_in(client, "Inspector", "wrong")
    assert "Locked" in client_of(admin).get("/department/users/").text
    client_of(admin).post(f"/department/users/{inspector.pk}/unlock/")
    assert log_in(client).status_code == 302
    assert audit.history(inspector).get().action == "user.unlocked"


def test_only_an_admin_opens_the_department_s_pages(client, admin):
    other = client_of(make_user("other", "inspector", "supervisor"))
    actions = ["", "password/", "unlock/", "two-step/off/"]
    for page in ["", "logo/", "trail/", "users/", "users/new/"] + [
        f"users/{admin.pk}/{action}" for action in actions
    ]:
        assert other.post(f"/department/{page}").status_code == 403
        assert client.post(f"/department/{page}").url.startswith("/login/")


def test_the_own_language_follows_the_user_to_another_browser(inspector):
    client_of(inspector).post("/account/", {"language": "sr-latn"})
    assert '<html lang="sr-latn">' in client_of(inspector).get("/account/").text
    assert audit.history(inspector).get().after == {"language": "sr-latn"}
