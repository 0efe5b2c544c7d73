"""The bench: one entry for tares, density runs and packs."""

import secrets
import time
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.bench_state import Bench
from inspections.forms.beside import offers_buoyancy, side_forms
from inspections.models import Inspection
from inspections.services.buoyancy import correct_for_buoyancy
from inspections.services.drafts import change_inspection
from inspections.steps import step_of
from inspections.views.frame import render_step, sheet_of
from inspections.worksheet import Worksheet


@role_required("inspector")
@never_cache
def page(request: Request, pk: int, step: str) -> HttpResponse:
    """A POST here saves one of the small forms beside the readings."""
    sheet = sheet_of(request, pk)
    if not (sheet.inspection.is_open and step in sheet.steps and sheet.evaluation):
        return redirect(sheet.inspection)
    forms = side_forms(sheet, step, posted(request))
    for form in forms:
        if form.is_valid():
            with refusal_shown_on(form):
                change_inspection(
                    inspection=sheet.inspection, by=request.user, seen=form.shown, **form.values()
                )
                return redirect(request.path)
    if kind := sheet.kind_at(step):
        return render_bench(request, sheet, kind, forms=forms)
    context = {"forms": forms, "offer_buoyancy": offers_buoyancy(sheet, step)}
    return render_step(request, sheet, step, "inspections/stated.html", **context)


@role_required("inspector")
@require_POST
def buoyancy(request: Request, pk: int) -> HttpResponse:
    inspection = sheet_of(request, pk).inspection
    try:
        correct_for_buoyancy(inspection=inspection, by=request.user)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        messages.success(
            request, _("This inspection's volumes are now corrected for air buoyancy.")
        )
    return redirect(inspection)


def render_bench(request: Request, sheet: Worksheet, kind: str, **context: Any) -> HttpResponse:
    if "forms" not in context:
        context["forms"] = side_forms(sheet, step_of(kind))
    bench, inspection = Bench(sheet, kind), sheet.inspection
    script = bench.for_script() | {
        "queue": queue_name(inspection, kind),
        "url": reverse("readings", args=[inspection.pk, kind]),
        "siftUrl": reverse("sift", args=[inspection.pk, kind]),
        "page": reverse(f"inspection-{step_of(kind)}", args=[inspection.pk]),
        "time": round(time.time() * 1000),
    }
    return render_step(
        request,
        sheet,
        step_of(kind),
        "inspections/bench.html",
        kind=kind,
        bench=bench,
        offer_buoyancy=offers_buoyancy(sheet, step_of(kind)),
        form_errors=any(form.errors for form in context["forms"]),
        entry_help=f"goods/{sheet.goods.key}.html",
        panel=bench.panel(),
        script=script,
        key=secrets.token_hex(12),
        balance=sheet.balance_for(kind),
        **context,
    )


def queue_name(inspection: Inspection, kind: str) -> str:
    return f"{inspection.pk}.{inspection.begun}.{kind}"
