from django.core.paginator import Page, Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.access import Request, role_required
from inspections.recall import Recall, inspections_with, recalls
from instruments.models import Instrument

PAGE_SIZE = 200


@role_required("inspector", "supervisor", "admin")
def recall(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    pages = [(found, _page(found, request.GET.get("page"))) for found in recalls(instrument)]
    return render(request, "inspections/recall.html", {"instrument": instrument, "pages": pages})


def _page(found: Recall, number: str | None) -> Page:
    ids = Paginator(found.inspection_ids, PAGE_SIZE).get_page(number)
    return Page(inspections_with(ids), ids.number, ids.paginator)
