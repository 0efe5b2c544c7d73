"""The start page: what waits for the user, in each role that they hold."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import Request
from accounts.models import User
from inspections import approvals
from inspections.device.deciding import open_for
from inspections.models import Inspection, Visit
from inspections.review_queue import is_approved, waiting_inspections, waiting_visits
from inspections.services import numbers, reassessments
from inspections.services.review import has_worked_on
from instruments.models import Instrument
from office.follow_ups import NOTICE, due_follow_ups

State = Inspection.State

MOST_LISTED = 20


def home(request: Request) -> HttpResponse:
    context: dict[str, Any] = {"today": request.department.today()}
    if request.user.is_inspector:
        context |= _for_inspector(request)
    if request.user.is_supervisor:
        context |= _for_supervisor(request)
    if request.user.has_role("inspector", "supervisor"):
        context["entries_wait"] = open_for(request.user).exists()
    if request.user.is_admin:
        context |= _for_admin()
    if request.user.has_role("admin", "supervisor"):
        context |= {"restored": numbers.unsettled_restore(), "lost": numbers.still_lost()}
    return render(request, "office/home.html", context)


def _for_inspector(request: Request) -> dict[str, Any]:
    own = Inspection.objects.filter(inspector=request.user).order_by("-revision")
    visits = request.user.visits.filter(state__in=(Visit.State.OPEN, Visit.State.SUBMITTED))
    due = due_follow_ups(request.department.today())
    return {
        "returned": _first(own.filter(state=State.RETURNED)),
        "visits": _first(visits.select_related("trader").prefetch_related("inspectors")),
        "drafts": _first(own.filter(state=State.DRAFT).exclude(visit__state=Visit.State.OPEN)),
        "waiting": _first(
            own.filter(state=State.SUBMITTED).exclude(visit__state=Visit.State.SUBMITTED)
        ),
        "follow_ups": due[:MOST_LISTED],
        "later_follow_ups": due[MOST_LISTED:],
        "notice_days": NOTICE.days,
        "no_balance": not Instrument.objects.filter(kind="balance").exists(),
    }


def _for_supervisor(request: Request) -> dict[str, Any]:
    queue = _first(waiting_inspections().select_related("inspector"))
    visits = _first(
        waiting_visits().select_related("trader").prefetch_related("inspectors", "tests")
    )
    approved = approvals.approved(request.session)
    return {
        "visits_to_review": visits,
        "queue": queue,
        "own_work": [i for i in queue["rows"] if has_worked_on(request.user, i)],
        "approved": [w for w in visits["rows"] + queue["rows"] if is_approved(w, approved)],
        "approved_count": len(approvals.unsigned(request.session)),
        "still_judging": not reassessments.catch_up(),
        "in_doubt": reassessments.undecided().values("inspection").distinct().count(),
    }


def _for_admin() -> dict[str, Any]:
    active = User.objects.filter(is_active=True)
    inspectors = set(active.filter(is_inspector=True).values_list("pk", flat=True))
    supervisors = set(active.filter(is_supervisor=True).values_list("pk", flat=True))
    ready = {
        "balance": Instrument.objects.filter(kind="balance", certificates__isnull=False).exists(),
        "inspector": bool(inspectors),
        # Nobody signs their own work, so it takes two people.
        "supervisor": bool(supervisors) and (not inspectors or len(inspectors | supervisors) > 1),
    }
    return {"ready": ready, "setting_up": not all(ready.values())}


def _first(inspections: QuerySet[Any]) -> dict[str, Any]:
    rows = list(inspections[:MOST_LISTED])
    count = inspections.count() if len(rows) == MOST_LISTED else len(rows)
    return {"rows": rows, "count": count, "more": count > len(rows)}
