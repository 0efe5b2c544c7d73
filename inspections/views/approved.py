"""The list of what a supervisor has approved, which one password signs."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.access import Request, role_required
from budgets.sealing import seals
from common.forms import posted
from inspections import approvals
from inspections.forms.review import PasswordForm
from inspections.review_queue import is_approved
from inspections.services import signing
from inspections.services.numbers import unsettled_restore
from inspections.views import signing_progress
from inspections.views.onwards import next_review
from inspections.views.review import may_sign


@role_required("supervisor")
@never_cache
@sensitive_post_parameters()
def page(request: Request) -> HttpResponse:
    """A POST takes one off the list, confirms the list, or goes on with a confirmation."""
    if "confirmation" in request.POST:
        return signing_progress.go_on(request)
    if "take-off" in request.POST:
        return _take_off(request)
    form = PasswordForm(posted(request), personal_seal=seals.has_personal_seal(request.user))
    if not may_sign(request, form):
        return _list(request, form)
    if listed := approvals.shown_by(request.session, request.POST.get("shown", "")):
        return signing_progress.begin(request, listed, form, back=request.path)
    messages.error(request, _("This page was out of date. Look at it again."))
    return redirect("signing")


def _take_off(request: Request) -> HttpResponse:
    for inspection in approvals.unsigned(request.session):
        if str(inspection.pk) == request.POST["take-off"]:
            approvals.take_off(request.session, [inspection.pk])
            signing_progress.tell(request, messages.INFO, inspection, _("Taken off the list."))
    return redirect("signing")


def _list(request: Request, form: PasswordForm) -> HttpResponse:
    approved, inspections = approvals.approved(request.session), approvals.unsigned(request.session)
    rows = [(each, is_approved(each, approved)) for each in inspections]
    listed = {each.pk: approved[each.pk] for each in inspections}
    context = {
        "rows": rows,
        "count": sum(holds for _each, holds in rows),
        "shown": approvals.receipt_for(request.session, listed),
        "form": form,
        "meaning": signing.MEANING,
        "restored": unsettled_restore(),
        "next_review": next_review(request),
    }
    return render(request, "inspections/approved.html", context)
