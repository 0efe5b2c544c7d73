"""The first step: trader, product and batch."""

from typing import Any

from django.contrib import messages
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from common.localising import say
from inspections.draws import shown_part
from inspections.forms.plan import PlanForm, rare_fields
from inspections.forms.product import ProductForm
from inspections.models import Inspection
from inspections.services.drafts import change_inspection, start_inspection
from inspections.services.outcomes import is_at_fault
from inspections.views.frame import render_step, sheet_of, to_next_step
from inspections.worksheet import limits_of, plan_of, regime_of, rules_of
from metrology.law.regime import Regime
from metrology.law.scope_findings import not_covered
from metrology.messages import BadInput
from metrology.places import for_people

RECENT = 500  # inspections whose product groups are suggested
PRODUCT = (
    *("product_name", "product_group", "gtin", "nominal", "unit", "label_unit"),
    *("kind", "net_weight", "category", "e_mark", "frozen"),
)
VISIT = ("trader", "place", "rules", "single_plan", "language")
# A follow-up is another test of the same lot; inspecting again is the same test of another lot.
FOR_FOLLOW_UP = ("lot",)
FOR_INSPECTING_AGAIN = ("batch_size", "sample", "test", "end_of_line", "site", "why_opened")
LEGAL_TESTS = {"unequal": "single-packs", "drained": "destructive", "deglazed": "destructive"}


@role_required("inspector")
def start(request: Request, pk: int | None = None, *, follow_up: bool = False) -> HttpResponse:
    """With `pk`, the form starts from that visit's trader and product, never from its readings."""
    department = request.department
    blank = Inspection(
        measured_on=department.today(), rules=department.rules, language=department.language
    )
    earlier = get_object_or_404(Inspection, pk=pk) if pk else None
    if earlier:
        for name in (*VISIT, *PRODUCT, *(FOR_FOLLOW_UP if follow_up else FOR_INSPECTING_AGAIN)):
            setattr(blank, name, getattr(earlier, name))
        if follow_up:
            blank.test = LEGAL_TESTS.get(earlier.kind, blank.test)
    form = ProductForm(posted(request), inspection=blank, department=department)
    if _is_to_be_saved(request, form):
        with refusal_shown_on(form):
            values = form.values()
            if earlier and (follow_up or is_at_fault(earlier)):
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


def _is_to_be_saved(request: Request, form: ProductForm) -> bool:
    """Without JavaScript, a second button only shows the plan and the fields that apply."""
    return form.is_valid() and "preview" not in request.POST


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
    if _is_to_be_saved(request, form):
        with refusal_shown_on(form):
            changed = change_inspection(
                inspection=sheet.inspection,
                by=request.user,
                seen=form.shown,
                reason=form.cleaned_data.get("reason", ""),
                **form.values(),
            )
            _tell_of_other_packs(request, sheet.inspection, changed)
            return to_next_step(request, changed)
    return render_step(
        request, sheet, "product", "inspections/product.html", **_product_context(request, form)
    )


def _tell_of_other_packs(request: Request, old: Inspection, new: Inspection) -> None:
    """The packs of the old draw may be on the table already."""
    if new.draw.get("first") and shown_part(old.draw) != shown_part(new.draw):
        messages.warning(
            request, _("The packs to take have changed. See the list before you weigh on.")
        )


def _product_context(request: Request, form: ProductForm) -> dict[str, object]:
    last = Inspection.objects.aggregate(last=Max("pk"))["last"] or 0
    groups = Inspection.objects.filter(pk__gt=last - RECENT).values_list("product_group", flat=True)
    planned = form.inspection
    figures = _plan_context(request, form.data) if form.is_bound else plan_figures(request, planned)
    return {"form": form, "groups": sorted(set(groups) - {""}), **figures}


def _plan_context(request: Request, data: object) -> dict[str, object]:
    form = PlanForm(data)  # type: ignore[arg-type]
    form.full_clean()
    names = ("nominal", "category", "batch_size", "test", "site")
    typed = ["sample", *(name for name in names if form[name].data)]
    refusals = [error for name in typed for error in form[name].errors]
    planned = form.planned()
    planned.test = form.cleaned_data.get("test", "")
    if "sample" in form.errors:
        planned.batch_size = None  # it has no plan until its sample fits
    return plan_figures(request, planned) | ({"refusals": refusals} if refusals else {})


def plan_figures(request: Request, planned: Inspection) -> dict[str, object]:
    figures: dict[str, object] = {"planned": planned, "rare_fields": rare_fields(planned)}
    try:
        if planned.rules:
            rules = rules_of(planned)
            figures["categories"] = list(rules.categories)
            figures["exempt"] = rules.exempt and rules.wording(rules.exempt)
        if planned.rules and planned.unit:
            figures |= {"limits": limits_of(planned), **_notes(regime_of(planned), planned)}
            if planned.batch_size and planned.test:
                figures["plan"] = plan_of(planned, request.department.small_batch_share)
    except BadInput as refusal:  # the law has changed since the inspection was begun
        figures["refusals"] = [say(for_people(refusal))]
    return figures


def _notes(regime: Regime, planned: Inspection) -> dict[str, object]:
    mark, tare, net = regime.rules.e_mark, regime.rules.tare, planned.net_weight or planned.nominal
    notes: dict[str, object] = {"condition": regime.condition}
    if regime.is_left_out:
        notes["left_out"] = not_covered(regime, "screening", None, e_mark=planned.e_mark)
    if mark and planned.e_mark and net and not mark.smallest <= net <= mark.largest:
        notes["e_mark_range"] = mark
    has_average = planned.kind in ("fixed", "unequal") and planned.unit != "pieces"
    if tare and tare.count_binds and has_average and planned.test != Inspection.Test.DESTRUCTIVE:
        filling = planned.site == Inspection.Site.FILLING or planned.end_of_line
        notes["tares"] = tare.count_at_filling_site if filling else tare.count
    return notes


@role_required("inspector")
def plan_preview(request: Request) -> HttpResponse:
    return render(request, "inspections/plan.html", _plan_context(request, request.GET))
