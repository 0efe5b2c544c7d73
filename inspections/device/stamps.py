"""A copy's stamp says whose it is, and how old. It lets a device deliver without a login."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple, Self

from django.core import signing
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts import audit
from accounts.models import AuditEntry, User

VOUCHES_FOR = timedelta(days=30)
_SALT = "fillcheck.device"


class Stamp(NamedTuple):
    user: int
    login: str  # changes with the password
    seconds: float
    entry: int  # the head of the trail
    entry_hash: str

    @classmethod
    def new(cls, user: User) -> Self:
        return cls(user.pk, _login_of(user), timezone.now().timestamp(), *audit.head())

    @classmethod
    def read(cls, text: object) -> Self | None:
        try:
            return cls(*signing.loads(str(text), salt=_SALT))
        except signing.BadSignature:
            return None

    @property
    def text(self) -> str:
        return signing.dumps(self, salt=_SALT)

    @property
    def at(self) -> datetime:
        return datetime.fromtimestamp(self.seconds, UTC)

    def vouches_for(self, user: User) -> bool:
        is_same = constant_time_compare(self.login, _login_of(user))
        return is_same and timezone.now() - self.at <= VOUCHES_FOR

    @property
    def is_of_this_trail(self) -> bool:
        """After a restore, the copy's keys may stand for other instruments and people."""
        found = AuditEntry.objects.filter(number=self.entry, hash=self.entry_hash)
        return not self.entry or found.exists()


def _login_of(user: User) -> str:
    return salted_hmac(_SALT, user.password, algorithm="sha256").hexdigest()[:32]
