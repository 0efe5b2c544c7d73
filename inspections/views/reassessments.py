"""The supervisors' list of signed reports that the newest edition would judge differently."""

from functools import partial

from django.core.paginator import Paginator
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from inspections.models import Inspection
from inspections.services import reassessments, review
from inspections.views.review import with_reason
from metrology.editions import newest

PAGE_SIZE = 50
SECONDS_OF_COMPARING = 2  # a server also compares by itself, from its start


@role_required("supervisor")
@never_cache
def listed(request: Request) -> HttpResponse:
    if reassessments.still_to_compare():
        reassessments.compare_reports(seconds=SECONDS_OF_COMPARING)
    show_upheld = "upheld" in request.GET
    amendments = Inspection.objects.filter(amends=OuterRef("inspection")).exclude(state="abandoned")
    found = (
        reassessments.differing()
        .filter(upholding__isnull=not show_upheld)
        .select_related("inspection", "upholding__by")
        .annotate(amendment=Subquery(amendments.values("pk")[:1]))
        .order_by("-inspection")
    )
    context = {
        "page": Paginator(found, PAGE_SIZE).get_page(request.GET.get("page")),
        "show_upheld": show_upheld,
        "edition": newest().number,
        "still_to_compare": reassessments.still_to_compare(),
    }
    return render(request, "inspections/reassessments.html", context)


@role_required("supervisor")
def uphold(request: Request, pk: int) -> HttpResponse:
    lead = _(
        "Say why this report stands although the newest edition judges it differently. The "
        "reason is kept for good, and shows on the report's page."
    )
    return with_reason(request, pk, reassessments.uphold, button=_("Let it stand"), lead=lead)


@role_required("supervisor")
def amend(request: Request, pk: int) -> HttpResponse:
    lead = _(
        "The report's inspector gets a draft copy, which the newest edition judges. Once signed, "
        "it replaces this report. The old report stays on file."
    )
    handed_over = partial(review.amend, hand_over=True)
    return with_reason(request, pk, handed_over, button=_("Start an amendment"), lead=lead)
