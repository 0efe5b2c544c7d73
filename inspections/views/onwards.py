"""Where a review page leads once the supervisor has decided."""

from django.urls import reverse

from accounts.access import Request
from inspections import approvals
from inspections.models import Inspection, Visit
from inspections.review_queue import next_to_review


def next_review(request: Request, *, after: Inspection | Visit | None = None) -> str:
    """The address is empty if nothing else waits for this supervisor.

    Ask before returning `after`, which then loses its place in the queue.
    """
    work = next_to_review(request.user, approvals.approved(request.session), after=after)
    if work is None:
        return ""
    return reverse("visit-review" if isinstance(work, Visit) else "review", args=[work.pk])


def after_the_last(request: Request, *, otherwise: str) -> str:
    return reverse("signing") if approvals.unsigned(request.session) else otherwise


def onwards_context(request: Request, work: Inspection | Visit) -> dict[str, object]:
    return {
        "next_review": next_review(request, after=work),
        "approved_count": len(approvals.unsigned(request.session)),
    }
