"""The entries of the audit trail form a hash chain, to which writers append in turn."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC
from decimal import Decimal
from typing import Any

from django.db import connection, models
from django.db.models import QuerySet
from django.utils import timezone

from accounts.audit.codes import stored_as
from accounts.models import AuditEntry, User
from common import locks, on_site

GENESIS = "0" * 64


def log(
    *,
    by: User | None,
    action: str,
    subject: models.Model,
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
    reason: str = "",
) -> AuditEntry:
    """A change is appended to the chain as the last step of the transaction that makes it.

    `action` is a code from an app's `actions.py`. Writers queue here until they commit.
    """
    locks.hold(locks.AUDIT_CHAIN)
    number, previous_hash = head()
    entry = AuditEntry(
        number=number + 1,
        at=timezone.now(),
        user_id=by.pk if by else None,
        user_name=str(by or ""),
        action=str(action),
        subject=key_of(subject),
        before=storable({**(before or {}), **on_site.for_trail()}),
        after=storable(after or {}),
        reason=reason,
        previous_hash=previous_hash,
    )
    entry.hash = hash_of(entry)
    entry.save(force_insert=True)
    return entry


def log_change(
    *,
    by: User | None,
    action: str,
    subject: models.Model,
    before: Mapping[str, Any],
    reason: str = "",
) -> AuditEntry | None:
    """An entry is logged only if `subject` differs from its earlier `snapshot`, `before`.

    The entry holds just the fields that changed.
    """
    now = snapshot(subject, before)
    changed = [name for name in before if before[name] != now[name]]
    if not changed:
        return None
    return log(
        by=by,
        action=action,
        subject=subject,
        before={name: before[name] for name in changed},
        after={name: now[name] for name in changed},
        reason=reason,
    )


def snapshot(instance: models.Model, fields: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(instance, name) for name in fields}


def head() -> tuple[int, str]:
    with connection.cursor() as cursor:  # at every reading, where the ORM's share would show
        cursor.execute("SELECT number, hash FROM accounts_auditentry ORDER BY number DESC LIMIT 1")
        return cursor.fetchone() or (0, GENESIS)


def key_of(subject: models.Model) -> str:
    return f"{subject._meta.model_name}:{subject.pk}"


def history(subject: models.Model, *actions: str) -> QuerySet[AuditEntry]:
    """The history holds all of the subject's entries, or only those of the given actions."""
    entries = AuditEntry.objects.filter(subject=key_of(subject))
    return entries.filter(action__in=stored_as(*actions)) if actions else entries


def hash_of(entry: AuditEntry) -> str:
    """An entry's hash covers its fields in this layout.

    Stored hashes depend on the layout, so it must never change.
    """
    fields = [
        entry.number,
        entry.at.astimezone(UTC).isoformat(timespec="microseconds"),
        entry.user_id,
        entry.user_name,
        entry.action,
        entry.subject,
        entry.before,
        entry.after,
        entry.reason,
        entry.previous_hash,
    ]
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()


def chain_faults() -> Iterator[str]:
    number, previous_hash = 0, GENESIS
    for entry in AuditEntry.objects.iterator(chunk_size=2000):
        if entry.number != number + 1:
            yield f"Audit entries {number + 1} to {entry.number - 1} were removed."
        elif entry.previous_hash != previous_hash:
            yield f"Audit entry {number} was altered or replaced: the next does not follow from it."
        if entry.hash != hash_of(entry):
            yield f"Audit entry {entry.number} was altered."
        number, previous_hash = entry.number, entry.hash


def storable(value: Any) -> Any:
    """Every value that is not a whole number, a truth value or a container is stored as text.

    PostgreSQL may give a float back in another form, which would break the hash.
    """
    if value is None or isinstance(value, bool | int):
        return value
    if isinstance(value, Mapping):
        return {str(name): storable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [storable(item) for item in value]
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
