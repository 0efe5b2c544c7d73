"""The people and the prepared inspections with which a trial begins."""

from dataclasses import dataclass
from typing import Any

EXAMPLE = "mean-too-low"  # 10 tares and 30 packs


@dataclass(frozen=True)
class Stock:
    drafts: dict[str, list[int]]  # by their inspector's session; with instruments, not weighed
    supervisors: list[str]  # their sessions
    password: str
    submitted: list[int]
    common: int  # a draft that every inspector adds to


def make_stock(inspectors: int, drafts_each: int, supervisors: int, submitted: int) -> Stock:
    """Runs in a child process, where Django is set up."""
    from django.contrib.auth.hashers import make_password
    from django.db import transaction

    from accounts.models import Department, User
    from fillcheck.upgrades import migrate
    from tests.inspections import making
    from tests.instruments.registry import make_instrument
    from tests.support.examples import example
    from tests.support.people import PASSWORD, client_of

    password = make_password(PASSWORD)  # slow on purpose, so once for all

    def staff(role: str, count: int) -> list[User]:
        fields: dict[str, Any] = {"password": password, f"is_{role}": True}
        return [
            User.objects.create(username=f"{role}-{n}", name=f"Example {role} {n}", **fields)
            for n in range(1, count + 1)
        ]

    def session(user: User) -> str:
        return str(client_of(user).session.session_key)

    migrate()
    with transaction.atomic():
        Department.objects.create(pk=1, name="Example Department")
        staff("admin", 1)
        first, *others = staff("inspector", 1 + inspectors)
        balance = make_instrument(first, "balance", example(EXAMPLE)["balances"]["A"])
        return Stock(
            drafts={
                session(user): [
                    making.equipped(user, EXAMPLE, balance).pk for _ in range(drafts_each)
                ]
                for user in others
            },
            supervisors=[session(user) for user in staff("supervisor", supervisors)],
            password=PASSWORD,
            submitted=[
                making.submitted(first, EXAMPLE, balance=balance).pk for _ in range(submitted)
            ],
            common=making.equipped(first, EXAMPLE, balance).pk,
        )
