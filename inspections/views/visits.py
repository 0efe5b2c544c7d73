"""Visits in the office: the list, one visit, its record and its photos."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from accounts.stored_files import serve
from common.search_text import fold
from common.uploads import download
from inspections.models import Arrival, Inspection, Visit
from inspections.services.hand_over import pdf_of
from inspections.visit_state import VisitState

PAGE_SIZE = 50


@role_required("inspector", "supervisor")
def listed(request: Request) -> HttpResponse:
    visits, typed = Visit.objects.select_related("trader"), request.GET.get("q", "").strip()[:200]
    if typed:
        visits = visits.filter(
            Q(trader__search_text__contains=fold(typed))
            | Q(trader__merged_into__search_text__contains=fold(typed))
            | Q(reference=typed.upper())
        )
    if state := request.GET.get("state"):
        visits = visits.filter(state=state)
    page = Paginator(visits.prefetch_related("inspectors"), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    tests = Inspection.objects.filter(visit__in=[each.pk for each in page])
    counted = (
        tests.exclude(state=Inspection.State.ABANDONED).values_list("visit").annotate(Count("pk"))
    )
    counts = dict(counted)
    rows = [(visit, counts.get(visit.pk, 0)) for visit in page]
    context = {
        "page": page,
        "rows": rows,
        "q": typed,
        "chosen": state,
        "states": Visit.State.choices,
    }
    return render(request, "visits/list.html", context)


@role_required("inspector", "supervisor")
@never_cache
def visit(request: Request, pk: int) -> HttpResponse:
    return render(request, "visits/visit.html", visit_context(request, pk))


def visit_context(request: Request, pk: int) -> dict[str, object]:
    visit = get_object_or_404(Visit, pk=pk)
    state = VisitState(visit, request.department)
    return {
        "visit": visit,
        "state": state,
        "set_aside": Arrival.objects.filter(
            visit=visit.uuid, state=Arrival.State.SET_ASIDE
        ).first(),
        "tests": [(each, each.inspection.get_absolute_url()) for each in state.tests],
    }


@role_required("inspector", "supervisor")
def record(request: Request, pk: int) -> HttpResponse:
    """The latest record is given byte for byte, or an earlier one by its `number`."""
    visit, number = get_object_or_404(Visit, pk=pk), request.GET.get("number")
    wanted = [each for each in visit.records.all() if number in (None, str(each.number))]
    if not wanted:
        raise Http404(_("No such record has been handed over."))
    try:
        file = pdf_of(wanted[-1])
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(visit)
    return download(bytes(file.content), name=file.name, content_type=file.content_type)


@role_required("inspector", "supervisor")
def photo(request: Request, pk: int, sha256: str) -> HttpResponse:
    photos = get_object_or_404(Visit, pk=pk).photos
    return serve(get_object_or_404(photos, file__sha256=sha256).file)
