"""The supervisors' list of signed reports that are in doubt, and their decisions."""

from functools import partial

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from common.forms.reasons import ReasonForm
from inspections.forms.review import DoubtsForm
from inspections.models import Inspection
from inspections.services import reassessments, review, upholding
from inspections.views.review import with_reason

PAGE_SIZE = 50


@role_required("supervisor")
@never_cache
def listed(request: Request) -> HttpResponse:
    complete = reassessments.catch_up()
    show_upheld = "upheld" in request.GET
    amendments = Inspection.objects.filter(amends=OuterRef("inspection")).exclude(state="abandoned")
    found = (
        reassessments.differing()
        .filter(upholding__isnull=not show_upheld)
        .select_related("inspection", "upholding__by")
        .annotate(amendment=Subquery(amendments.values("pk")[:1]))
        .order_by("-inspection", "pk")
    )
    context = {
        "page": Paginator(found, PAGE_SIZE).get_page(request.GET.get("page")),
        "show_upheld": show_upheld,
        "complete": complete,
    }
    return render(request, "inspections/reassessments.html", context)


@role_required("supervisor")
def uphold(request: Request) -> HttpResponse:
    chosen, form = DoubtsForm(request.GET), ReasonForm(posted(request))
    if not chosen.is_valid():
        messages.error(request, _("Tick the reports that are to stand."))
        return redirect("reassessments")
    doubts = list(chosen.cleaned_data["doubt"])
    if form.is_valid():
        with refusal_shown_on(form):
            upholding.uphold(doubts=doubts, by=request.user, **form.cleaned_data)
            if len(doubts) == 1:
                return redirect("inspection-result", doubts[0].inspection_id)
            return redirect("reassessments")
    return render(request, "inspections/uphold.html", {"form": form, "doubts": doubts})


@role_required("supervisor")
def amend(request: Request, pk: int) -> HttpResponse:
    lead = _(
        "The report's inspector gets a draft copy, with the newest edition and the certificates "
        "that count now. Once signed, it replaces this report. The old report stays on file."
    )
    handed_over = partial(review.amend, hand_over=True)
    return with_reason(request, pk, handed_over, button=_("Start an amendment"), lead=lead)
