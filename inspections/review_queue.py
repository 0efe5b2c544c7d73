"""What waits for review, and in which order: visits first, and of each kind the oldest."""

from collections.abc import Mapping

from django.db.models import Max, QuerySet

from accounts.models import User
from inspections.models import Inspection, Visit
from inspections.services.review import has_worked_on
from inspections.services.visit_review import took_part

SUBMITTED = Inspection.State.SUBMITTED


def waiting_visits() -> QuerySet[Visit]:
    return Visit.objects.filter(state=Visit.State.SUBMITTED).order_by("revision")


def waiting_inspections() -> QuerySet[Inspection]:
    """A test that waits with its visit is left out."""
    alone = Inspection.objects.filter(state=SUBMITTED).exclude(visit__state=Visit.State.SUBMITTED)
    return alone.annotate(since=Max("submissions__at")).order_by("since", "pk")


def next_to_review(
    user: User, approved: Mapping[int, int], *, after: Inspection | Visit | None = None
) -> Inspection | Visit | None:
    """The search starts behind `after` and goes round, so that what was skipped comes last."""
    queue: list[Inspection | Visit] = [*waiting_visits(), *waiting_inspections()]
    if after is not None and after in queue:
        place = queue.index(after)
        queue = queue[place + 1 :] + queue[:place]
    return next((each for each in queue if _waits_for(user, each, approved)), None)


def is_approved(work: Inspection | Visit, approved: Mapping[int, int]) -> bool:
    """An approval counts at the present revision only. A visit needs one for each waiting test."""
    if isinstance(work, Inspection):
        return approved.get(work.pk) == work.revision
    waiting = [test for test in work.tests.all() if test.state == SUBMITTED]
    return bool(waiting) and all(is_approved(test, approved) for test in waiting)


def _waits_for(user: User, work: Inspection | Visit, approved: Mapping[int, int]) -> bool:
    if is_approved(work, approved):
        return False
    return not (took_part(user, work) if isinstance(work, Visit) else has_worked_on(user, work))
