"""A person's decision on an entry that was kept: its author's, or a supervisor's."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Department, User
from common import locks
from common.reasons import required_reason
from common.staleness import stale
from inspections.actions import Action
from inspections.device.applying import DOUBTS, apply, apply_waiting, entry_of, line_of
from inspections.field.work import Work
from inspections.models import Arrival, Inspection

State = Arrival.State


def open_for(user: User) -> QuerySet[Arrival]:
    waiting = Arrival.objects.filter(state__in=Arrival.OPEN)
    return waiting if user.is_supervisor else waiting.filter(by=user)


@contextmanager
def _deciding(arrival: Arrival, by: User, seen: str) -> Iterator[Arrival]:
    if not (by.has_role("supervisor") or (by.has_role("inspector") and by == arrival.by)):
        raise PermissionDenied(_("Only its author or a supervisor decides on this entry."))
    with transaction.atomic():
        locks.hold(locks.ARRIVALS)
        current = line_of(arrival.visit).first()
        if current is None or (current.pk, current.why) != (arrival.pk, seen):
            raise stale()
        yield current


def release(
    *, arrival: Arrival, by: User, seen: str, mended: Mapping[str, list[str]] | None = None
) -> None:
    """It is tried again. Only the doubt is waived whose words, `seen`, the person has read."""
    with _deciding(arrival, by, seen) as current:
        waived, entry = current.doubt, entry_of(current)
        if waived in DOUBTS:
            line_of(current.visit).filter(by=current.by, doubt=waived).update(doubt="")
            waived = ""
        Arrival.objects.filter(pk=current.pk).update(state=State.WAITING)
        current.doubt = ""
        apply(current, Department.current(), waived=waived, mended=mended)
        after = {"sha256": current.sha256, **(mended or {})}
        audit.log(by=by, action=Action.ARRIVAL_RELEASED, subject=current, after=after)
    if entry and "position" in waived.split():  # each reading after it has moved as well
        apply_waiting(arrival.visit, waived="position", in_test=entry.place.test)
    else:
        apply_waiting(arrival.visit)


def set_aside(*, arrival: Arrival, by: User, seen: str, reason: str, up_to: int = 0) -> None:
    """It stays on file, as do those behind it `up_to` that key. A report names its readings."""
    with _deciding(arrival, by, seen) as current:
        reason, department = required_reason(reason), Department.current()
        readings: dict[Inspection, list[str]] = defaultdict(list)
        for each in list(line_of(current.visit).filter(pk__lte=max(up_to, current.pk))):
            Arrival.objects.filter(pk=each.pk).update(state=State.SET_ASIDE, why=reason)
            after = {"sha256": each.sha256}
            action = Action.ARRIVAL_SET_ASIDE
            audit.log(by=by, action=action, subject=each, after=after, reason=reason)
            entry = entry_of(each)
            test = Work(by, department, entry.place).found_test if entry else None
            if entry and test and (text := entry.data.get("text")) and entry.name != "scan":
                readings[test].append("".join(filter(str.isprintable, text)).strip())
        for test, texts in readings.items():
            audit.log(by=by, action=action, subject=test, after={"value": texts}, reason=reason)
    apply_waiting(arrival.visit)
