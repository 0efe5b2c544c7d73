"""The optional second step of a login: a code from an authenticator app (RFC 6238)."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django_otp.oath import TOTP
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import audit
from accounts.access import require_role
from accounts.actions import Action
from accounts.models import User
from common import locks


def is_on(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user).exists()


def users_with_it() -> set[int]:
    return set(TOTPDevice.objects.values_list("user_id", flat=True))


def unsaved_device(user: User, key: str) -> TOTPDevice:
    return TOTPDevice(user=user, name="app", key=key)


@transaction.atomic
def accepts(user: User, code: int) -> bool:
    """A right code from the app is accepted only once."""
    device = TOTPDevice.objects.select_for_update().filter(user=user).first()
    return device is not None and device.verify_token(code)


@transaction.atomic
def turn_on(*, user: User, key: str, code: int) -> None:
    """Two-step login is turned on only with a right code.

    The code proves that the app has the key, so that nobody shuts themselves out.
    """
    locks.hold(locks.ACCOUNTS)
    if is_on(user):
        raise ValidationError(_("Two-step login is on already."), code="two-step-already-on")
    device = unsaved_device(user, key)
    clock = TOTP(device.bin_key)
    if not clock.verify(code, device.tolerance):
        raise ValidationError(
            {
                "code": ValidationError(
                    _("This code does not fit. Check the clock of the device with the app."),
                    code="wrong-login-code",
                )
            }
        )
    device.last_t = clock.t()
    device.save()
    audit.log(by=user, action=Action.USER_TWO_STEP_ON, subject=user)


@transaction.atomic
def turn_off(*, user: User, by: User | None) -> None:
    """`by` is None if two-step login is turned off at the server's console."""
    if by is not None and by != user:
        require_role(by, "admin")
    removed, _kinds = TOTPDevice.objects.filter(user=user).delete()
    if removed:
        audit.log(by=by, action=Action.USER_TWO_STEP_OFF, subject=user)
