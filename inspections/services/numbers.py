"""Report numbers, of which none is issued twice: not after a restore either.

A backup cannot know what was signed after it. So the trail notes each restore, and nothing is
signed until somebody has stated how far the numbers went.
"""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.access import require_role
from accounts.audit.revisions import refuse_if_stale
from accounts.models import AuditEntry, Department, User
from common import locks
from inspections.actions import Action
from inspections.models import Report
from inspections.models.report import number_of, year_and_sequence

MADE_AT, LAST_KNOWN = gettext_noop("backup made at"), gettext_noop("last report number")
PLANNED, LOST = gettext_noop("planned move"), gettext_noop("lost numbers")
_THE_DEPARTMENT = Department(pk=1)


class Gap(NamedTuple):
    """These numbers were issued, or may have been, and their reports were lost."""

    year: int
    first: int
    last: int

    def __str__(self) -> str:
        return f"{number_of(self.year, self.first)} – {number_of(self.year, self.last)}"


def next_sequence(year: int) -> int:
    issued = Report.objects.filter(year=year).aggregate(last=Max("sequence"))["last"] or 0
    return max([issued, *(gap.last for gap in gaps() if gap.year == year)]) + 1


def last_number() -> str:
    """It is empty if no number is known."""
    newest = Report.objects.order_by("year", "sequence").values_list("year", "sequence").last()
    known = [*filter(None, [newest]), *((gap.year, gap.last) for gap in gaps())]
    return number_of(*max(known)) if known else ""


def gaps() -> Iterator[Gap]:
    for entry in audit.history(_THE_DEPARTMENT, Action.NUMBERS_STATED, Action.NUMBERS_LOST):
        for span in entry.after[LOST]:
            (year, first), (_year, last) = map(year_and_sequence, span.split(" – "))
            yield Gap(year, first, last)


def lost_after(report: Report) -> bool:
    """A later report may have been lost, and may have replaced this one."""
    return any((gap.year, gap.last) > (report.year, report.sequence) for gap, _n in still_lost())


def still_lost() -> list[tuple[Gap, int]]:
    """Each gap comes with the count of its reports that have not been taken back in."""
    counted = [
        (gap, Report.objects.filter(year=gap.year, sequence__range=gap[1:]).count())
        for gap in gaps()
    ]
    return [(gap, n) for gap, found in counted if (n := gap.last - gap.first + 1 - found)]


@transaction.atomic
def note_restore(*, made_at: datetime, planned_move: bool) -> None:
    """In a planned move the old server was stopped first, so it signed nothing later."""
    after = {MADE_AT: made_at, LAST_KNOWN: last_number(), PLANNED: planned_move}
    audit.log(by=None, action=Action.RESTORED, subject=_THE_DEPARTMENT, after=after)


def unsettled_restore() -> AuditEntry | None:
    """A planned move settles only itself, and not a restore before it."""
    waiting = None
    for entry in audit.history(_THE_DEPARTMENT, Action.RESTORED, Action.NUMBERS_STATED):
        if entry.action == Action.NUMBERS_STATED:
            waiting = None
        elif not entry.after[PLANNED]:
            waiting = waiting or entry
    return waiting


def require_numbers_settled() -> None:
    if unsettled_restore():
        raise ValidationError(
            _(
                "This installation was restored from a backup. Nothing is signed until an admin or "
                "a supervisor has stated whether later reports were issued."
            ),
            code="numbers-unsettled",
        )


@transaction.atomic
def state_numbers(
    *, by: User, highest: Mapping[int, int], seen_revision: int, reason: str = ""
) -> None:
    """`highest` gives the last sequence that was issued, for each year in which some are lost."""
    require_role(by, "admin", "supervisor")
    locks.hold(locks.AUDIT_CHAIN)
    refuse_if_stale(_THE_DEPARTMENT, seen_revision)
    spans = [Gap(year, next_sequence(year), last) for year, last in sorted(highest.items())]
    for year, first, last in spans:
        if last < first - 1:
            text = _("%(number)s cannot be the highest, because %(known)s is known already.")
            numbers = {"number": number_of(year, last), "known": number_of(year, first - 1)}
            raise ValidationError(text % numbers, code="number-known")
    after = {LOST: [str(gap) for gap in spans if gap.last >= gap.first]}
    action = Action.NUMBERS_STATED
    audit.log(by=by, action=action, subject=_THE_DEPARTMENT, after=after, reason=reason)


def note_issued(year: int, sequence: int, *, by: User) -> None:
    """A report that turns up beyond the known numbers shows that those between are lost too."""
    if sequence >= (first := next_sequence(year)):
        after = {LOST: [str(Gap(year, first, sequence))]}
        audit.log(by=by, action=Action.NUMBERS_LOST, subject=_THE_DEPARTMENT, after=after)
