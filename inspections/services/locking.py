"""The frame of every write to an inspection or a visit: lock, check the state, change, log."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import User
from common.localising import as_validation_error, say
from inspections.actions import Action
from inspections.models import Inspection, Visit
from metrology.messages import Message


class Queried(Exception):
    """A service answers so to a value that it takes only once the inspector confirms it."""

    def __init__(self, message: Message) -> None:
        super().__init__(say(message))
        self.message = message


@contextmanager
def locked(inspection_id: int) -> Iterator[Inspection]:
    """The inspection is read as it is now, and nobody else can change it until the block ends.

    A refusal undoes the block. A query does not, so that the queried value stays on record.
    """
    queried = None
    with as_validation_error(), transaction.atomic():
        try:
            # A full lock would deadlock with a follow-up or an amendment that refers to it.
            yield Inspection.objects.select_for_update(no_key=True).get(pk=inspection_id)
        except Queried as doubt:
            queried = doubt
    if queried:
        raise queried


@contextmanager
def changing(inspection: Inspection, *, by: User) -> Iterator[Inspection]:
    require_role(by, "inspector")
    with locked(inspection.pk) as current:
        require_open(current)
        yield current


def require_open(inspection: Inspection) -> None:
    if not inspection.is_open:
        raise ValidationError(
            _("This inspection can no longer be changed. Its state: %(state)s.")
            % {"state": inspection.get_state_display()},
            code="not-open",
        )


@contextmanager
def locked_visit(visit: Visit) -> Iterator[Visit]:
    """Its tests are locked too, and at once: whoever holds the trail must wait for no row."""
    with as_validation_error(), transaction.atomic():
        current = Visit.objects.select_for_update(no_key=True).get(pk=visit.pk)
        list(current.tests.select_for_update(no_key=True).order_by("pk").values_list("pk"))
        yield current


@contextmanager
def changing_visit(visit: Visit, *, by: User) -> Iterator[Visit]:
    """Whoever works on a visit becomes one of its inspectors."""
    require_role(by, "inspector")
    with locked_visit(visit) as current:
        require_open_visit(current)
        yield current
        if not current.inspectors.filter(pk=by.pk).exists():
            current.inspectors.add(by)
            log(current, by=by, action=Action.VISIT_JOINED)


def require_open_visit(visit: Visit) -> None:
    if not visit.is_open:
        raise ValidationError(
            _("This visit can no longer be changed. Its state: %(state)s.")
            % {"state": visit.get_state_display()},
            code="not-open",
        )


def log(
    subject: Inspection | Visit,
    *,
    by: User | None,
    action: str,
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
    reason: str = "",
    **fields: object,
) -> None:
    """The audit entry is written, and `fields` are stored with the new revision in one update."""
    entry = audit.log(
        by=by, action=action, subject=subject, before=before, after=after, reason=reason
    )
    fields["revision"] = entry.number
    type(subject).objects.filter(pk=subject.pk).update(**fields)
    for name, value in fields.items():
        setattr(subject, name, value)
