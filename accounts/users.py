"""Changes to user accounts. Nobody is ever deleted, since the audit trail names them."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit, lockout
from accounts.access import require_role
from accounts.actions import Action
from accounts.audit.revisions import refuse_if_stale
from accounts.models import Role, User
from common import locks

ROLES: tuple[Role, ...] = ("inspector", "supervisor", "admin")
EDITABLE = ["name", "is_inspector", "is_supervisor", "is_admin", "is_active"]


def has_admin() -> bool:
    return User.objects.filter(is_admin=True, is_active=True).exists()


def first_admin() -> User:
    admin = User.objects.filter(is_admin=True, is_active=True).order_by("pk").first()
    if admin is None:
        raise ValidationError(_("Set the department up first, with its admin."), code="no-admin")
    return admin


def create_user(
    *, by: User | None, username: str, name: str, roles: Collection[Role], password: str | None
) -> User:
    """If an admin (`by`) chose the password, the user must replace it at the first login.

    Without a password, the user chooses one by an invitation.
    """
    if by is not None:
        require_role(by, "admin")
    user = User(
        username=lockout.folded(username), name=name, must_change_password=bool(by and password)
    )
    _give_roles(user, roles)
    user.set_password(password)
    with transaction.atomic():
        locks.hold(locks.ACCOUNTS)
        if User.objects.filter(username=user.username).exists():
            raise ValidationError(
                {"username": ValidationError(_("This user name is taken."), code="username-taken")}
            )
        user.full_clean()
        user.save()
        after = audit.snapshot(user, ["username", *EDITABLE])
        audit.log(by=by, action=Action.USER_CREATED, subject=user, after=after)
    return user


@transaction.atomic
def change_user(
    *,
    by: User | None,
    user: User,
    seen_revision: int,
    name: str,
    roles: Collection[Role],
    is_active: bool,
    reason: str = "",
) -> None:
    if by is not None:
        require_role(by, "admin")
    locks.hold(locks.ACCOUNTS)
    refuse_if_stale(user, seen_revision)
    user = User.objects.get(pk=user.pk)
    before = audit.snapshot(user, EDITABLE)
    user.name, user.is_active = name, is_active
    _give_roles(user, roles)
    user.save(update_fields=EDITABLE)
    if not has_admin():
        raise ValidationError(
            _("This is the only admin. Make somebody else an admin first."), code="only-admin"
        )
    audit.log_change(by=by, action=Action.USER_CHANGED, subject=user, before=before, reason=reason)


@transaction.atomic
def choose_language(*, user: User, language: str) -> None:
    before = audit.snapshot(user, ["language"])
    user.language = language
    user.save(update_fields=["language"])
    audit.log_change(by=user, action=Action.USER_LANGUAGE_CHOSEN, subject=user, before=before)


@transaction.atomic
def unlock(*, by: User, user: User) -> None:
    require_role(by, "admin")
    if lockout.is_locked(user):
        lockout.forget_failures(user)
        audit.log(by=by, action=Action.USER_UNLOCKED, subject=user)


def roles_of(user: User) -> list[Role]:
    return [role for role in ROLES if getattr(user, f"is_{role}")]


def _give_roles(user: User, roles: Collection[Role]) -> None:
    for role in ROLES:
        setattr(user, f"is_{role}", role in roles)
