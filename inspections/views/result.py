"""The result of an inspection, and the files that come from it."""

import json
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from budgets.report.fonts import unprintable
from common.forms import posted, refusal_shown_on
from common.localising import as_validation_error
from common.uploads import download
from inspections.forms.conditions import RemarksForm
from inspections.models import Inspection
from inspections.records import evaluation_of, images_of
from inspections.services.drafts import change_inspection
from inspections.services.outcomes import calls_for_measure, outcome_of
from inspections.services.pdf_queue import place_in_queue
from inspections.services.review import obstacles_to_submitting
from inspections.views.frame import render_step, sheet_of, to_next_step
from inspections.visit_state import told_otherwise
from inspections.worksheet import Worksheet
from metrology.evaluation import Evaluation

State = Inspection.State


@role_required("inspector", "supervisor")
def resume(request: Request, pk: int) -> HttpResponse:
    """An inspection's own address leads to wherever its work stands."""
    inspection = sheet_of(request, pk).inspection
    if inspection.state == State.DRAFT and request.user.is_inspector:
        return to_next_step(request, inspection)
    if inspection.state == State.SUBMITTED and request.user.is_supervisor:
        return redirect("review", pk)
    return redirect("inspection-result", pk)


def result_context(sheet: Worksheet) -> dict[str, Any]:
    inspection = sheet.inspection
    evaluation = evaluation_of(inspection, sheet.department)
    return {
        "record": evaluation and evaluation.record,
        "evaluation": evaluation,
        "newer_edition": evaluation and evaluation.finding("newer-edition-differs"),
        "unprintable": evaluation and not inspection.number and unprintable(evaluation.record),
        "amendment": inspection.amendments.exclude(state=State.ABANDONED).first(),
        "follow_ups": inspection.follow_ups.exclude(state=State.ABANDONED).filter(amends=None),
        "outcome": outcome_of(inspection),
        "calls_for_measure": calls_for_measure(inspection),
        "told_otherwise": told_otherwise(sheet),
    }


@role_required("inspector", "supervisor")
@never_cache
def result(request: Request, pk: int) -> HttpResponse:
    """A POST here saves the conditions and remarks."""
    sheet = sheet_of(request, pk)
    form = RemarksForm(posted(request), inspection=sheet.inspection)
    if form.is_valid():
        with refusal_shown_on(form):
            change_inspection(
                inspection=sheet.inspection, by=request.user, seen=form.shown, **form.values()
            )
            return redirect(request.path)
    return render_result(request, sheet, form)


def render_result(request: Request, sheet: Worksheet, form: RemarksForm) -> HttpResponse:
    context = result_context(sheet)
    if sheet.inspection.is_open:
        context["obstacles"] = obstacles_to_submitting(sheet.inspection, context["evaluation"])
    return render_step(request, sheet, "result", "inspections/result.html", form=form, **context)


def _evaluation(sheet: Worksheet) -> Evaluation:
    evaluation = evaluation_of(sheet.inspection, sheet.department)
    if evaluation is None:
        raise Http404(_("Choose the instruments first."))
    return evaluation


@role_required("inspector", "supervisor")
def monte_carlo(request: Request, pk: int) -> HttpResponse:
    """The check has a page of its own, so that a million draws never hold up a reading."""
    sheet = sheet_of(request, pk)
    check = _evaluation(sheet).monte_carlo()
    return render_step(request, sheet, "result", "inspections/monte_carlo.html", check=check)


@role_required("inspector", "supervisor")
def pdf(request: Request, pk: int) -> HttpResponse:
    """A signed report is given byte for byte, and any other as a draft."""
    from budgets.report.pdf import render_report

    sheet = sheet_of(request, pk)
    if sheet.inspection.state == State.SIGNED:
        file = sheet.inspection.report.pdf
        return download(bytes(file.content), name=file.name, content_type=file.content_type)
    evaluation, images = _evaluation(sheet), images_of(sheet.inspection, sheet.department)
    busy = _("Too many reports are being made just now. Please try again.")
    try:
        with as_validation_error(), place_in_queue(busy):
            rendered = render_report(evaluation, images=images)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect("inspection-result", pk)
    return download(rendered.pdf, name=f"draft-{pk}.pdf", content_type="application/pdf")


@role_required("inspector", "supervisor")
def record_json(request: Request, pk: int) -> HttpResponse:
    text = json.dumps(
        _evaluation(sheet_of(request, pk)).record.as_json(), ensure_ascii=False, indent=1
    )
    name = f"record-{pk}.json"
    return download(text.encode(), name=name, content_type="application/json", attachment=True)


@role_required("inspector", "supervisor")
def all_readings(request: Request, pk: int) -> HttpResponse:
    """The page lists every version of every reading, with its time, author and source."""
    sheet = sheet_of(request, pk)
    readings = sheet.inspection.readings.select_related("author").order_by(
        "kind", "entry", "version"
    )
    files = sheet.inspection.imported_files.values("pk", "file__name", "file__sha256")
    page = "inspections/all_readings.html"
    return render_step(request, sheet, "result", page, versions=readings, files=files)


@role_required("inspector", "supervisor")
def history(request: Request, pk: int) -> HttpResponse:
    return render_step(request, sheet_of(request, pk), "result", "inspections/history.html")
