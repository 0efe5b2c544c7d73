"""Applying what has arrived, visit by visit and in order. What cannot be applied is kept."""

import logging
from collections.abc import Mapping
from copy import copy
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.models import Department
from common import locks, on_site
from inspections.actions import Action
from inspections.device.entries import Entry, replay
from inspections.device.shown_results import SHOWN, compare
from inspections.field.work import Work
from inspections.models import Arrival

State = Arrival.State
LOGIN, RESTORED = "login", "restored"
DOUBTS = {
    LOGIN: gettext_noop(
        "The device's login no longer counts: it is too old, the password has changed, or the "
        "user may no longer inspect."
    ),
    RESTORED: gettext_noop(
        "The installation was restored or moved after the device had made its copy. Make sure "
        "that the instruments and the colleagues are the right ones."
    ),
}
UNREADABLE = gettext_noop("Fillcheck cannot read this entry.")

logger = logging.getLogger(__name__)


def line_of(visit: UUID) -> QuerySet[Arrival]:
    return Arrival.objects.filter(visit=visit, state__in=Arrival.OPEN).select_related("by")


def entry_of(arrival: Arrival) -> Entry | None:
    try:
        return Entry.model_validate_json(arrival.content)
    except ValueError:
        return None


def files_of(arrival: Arrival) -> MultiValueDict:
    files = arrival.files.all()
    return MultiValueDict({f.field: [SimpleUploadedFile(f.name, bytes(f.content))] for f in files})


def apply_waiting(visit: UUID, *, waived: str = "", in_test: str = "") -> None:
    """Each has a transaction of its own. What was `waived` holds for the rest of that test."""
    department = Department.current()
    while True:
        with transaction.atomic():
            locks.hold(locks.ARRIVALS)
            arrival, following = [*line_of(visit)[:2], None, None][:2]
            if arrival is None or arrival.state == State.KEPT:
                return
            entry = entry_of(arrival)
            is_covered = entry and entry.place.test == in_test
            apply(arrival, department, following=following, waived=waived if is_covered else "")


def apply(
    arrival: Arrival,
    department: Department,
    *,
    following: Arrival | None = None,
    waived: str = "",
    mended: Mapping[str, list[str]] | None = None,
) -> None:
    """The caller holds the lock. The arrival is then applied, or kept with the cause."""
    entry, author = entry_of(arrival), copy(arrival.by)
    if arrival.doubt in DOUBTS or entry is None:
        return _keep(arrival, DOUBTS.get(arrival.doubt, UNREADABLE), arrival.doubt)
    author.is_active = author.is_inspector = True  # when it arrived, or by a person's word
    scene = audit.snapshot(arrival, ("done_at", "copied_at")) | {"waived": waived.split()}
    try:
        replay(entry, files_of(arrival), by=author, department=department, mended=mended, **scene)
    except (OperationalError, InterfaceError):
        raise
    except on_site.Differs as refusal:
        return _keep(arrival, str(refusal), refusal.name and f"{waived} {refusal.name}".strip())
    except (ValidationError, PermissionDenied) as refusal:
        return _keep(arrival, " ".join(getattr(refusal, "messages", [str(refusal)])))
    except Exception:  # or one bad entry would hold up all of its device's
        logger.exception("Entry %s from a device could not be applied", arrival.pk)
        return _keep(arrival, UNREADABLE)
    arrival.files.all().delete()
    arrival.state, arrival.doubt, arrival.why = State.APPLIED, "", ""
    arrival.save(update_fields=["state", "doubt", "why"])
    return _tell_differences(arrival, entry, following, Work(author, department, entry.place))


def _tell_differences(arrival: Arrival, entry: Entry, after: Arrival | None, work: Work) -> None:
    """Of a run of readings, the last has the result that counts."""
    is_uncertain = arrival.clock_changed and work.found_test
    if is_uncertain and not audit.history(work.test, Action.CLOCK_CHANGED).exists():
        audit.log(by=None, action=Action.CLOCK_CHANGED, subject=work.test)
    following = after and entry_of(after)
    if not (following and following.query == entry.query and SHOWN in following.notes):
        compare(work, entry.notes.get(SHOWN))


def _keep(arrival: Arrival, why: str, doubt: str = "") -> None:
    arrival.state, arrival.doubt, arrival.why = State.KEPT, doubt, why.replace("\0", "")
    arrival.save(update_fields=["state", "doubt", "why"])
    after = {"sha256": arrival.sha256}
    audit.log(by=None, action=Action.ARRIVAL_KEPT, subject=arrival, after=after, reason=arrival.why)
