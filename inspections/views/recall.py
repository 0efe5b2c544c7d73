from django.core.paginator import Page, Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.access import Request, role_required
from inspections.lineage import is_superseded
from inspections.recall import Recall, inspections_with, recalls
from inspections.replaced_certificates import fate_of
from inspections.services.reassessments import catch_up
from instruments.failures import why_taken_out
from instruments.models import Instrument
from metrology.messages import Message

PAGE_SIZE = 200


@role_required("inspector", "supervisor", "admin")
def recall(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    pages = [
        (found, _why(found), _page(found, request.GET.get("page"))) for found in recalls(instrument)
    ]
    context = {"instrument": instrument, "pages": pages, "complete": catch_up()}
    return render(request, "inspections/recall.html", context)


def _why(found: Recall) -> Message:
    if found.failure:
        return why_taken_out(found.failure)
    assert found.certificate
    return fate_of(found.certificate)


def _page(found: Recall, number: str | None) -> Page:
    ids = Paginator(found.inspection_ids, PAGE_SIZE).get_page(number)
    inspections = inspections_with(ids).annotate(superseded=is_superseded())
    return Page(inspections, ids.number, ids.paginator)
