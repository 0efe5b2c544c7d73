"""The department's first setup, and changes to its settings."""

from collections.abc import Collection, Mapping
from datetime import timedelta
from typing import Any

from django.core import signing
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.actions import Action
from accounts.audit.revisions import refuse_if_stale
from accounts.models import Department, Role, User
from accounts.users import create_user, has_admin
from common import locks

SETUP_LINK_LASTS = timedelta(hours=24)
_SALT = "first admin"


def setup_token() -> str:
    """The token of the setup link is signed and not stored, so that any node accepts it.

    It stops working once the first admin exists.
    """
    return signing.dumps(0, salt=_SALT)


def opens_setup(token: str) -> bool:
    try:
        signing.loads(token, salt=_SALT, max_age=SETUP_LINK_LASTS)
    except signing.BadSignature:
        return False
    return not has_admin()


@transaction.atomic
def set_up(
    *,
    department_name: str,
    time_zone: str,
    language: str,
    username: str,
    name: str,
    roles: Collection[Role],
    password: str,
) -> User:
    """The setup names the department and creates its first admin."""
    locks.hold(locks.ACCOUNTS)
    if has_admin():
        raise PermissionDenied(_("This installation has an admin already."))
    admin = create_user(
        by=None, username=username, name=name, roles={*roles, "admin"}, password=password
    )
    department = Department.current()
    department.name, department.time_zone = department_name, time_zone
    department.language = language
    department.save()
    after = audit.snapshot(department, ["name", "time_zone", "language"])
    audit.log(by=admin, action=Action.DEPARTMENT_SET_UP, subject=department, after=after)
    return admin


@transaction.atomic
def change_department(
    *, by: User, seen_revision: int, changes: Mapping[str, Any], reason: str = ""
) -> None:
    """A `logo` among the changes is an unsaved file, or None to remove the logo."""
    require_role(by, "admin")
    locks.hold(locks.ACCOUNTS)
    department = Department.current()
    refuse_if_stale(department, seen_revision)
    before = audit.snapshot(department, changes)
    if logo := changes.get("logo"):
        logo.save()
    for name, value in changes.items():
        setattr(department, name, value)
    department.full_clean()
    department.save()
    action = Action.DEPARTMENT_CHANGED
    audit.log_change(by=by, action=action, subject=department, before=before, reason=reason)
