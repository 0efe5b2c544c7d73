import secrets
from typing import Any

from django.core.management import CommandParser

from accounts import lockout, totp
from accounts.models import User
from accounts.passwords import reset_password
from common.commands import PlainCommand
from fillcheck.upgrades import migrate


class Command(PlainCommand):
    help = (
        "For the only admin, who cannot log in: print a password for one login, lift the lock and "
        "turn two-step login off. The audit trail records it."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **options: Any) -> None:
        migrate()
        user = User.objects.filter(username=lockout.folded(username), is_active=True).first()
        if user is None:
            raise SystemExit(f"There is no active user {username!r}.")
        password = secrets.token_hex(8)
        reset_password(user=user, password=password, by=None)
        totp.turn_off(user=user, by=None)
        self.stdout.write(f"Log in as {user.username} with the password {password}")
