"""Users with their roles. A list never holds a password."""

import re
from collections.abc import Iterator
from typing import Any

from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.audit.revisions import revision_of
from accounts.forms.fields import UsernameField
from accounts.models import User
from accounts.users import ROLES, change_user, create_user, first_admin, roles_of
from common import locks
from office.moving_in.lines import Column, Line, keys_by_spelling
from office.moving_in.lists import List, yes_or_no
from office.tables import Cell

_NAMES = {"inspector": _("inspector"), "supervisor": _("supervisor"), "admin": _("admin")}


class Users(List):
    key, title, readers = "users", _("Users"), ("admin",)
    columns = (
        Column("username", _("User name"), "user,login,benutzer,korisnik"),
        Column("name", _("Full name"), "name,ime,ime i prezime"),
        Column("roles", _("Roles"), "role,rolle,uloga"),
        Column("active", _("May log in"), "active,aktiv"),
    )

    def lock(self) -> None:
        locks.hold(locks.ACCOUNTS)
        self.users = {each.username: each for each in User.objects.select_for_update(no_key=True)}
        self.roles = keys_by_spelling(_NAMES.items())

    @transaction.atomic
    def take_line(self, line: Line) -> None:
        first_admin()
        username = line.read("username", UsernameField(validators=[UnicodeUsernameValidator()]))
        known, is_active = self.users.get(username), line.flag("active")
        name = line.words("name", 200, required=known is None)
        named = {
            line.choice("roles", self.roles, w) for w in re.split("[,;/+]", line.text("roles"))
        }
        roles = [role for role in ROLES if role in named]
        if known is None:
            if not roles and is_active is not False:
                raise line.refusal("roles", gettext("Write inspector, supervisor or admin."))
            user = create_user(by=self.by, username=username, name=name, roles=roles, password=None)
            self.users[username] = user
            self.outcome.new_users += [user] * (is_active is not False)
        user = self.users[username]
        had: dict[str, Any] = {
            "name": user.name,
            "roles": roles_of(user),
            "is_active": user.is_active,
        }
        told = {"name": name or None, "roles": roles or None, "is_active": is_active}
        now: dict[str, Any] = had | {
            field: value for field, value in told.items() if value is not None
        }
        self.require_agreement(user, now != had)
        if now != had:
            change_user(by=self.by, user=user, seen_revision=revision_of(user), **now)
            user.refresh_from_db()
        self.note(
            line, user, "added" if known is None else "updated" if now != had else "unchanged"
        )

    @classmethod
    def rows(cls) -> Iterator[dict[str, Cell]]:
        for user in User.objects.order_by("username"):
            roles = ", ".join(str(_NAMES[role]) for role in roles_of(user))
            named = {"username": user.username, "name": user.name, "roles": roles}
            yield {**named, "active": yes_or_no(user.is_active)}
