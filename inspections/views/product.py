"""The first step: trader, product and batch."""

from typing import Any

from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from common.localising import say
from inspections.forms.product import PlanForm, ProductForm
from inspections.models import Inspection
from inspections.services.drafts import change_inspection, start_inspection
from inspections.views.frame import render_step, sheet_of, to_next_step
from inspections.worksheet import plan_of, rules_of
from metrology.messages import BadInput

RECENT = 500  # inspections whose product groups are suggested
PRODUCT = ("product_name", "product_group", "gtin", "nominal", "unit", "e_mark")


@role_required("inspector")
def start(request: Request, pk: int | None = None, *, follow_up: bool = False) -> HttpResponse:
    """With `pk`, the form starts from that visit's trader and product, never from its readings."""
    department = request.department
    blank = Inspection(
        measured_on=department.today(), rules=department.rules, language=department.language
    )
    earlier = get_object_or_404(Inspection, pk=pk) if pk else None
    if earlier:
        same_batch = ("lot",) if follow_up else ("batch_size", "test", "end_of_line")
        for name in ("trader", "place", "rules", "single_plan", "language", *PRODUCT, *same_batch):
            setattr(blank, name, getattr(earlier, name))
    form = ProductForm(posted(request), inspection=blank, department=department)
    if form.is_valid():
        with refusal_shown_on(form):
            values = form.values()
            if earlier and (follow_up or earlier.verdict == "rejected"):
                values["follows"] = earlier
            inspection = _just_started(request, values) or start_inspection(
                by=request.user, **values
            )
            return redirect("inspection-instruments", inspection.pk)
    title = (
        _("Follow-up of %(inspection)s") % {"inspection": earlier}
        if follow_up
        else _("New inspection")
    )
    return render(
        request, "inspections/start.html", {"title": title, **_product_context(request, form)}
    )


def _just_started(request: Request, values: dict[str, Any]) -> Inspection | None:
    """The same form, sent again after Back, leads to the draft that it has made already."""
    if values["trader"].pk is None:
        return None
    untouched = Inspection.objects.filter(
        state=Inspection.State.DRAFT, inspector=request.user, readings=None
    )
    return untouched.filter(**values).last()


@role_required("inspector")
def product(request: Request, pk: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    if not sheet.inspection.is_open and request.method != "POST":
        return redirect("inspection-result", pk)
    form = ProductForm(posted(request), inspection=sheet.inspection, department=request.department)
    if form.is_valid():
        with refusal_shown_on(form):
            changed = change_inspection(
                inspection=sheet.inspection,
                by=request.user,
                seen=form.shown,
                reason=form.cleaned_data.get("reason", ""),
                **form.values(),
            )
            return to_next_step(request, changed)
    return render_step(
        request, sheet, "product", "inspections/product.html", **_product_context(request, form)
    )


def _product_context(request: Request, form: ProductForm) -> dict[str, object]:
    last = Inspection.objects.aggregate(last=Max("pk"))["last"] or 0
    groups = Inspection.objects.filter(pk__gt=last - RECENT).values_list("product_group", flat=True)
    planned = form.inspection if form.inspection.batch_size else None
    figures = _plan_context(request, form.data) if form.is_bound else plan_figures(request, planned)
    return {"form": form, "groups": sorted(set(groups) - {""}), **figures}


def _plan_context(request: Request, data: object) -> dict[str, object]:
    form = PlanForm(data)  # type: ignore[arg-type]
    if form.is_valid():
        return plan_figures(request, form.planned())
    typed = [name for name in ("nominal", "batch_size") if form[name].data]
    figures = (
        plan_figures(request, form.planned())
        if {"nominal", "rules"} <= form.cleaned_data.keys()
        else {}
    )
    return figures | {"refusals": [error for name in typed for error in form[name].errors]}


def plan_figures(request: Request, planned: Inspection | None) -> dict[str, object]:
    if planned is None:
        return {}
    figures: dict[str, object] = {"planned": planned}
    try:
        figures["limits"] = rules_of(planned).limits(planned.nominal)
        if planned.batch_size and planned.test:
            figures["plan"] = plan_of(planned, request.department.small_batch_share)
    except BadInput as refusal:  # the law has changed since the inspection was begun
        figures["refusals"] = [say(refusal.message)]
    return figures


@role_required("inspector")
def plan_preview(request: Request) -> HttpResponse:
    return render(request, "inspections/plan.html", _plan_context(request, request.GET))
