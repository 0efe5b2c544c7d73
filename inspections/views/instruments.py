"""The second step: instruments."""

from django.http import HttpResponse
from django.shortcuts import redirect

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.forms.instruments import InstrumentsForm
from inspections.plan_preview import plan_figures
from inspections.services.instruments import choose_instruments
from inspections.views.frame import render_step, sheet_of, to_next_step
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from instruments.validity import why_unusable


@role_required("inspector")
def instruments(request: Request, pk: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    inspection = sheet.inspection
    if not inspection.is_open and request.method != "POST":
        return redirect("inspection-result", pk)
    form = InstrumentsForm(posted(request), sheet=sheet)
    if form.is_valid():
        with refusal_shown_on(form):
            reason = form.cleaned_data.get("reason", "")
            choose_instruments(
                inspection=inspection, by=request.user, chosen=form.chosen(), reason=reason
            )
            if _check_is_due(Worksheet(inspection)):
                return redirect("inspection-checks", pk)
            return to_next_step(request, inspection)
    return render_step(
        request,
        sheet,
        "instruments",
        "inspections/instruments.html",
        form=form,
        **plan_figures(request.department, inspection),
    )


def _check_is_due(sheet: Worksheet) -> bool:
    """A check is optional, but it is offered now, since later is too late for the first one."""
    if not sheet.balances or sheet.checks or sheet.entry_count:
        return False
    sets = Instrument.objects.filter(kind="weights").prefetch_related("certificates")
    return any(not why_unusable(each, sheet.inspection.measured_on) for each in sets)
