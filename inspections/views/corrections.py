"""One reading's history and its correction."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.forms.readings import CorrectionForm
from inspections.services.corrections import correct_reading
from inspections.services.locking import Queried
from inspections.steps import step_of
from inspections.views.frame import render_step, sheet_of


@role_required("inspector", "supervisor")
def reading(request: Request, pk: int, kind: str, entry: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    current = sheet.entries[kind].get(entry)
    if current is None:
        raise Http404
    form = CorrectionForm(posted(request), initial={"version": current.version})
    if form.is_valid():
        try:
            with refusal_shown_on(form):
                correct_reading(
                    inspection=sheet.inspection,
                    by=request.user,
                    kind=kind,
                    entry=entry,
                    version=form.cleaned_data["version"],
                    text=form.cleaned_data["text"] or None,
                    reason=form.cleaned_data["reason"],
                    confirmed=form.confirmed,
                )
                return redirect(f"inspection-{step_of(kind)}", pk)
        except Queried as doubt:
            form.ask(str(doubt), label=_("Yes, that is right"))
    versions = sheet.inspection.readings.filter(kind=kind, entry=entry).order_by("version")
    correctable = (
        sheet.inspection.is_open and request.user.is_inspector and current.value is not None
    )
    return render_step(
        request,
        sheet,
        step_of(kind),
        "inspections/reading.html",
        versions=list(versions.select_related("author")),
        position=sheet.position(kind, entry) if current.value is not None else None,
        form=form if correctable or form.is_bound else None,
    )
