"""The first step: trader, product and batch."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.draws import shown_part
from inspections.forms.plan import LEGAL_TESTS
from inspections.forms.product import ProductForm
from inspections.models import Inspection
from inspections.plan_preview import plan_figures, typed_plan
from inspections.product_register import packer_of
from inspections.services.drafts import change_inspection, start_inspection
from inspections.services.outcomes import is_at_fault
from inspections.services.products import register_product
from inspections.views.frame import render_step, sheet_of, to_next_step

RECENT = 500  # inspections whose product groups are suggested
PRODUCT = (
    *("product_name", "product_group", "gtin", "nominal", "unit", "label_unit"),
    *("kind", "net_weight", "category", "e_mark", "frozen"),
)
VISIT = ("trader", "place", "rules", "single_plan", "language")
# A follow-up is another test of the same lot; inspecting again is the same test of another lot.
FOR_FOLLOW_UP = ("lot",)
FOR_INSPECTING_AGAIN = ("batch_size", "sample", "test", "end_of_line", "site", "why_opened")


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
            _send_to_packer(blank, earlier)
        if blank.trader_id:
            blank.trader = blank.trader.standing
    form = ProductForm(posted(request), inspection=blank, department=department)
    if _is_to_be_saved(request, form):
        with refusal_shown_on(form):
            values = form.values()
            if earlier and (follow_up or is_at_fault(earlier)):
                values["follows"] = earlier
            with transaction.atomic():
                inspection = _just_started(request, values) or start_inspection(
                    by=request.user, **values
                )
                _tell_the_register(request, inspection, form)
            return redirect("inspection-instruments", inspection.pk)
    title = (
        _("Follow-up of %(inspection)s") % {"inspection": earlier}
        if follow_up
        else _("New inspection")
    )
    return render(
        request, "inspections/start.html", {"title": title, **_product_context(request, form)}
    )


def _send_to_packer(follow_up: Inspection, earlier: Inspection) -> None:
    """A shop has no batch to test. If the packer is not known, the form asks for it."""
    packer = packer_of(earlier)
    if packer != earlier.trader:
        follow_up.trader = packer  # type: ignore[assignment]
        places = (
            packer.inspections.order_by("pk").values_list("place", flat=True) if packer else None
        )
        follow_up.place = (places and places.last()) or ""


def _tell_the_register(request: Request, inspection: Inspection, form: ProductForm) -> None:
    """Otherwise the register learns of a product when its inspection is submitted."""
    if form.new_meaning or inspection.product_id:
        register_product(inspection=inspection, by=request.user, meaning=form.new_meaning)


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
            with transaction.atomic():
                changed = change_inspection(
                    inspection=sheet.inspection,
                    by=request.user,
                    seen=form.shown,
                    reason=form.cleaned_data.get("reason", ""),
                    **form.values(),
                )
                _tell_the_register(request, changed, form)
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
    department, planned = request.department, form.inspection
    figures = (
        typed_plan(department, form.data) if form.is_bound else plan_figures(department, planned)
    )
    return {"form": form, "groups": sorted(set(groups) - {""}), **figures}
