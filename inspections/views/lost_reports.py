"""The page for what a restore has lost: report numbers, and the reports themselves."""

from datetime import datetime

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from accounts.audit.revisions import revision_of
from common.forms import refusal_shown_on
from inspections.forms.lost_reports import NumbersForm, TakeInForm
from inspections.services import numbers
from inspections.services.lost_reports import take_in

MOST_YEARS = 10


@role_required("admin", "supervisor")
@never_cache
def page(request: Request) -> HttpResponse:
    restored, this_year = numbers.unsettled_restore(), request.department.today().year
    made_at = datetime.fromisoformat(restored.after[numbers.MADE_AT]) if restored else None
    first_year = made_at.astimezone(request.department.zone).year if made_at else this_year
    stating = "seen_revision" in request.POST
    statement = NumbersForm(
        request.POST if stating else None,
        years=range(min(first_year, this_year), this_year + 1)[-MOST_YEARS:],
        initial={"seen_revision": revision_of(request.department)},
    )
    sent = request.method == "POST" and not stating
    upload = TakeInForm(request.POST, request.FILES) if sent else TakeInForm()
    if (statement.is_valid() and _state(request, statement)) or (
        upload.is_valid() and _take_in(request, upload)
    ):
        return redirect(request.path)
    context = {
        "made_at": made_at,
        "last_number": numbers.last_number(),
        "lost": numbers.still_lost(),
        "statement": statement,
        "upload": upload,
    }
    return render(request, "inspections/lost_reports.html", context)


def _state(request: Request, form: NumbersForm) -> bool:
    with refusal_shown_on(form):
        numbers.state_numbers(
            by=request.user,
            highest=form.highest,
            seen_revision=form.cleaned_data["seen_revision"],
            reason=form.cleaned_data["reason"],
        )
        messages.success(request, _("The trail has your statement, and reports can be signed."))
    return not form.errors


def _take_in(request: Request, form: TakeInForm) -> bool:
    with refusal_shown_on(form):
        report = take_in(by=request.user, **form.cleaned_data)
        messages.success(request, _("Report %(number)s is on file again.") % {"number": report})
        if not report.inspection.uses.exists():
            text = _(
                "The registry lacks a certificate that it names, so no recall list will find it."
            )
            messages.warning(request, text)
    return not form.errors
