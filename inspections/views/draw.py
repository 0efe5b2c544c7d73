"""The page on which a lost pack gets its replacement."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.draws import instruction_for
from inspections.forms.draw import ReplacementForm
from inspections.services.replacements import replace_pack
from inspections.views.frame import render_step, sheet_of


@role_required("inspector")
def replace(request: Request, pk: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    if not sheet.inspection.is_open and request.method != "POST":
        return redirect("inspection-result", pk)
    form = ReplacementForm(posted(request), inspection=sheet.inspection)
    if form.is_valid():
        with refusal_shown_on(form):
            new = replace_pack(inspection=sheet.inspection, by=request.user, **form.cleaned_data)
            messages.success(request, instruction_for(form.cleaned_data["pack"], new))
            return redirect("inspection-weighing", pk)
    return render_step(request, sheet, "weighing", "inspections/replacement.html", form=form)
