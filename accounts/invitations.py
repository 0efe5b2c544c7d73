"""The link by which a user who has no password yet chooses one. Doing so uses it up."""

from datetime import timedelta

from django.core import signing
from django.db import transaction
from django.urls import reverse

from accounts.models import User
from accounts.passwords import change_password
from common.staleness import stale

LASTS = timedelta(days=14)
_SALT = "fillcheck.invitation"


def path_for(user: User) -> str:
    token = signing.dumps([user.pk, user.get_session_auth_hash()[:16]], salt=_SALT)
    return reverse("invitation", args=[token])


def invited_by(token: str) -> User | None:
    try:
        pk, state = signing.loads(token, salt=_SALT, max_age=LASTS)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=pk, is_active=True).first()
    is_open = user and not user.has_usable_password() and user.get_session_auth_hash()[:16] == state
    return user if is_open else None


@transaction.atomic
def accept(*, user: User, password: str) -> None:
    current = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if current.has_usable_password():
        raise stale()
    change_password(user=current, password=password)
