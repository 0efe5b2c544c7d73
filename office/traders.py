"""A trader's figures from its inspections."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import NamedTuple

from django.db.models import Count, Max, Q, QuerySet
from django.db.models.functions import Coalesce

from common.search_text import fold
from inspections.lineage import standing, without_superseded
from inspections.models import Inspection, Site, Trader

State = Inspection.State

AT_ONCE = 500  # traders whose inspections one query counts


class Summary(NamedTuple):
    trader: Trader
    signed: int = 0
    rejected: int = 0
    last_day: date | None = None
    unlawful: int = 0  # tests of single packs
    label_breaches: int = 0


class Visited(NamedTuple):
    site: Site
    inspections: int = 0
    last_day: date | None = None


def summaries(traders: Iterable[Trader]) -> Iterator[Summary]:
    remaining = iter(traders)
    while some := list(islice(remaining, AT_ONCE)):
        firms = Trader.objects.filter(Q(pk__in=[t.pk for t in some]) | Q(merged_into__in=some))
        counted = (
            standing()
            .filter(trader__in=firms)
            .values_list(Coalesce("trader__merged_into", "trader"))
            .annotate(Count("pk"), rejected=Count("pk", filter=Q(verdict="rejected")))
            .annotate(Max("measured_on"))
            .annotate(unlawful=Count("pk", filter=Q(verdict="unlawful")))
            .annotate(label_breaches=Count("pk", filter=Q(label_breach=True)))
        )
        figures = {pk: rest for pk, *rest in counted}
        yield from (Summary(trader, *figures.get(trader.pk, ())) for trader in some)


def inspections_of(trader: Trader) -> QuerySet[Inspection]:
    return Inspection.objects.filter(trader__in=list(trader.with_merged))


def visits_to(trader: Trader) -> QuerySet[Inspection]:
    """Each batch is listed once: an amendment takes its report's place when it is signed."""
    begun = inspections_of(trader).exclude(state=State.ABANDONED)
    return without_superseded(begun.filter(Q(amends=None) | Q(state=State.SIGNED)))


def sites_of(trader: Trader) -> list[Visited]:
    """Spellings that differ only in case, accents or script are one site."""
    sites = {site.search_text: Visited(site) for site in trader.sites.all()}
    places = visits_to(trader).values_list("place").annotate(Count("pk"), last=Max("measured_on"))
    for place, count, last_day in places.order_by("last"):
        if had := sites.get(fold(place)):
            sites[fold(place)] = Visited(had.site, had.inspections + count, last_day)
    return list(sites.values())
