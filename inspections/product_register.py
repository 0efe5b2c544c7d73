"""What is known of a product, and of the barcode that stands for it."""

from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import translation

from common.localising import say
from common.search_text import fold
from inspections.barcodes import Barcode, is_in_store, read_barcode
from inspections.models import Fact, Inspection, Product, Reassessment, ShopCode, Submission, Trader
from metrology.messages import BadInput, Message
from metrology.reusable import TOPICS

QUANTITY = ("nominal", "unit", "kind", "net_weight")
LABEL = ("product_name", "product_group", *QUANTITY, "label_unit", "category", "e_mark", "frozen")
HANDED_IN = (Inspection.State.SUBMITTED, Inspection.State.SIGNED)
LONGEST_SOURCE = 300

Labelled = Product | Inspection


def products_at(trader: Trader | None) -> QuerySet[Product]:
    """A firm's own numbers mean nothing at another."""
    own = Q(shop=trader.firm) if trader and trader.pk else Q(pk=None)
    return Product.objects.filter(Q(shop=None) | own, retired=False)


def product_with(gtin: str, trader: Trader | None) -> Product | None:
    return products_at(trader).filter(gtin=gtin).order_by("pk").last() if gtin else None


def inspections_with(gtin: str, trader: Trader | None) -> QuerySet[Inspection]:
    """The latest comes first."""
    same = Inspection.objects.filter(gtin=gtin).exclude(state=Inspection.State.ABANDONED)
    if trader and is_in_store(gtin):
        same = same.filter(trader__in=trader.with_merged)
    return same.order_by("-measured_on", "-pk")


def meaning_of(gtin: str, trader: Trader | None, *, beside: Inspection) -> Labelled | None:
    """A barcode that is not in the register means what its last inspection says.

    What only the inspection `beside` has said of it may still be changed freely.
    """
    if product := product_with(gtin, trader):
        return None if is_only_of(product, beside) else product
    return inspections_with(gtin, trader).exclude(pk=beside.pk).first() if gtin else None


def is_only_of(product: Product, inspection: Inspection) -> bool:
    if inspection.product_id != product.pk:
        return False
    others = product.inspections.exclude(pk=inspection.pk)
    return not (others.exists() or product.facts.filter(topic__in=TOPICS).exists())


def has_same_quantity(one: Labelled, other: Labelled) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in QUANTITY)


def is_same(one: Labelled, other: Labelled) -> bool:
    return has_same_quantity(one, other) and fold(one.product_name) == fold(other.product_name)


def packer_of(inspection: Inspection) -> Trader | None:
    """Outside a visit nobody has said whether the trader is a shop, so it may be the packer."""
    if inspection.amends:
        return packer_of(inspection.amends)
    product, visit = inspection.product, inspection.visit
    if visit and visit.at_packer:
        return inspection.trader
    if product is None and (known := product_with(inspection.gtin, inspection.trader)):
        product = known if is_same(known, inspection) else None
    return (product and product.packer) or (None if visit else inspection.trader)


def barcode_at(text: str, trader: Trader) -> Barcode:
    """A shop's own code is read as an inspector has confirmed it, unless it is known whole."""
    code = read_barcode(text)
    if not code.may_vary:
        return code
    confirmed = (
        ShopCode.objects.filter(shop__in=trader.with_merged, prefix=code.prefix)
        .order_by("pk")
        .last()
    )
    whole = confirmed and product_with(code.gtin, trader)
    if confirmed is None or (whole and whole.kind != Inspection.Kind.UNEQUAL):
        return code
    return code.as_varying(holds_weight=confirmed.holds_weight)


def sound_facts() -> QuerySet[Fact]:
    """What was learnt from a test holds only while that is handed in, and not in doubt."""
    inspection = OuterRef("submission__inspection")
    later = Submission.objects.filter(inspection=inspection, pk__gt=OuterRef("submission"))
    doubts = Reassessment.objects.filter(inspection=inspection, differs=True, upholding=None)
    sound = Q(submission__inspection__state__in=HANDED_IN) & ~Exists(later) & ~Exists(doubts)
    return Fact.objects.filter(Q(submission=None) | sound)


def standing_facts(product: Product) -> dict[str, Fact]:
    latest = {fact.topic: fact for fact in sound_facts().filter(product=product)}
    return {topic: fact for topic, fact in latest.items() if fact.figures}


def as_stated(fact: Fact, language: str) -> dict[str, Any]:
    """A test states these figures, with their source in the language of its report."""
    with translation.override(language):
        source = say(Message("%(source)s (%(day)s)", source=fact.origin, day=fact.day))
    figures = {name: Decimal(text) for name, text in fact.figures.items()}
    return figures | {TOPICS[fact.topic].source: source[:LONGEST_SOURCE]}


def labelled_weight(text: str, inspection: Inspection) -> Decimal:
    """An unequal pack's barcode may give the weight on its label."""
    code = barcode_at(text, inspection.trader)
    if inspection.gtin not in ("", code.gtin):
        raise BadInput("This barcode is another product's.", code="other-product")
    if code.grams is None:
        raise BadInput(
            "This barcode gives no weight. Type the one on the label.", code="label-missing"
        )
    return code.grams
