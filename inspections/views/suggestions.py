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
from inspections.models import Inspection, Trade, Trader, Visit
from inspections.plan_preview import typed_plan
from inspections.product_register import meaning_of
from inspections.services.traders import trader_named

MOST_SUGGESTED = 20
MOST_PLACES = 500  # a chain of shops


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
    found = Trader.objects.filter(search_text__contains=fold(typed), merged_into=None)
    names = list(dict.fromkeys(found.values_list("name", flat=True)[:MOST_SUGGESTED]))
    trader = trader_named(typed)
    places = _places_of(trader) if trader else {}
    kinds = [kind for kind in (*places.values(), trader and trader.kind) if kind]
    return {
        "premises": ("shop" if kinds[0] == Trade.SHOP else "packer") if kinds else "",
        "traders": names,
        "known": trader is not None,
        "in_full": trader.in_full if trader else "",
        "places": list(places),
    }


def _places_of(trader: Trader) -> dict[str, str]:
    """Each comes with its kind, if that is known. Those of work under way are no sites yet."""
    visits = trader.visits.filter(state=Visit.State.OPEN).values_list("place", "premises")
    drafts = trader.inspections.filter(state__in=Inspection.OPEN).order_by("-pk")
    sites = trader.sites.filter(closed=False).values_list("place", "kind")
    unknown = dict.fromkeys(drafts.values_list("place", flat=True)[:MOST_PLACES], "")
    return unknown | dict(sites[:MOST_PLACES]) | dict(visits)
