"""Figures that a form offers because they were stated or measured before."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Q, QuerySet

from inspections.models import Inspection
from inspections.product_register import as_stated, is_same, product_with, standing_facts
from metrology.bench import Stated
from metrology.messages import Message
from metrology.reusable import REMEMBERED, TOPICS

Suggestion = tuple[Message, dict[str, Any]]  # a source, and its figures


def suggested_figures(inspection: Inspection, figures: Sequence[Stated]) -> Iterator[Suggestion]:
    """The product's last inspection comes first, then the register, then the same visit."""
    remembered = [figure.name for figure in figures if figure.remembered]
    same = Q(trader=inspection.trader_id, product_name=inspection.product_name)
    of_product = Inspection.objects.filter(Q(gtin=inspection.gtin) if inspection.gtin else same)
    unregistered = [n for n in remembered if not (inspection.product_id and n in REMEMBERED)]
    yield from _from_last(of_product.filter(nominal=inspection.nominal), unregistered)
    yield from _from_register(inspection, remembered)
    if inspection.visit:
        equipment = [figure.name for figure in figures if figure.of_equipment]
        yield from _from_last(inspection.visit.tests.all(), equipment)


def _from_register(inspection: Inspection, wanted: list[str]) -> Iterator[Suggestion]:
    product = inspection.product or product_with(inspection.gtin, inspection.trader)
    facts = standing_facts(product) if product and is_same(product, inspection) else {}
    for fact in (facts[topic] for topic in TOPICS if topic in facts):
        figures = as_stated(fact, inspection.language)
        if figures.keys() <= set(wanted):
            source = Message("the product register, as of %(day)s", day=fact.day)
            yield source, figures | dict(TOPICS[fact.topic].choices)


def _from_last(inspections: QuerySet[Inspection], wanted: list[str]) -> Iterator[Suggestion]:
    stating = inspections.filter(stated__has_any_keys=wanted) if wanted else inspections.none()
    if last := stating.exclude(state=Inspection.State.ABANDONED).order_by("pk").last():
        source = Message("%(earlier)s of %(day)s", earlier=str(last), day=last.measured_on)
        yield source, {n: v for n, v in last.values_of(wanted).items() if v is not None}
