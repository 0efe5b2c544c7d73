"""What the product form offers while it is typed."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render

from accounts import audit
from accounts.access import Request, role_required
from common.forms.number_fields import DeclaredField
from common.search_text import fold
from inspections.barcodes import read_gtin
from inspections.forms.plan import nominal_of
from inspections.models import Inspection, Trader
from inspections.plan_preview import typed_plan
from inspections.product_register import meaning_of
from inspections.services.traders import trader_named

MOST_SUGGESTED = 20


@role_required("inspector")
def suggestions(request: Request) -> JsonResponse:
    """The answer holds what is known of a barcode, or of the trader whose name is being typed."""
    if "gtin" in request.GET:
        return JsonResponse(_known_of_barcode(request.GET["gtin"]))
    return JsonResponse(_known_of_trader(request.GET.get("trader", "")[:200]))


@role_required("inspector")
def plan_preview(request: Request) -> HttpResponse:
    return render(request, "inspections/plan.html", typed_plan(request.department, request.GET))


def _known_of_barcode(typed: str) -> dict[str, object]:
    try:
        known = meaning_of(read_gtin(typed), None, beside=Inspection())
    except ValidationError as refusal:
        return {"error": refusal.messages[0]}
    if known is None:
        return {}
    nominal = DeclaredField().show(nominal_of(known))
    fields = audit.snapshot(
        known, ("product_name", "product_group", "category", "e_mark", "frozen")
    )
    return {"product": fields | {"nominal": nominal}}


def _known_of_trader(typed: str) -> dict[str, object]:
    names = Trader.objects.filter(search_text__contains=fold(typed)).values_list("name", flat=True)
    trader = trader_named(typed)
    visits = trader.inspections.order_by("-pk")[:100] if trader else Inspection.objects.none()
    called_at = list(trader.visits.values_list("place", "premises")[:100]) if trader else []
    places = [*(place for place, _premises in called_at), *visits.values_list("place", flat=True)]
    return {
        "premises": called_at[0][1] if called_at else "",
        "traders": list(names[:MOST_SUGGESTED]),
        "known": trader is not None,
        "places": list(dict.fromkeys(places)),
    }
