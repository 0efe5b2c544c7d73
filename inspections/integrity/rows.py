"""Rows against the values that the trail says they were given."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Field, Model

from accounts import audit
from accounts.actions import Action as Accounts
from accounts.models import AuditEntry, Department, User
from budgets.actions import Action as Seals
from budgets.models import Seal
from inspections.actions import Action
from inspections.models import Inspection, Outcome, OwnItem, Product, Trader, Visit
from instruments.actions import Action as Registry
from instruments.models import Instrument
from metrology.messages import Message, quoted

# Each table, with the actions that make one of its rows and those that change one.
TOLD_BY: dict[type[Model], tuple[list[str], list[str]]] = {
    User: ([Accounts.USER_CREATED], [Accounts.USER_CHANGED]),
    Department: ([Accounts.DEPARTMENT_SET_UP], [Accounts.DEPARTMENT_CHANGED]),
    Seal: ([Seals.SEAL_GENERATED, Seals.SEAL_LOADED], []),
    Instrument: ([Registry.INSTRUMENT_REGISTERED], [Registry.INSTRUMENT_CHANGED]),
    Trader: ([Action.TRADER_ADDED], [Action.TRADER_CHANGED]),
    Outcome: ([Action.MEASURE_RECORDED], [Action.MEASURE_CHANGED]),
    Product: ([Action.PRODUCT_ADDED], [Action.PRODUCT_CHANGED]),
    OwnItem: ([Action.ITEM_ADDED], [Action.ITEM_WITHDRAWN]),
    Visit: (
        [Action.VISIT_STARTED],
        [
            Action.VISIT_CHANGED,
            Action.VISIT_SUBMITTED,
            Action.VISIT_REVIEWED,
            Action.VISIT_ABANDONED,
        ],
    ),
    Inspection: ([Action.STARTED, Action.AMENDMENT_STARTED, Action.TAKEN_IN], []),
}
_SETTINGS = ("rules", "tare_limit", "small_batch_share", "checks_required", "timestamp_url")


def row_faults() -> Iterator[Message]:
    for model, (making, changing) in TOLD_BY.items():
        made = AuditEntry.objects.filter(action__in=audit.stored_as(*making))
        missing = set(made.values_list("subject", flat=True))
        # An installation that was set up on its pages has a trail of its people too.
        all_are_told = bool(missing) or model not in (User, Department)
        for row in model._default_manager.order_by("pk").iterator():
            name = _name(audit.key_of(row))
            if audit.key_of(row) in missing:
                missing.remove(audit.key_of(row))
                if not isinstance(row, Inspection):  # `parts` replays those
                    yield from differing(row, _told(row, making + changing), name)
            elif all_are_told:
                yield Message("%(row)s is not in the trail.", row=name)
        for subject in sorted(missing):
            yield Message("%(row)s was deleted.", row=_name(subject))


def replayed(entries: Iterable[AuditEntry]) -> dict[str, Any]:
    return {name: value for entry in entries for name, value in entry.after.items()}


def differing(row: Model, told: Mapping[str, Any], name: object) -> Iterator[Message]:
    """What is no plain field of the row is left aside."""
    for key, logged in told.items():
        try:
            field = row._meta.get_field(key)
        except FieldDoesNotExist:
            continue
        plain = isinstance(field, Field) and not field.is_relation
        if plain and (stored := getattr(row, key)) != field.to_python(logged):  # type: ignore[union-attr]
            yield mismatch(name, key, stored, logged)


def mismatch(name: object, field: str, stored: object, logged: object) -> Message:
    return Message(
        "%(row)s has %(field)s %(stored)s, but the trail has %(logged)s.",
        row=name,
        field=field,
        stored=quoted(stored),
        logged=quoted(logged),
    )


def _told(row: Model, actions: list[str]) -> dict[str, Any]:
    entries = list(audit.history(row, *actions))
    if isinstance(row, Visit):  # the trail names its instruments, and a record its representative
        told = replayed(audit.history(row, *actions, Action.RECORD_HANDED_OVER))
        return {"state": Visit.State.OPEN} | {n: v for n, v in told.items() if n != "instruments"}
    if not isinstance(row, Department):
        return replayed(entries)
    # The set-up logs no defaults, and under release 1.0.0 it left buoyancy off.
    defaults = audit.snapshot(Department(), _SETTINGS)
    return defaults | {"buoyancy": entries[0].action in Accounts.values} | replayed(entries)


def _name(subject: str) -> str:
    kind, _, key = subject.partition(":")
    return f"{'Measure' if kind == 'outcome' else kind.capitalize()} {key}"


def merger_faults() -> Iterator[Message]:
    """A merger is in the trail of the trader that gave way, with the other's UUID."""
    entries = AuditEntry.objects.filter(action=Action.TRADER_MERGED, after__has_key="into")
    told = {entry.subject: entry.after["into"] for entry in entries}
    merged = Trader.objects.exclude(merged_into=None).select_related("merged_into")
    stored = {audit.key_of(each): str(each.standing.uuid) for each in merged}
    for subject in sorted(each for each in told | stored if told.get(each) != stored.get(each)):
        yield Message("The trail tells otherwise of the merger of %(row)s.", row=_name(subject))
