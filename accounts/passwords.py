from django.db import transaction
from django.http import HttpRequest

from accounts import audit, lockout
from accounts.access import require_role
from accounts.actions import Action
from accounts.models import User


def confirm_password(request: HttpRequest, password: str) -> bool:
    """The answer is true if this is the password of the user who is logged in.

    A wrong one counts towards the lock-out, whose page then replaces the view's answer. The call
    must stand outside any transaction that a refusal would roll back.
    """
    user = lockout.try_password(request, request.user.get_username(), password)
    if user is None:
        return False
    lockout.forget_failures(user)
    return True


def change_password(*, user: User, password: str) -> None:
    user.set_password(password)
    user.must_change_password = False
    with transaction.atomic():
        user.save(update_fields=["password", "must_change_password"])
        audit.log(by=user, action=Action.USER_PASSWORD_CHANGED, subject=user)


def reset_password(*, user: User, password: str, by: User | None) -> None:
    """A reset ends the user's sessions and lifts a lock-out.

    `by` is None if the reset is made at the server's console.
    """
    if by is not None:
        require_role(by, "admin")
    user.set_password(password)
    user.must_change_password = True
    with transaction.atomic():
        user.save(update_fields=["password", "must_change_password"])
        lockout.forget_failures(user)
        audit.log(by=by, action=Action.USER_PASSWORD_RESET, subject=user)
