from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import Request, role_required
from accounts.audit.revisions import revision_of
from common.forms import posted, refusal_shown_on
from inspections.lineage import reports_of_batch
from inspections.services.outcomes import FIELDS, calls_for_measure, outcome_of, record_outcome
from inspections.views.frame import render_step, sheet_of
from office.forms import OutcomeForm


@role_required("inspector", "supervisor")
def outcome(request: Request, pk: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    inspection = sheet.inspection
    newest = reports_of_batch(inspection)[-1]
    if newest != inspection and request.method != "POST":
        return redirect("inspection-outcome", newest.pk)
    outcome = outcome_of(inspection)
    if outcome:
        initial = audit.snapshot(outcome, FIELDS) | {"seen_revision": revision_of(outcome)}
        form = OutcomeForm(posted(request), initial=initial)
    else:
        form = OutcomeForm(posted(request), initial={"seen_revision": 0})
        del form.fields["reason"]
    if form.is_valid():
        with refusal_shown_on(form):
            record_outcome(inspection=inspection, by=request.user, **form.cleaned_data)
            messages.success(request, _("The measure is saved."))
            return redirect("inspection-outcome", newest.pk)
    return render_step(
        request,
        sheet,
        "result",
        "office/outcome.html",
        form=form,
        outcome=outcome,
        called_for=calls_for_measure(newest),
    )
