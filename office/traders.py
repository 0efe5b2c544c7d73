"""A trader's figures from its inspections, and changes to its name or address."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count, Max, Q, QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.audit.revisions import refuse_if_stale
from accounts.models import User
from common.search_text import fold
from inspections.actions import Action
from inspections.lineage import standing, without_superseded
from inspections.models import Inspection, Trader
from inspections.services.drafts import search_text
from inspections.services.locking import log

State = Inspection.State

AT_ONCE = 500  # traders whose inspections one query counts


class Summary(NamedTuple):
    trader: Trader
    signed: int = 0
    rejected: int = 0
    last_day: date | None = None
    unlawful: int = 0  # tests of single packs
    label_breaches: int = 0


class Site(NamedTuple):
    place: str
    inspections: int
    last_day: date


def summaries(traders: Iterable[Trader]) -> Iterator[Summary]:
    remaining = iter(traders)
    while some := list(islice(remaining, AT_ONCE)):
        counted = (
            standing()
            .filter(trader__in=some)
            .values_list("trader")
            .annotate(Count("pk"), rejected=Count("pk", filter=Q(verdict="rejected")))
            .annotate(Max("measured_on"))
            .annotate(unlawful=Count("pk", filter=Q(verdict="unlawful")))
            .annotate(label_breaches=Count("pk", filter=Q(label_breach=True)))
        )
        figures = {pk: rest for pk, *rest in counted}
        yield from (Summary(trader, *figures.get(trader.pk, ())) for trader in some)


def visits_to(trader: Trader) -> QuerySet[Inspection]:
    """Each batch is listed once: an amendment takes its report's place when it is signed."""
    begun = trader.inspections.exclude(state=State.ABANDONED)
    return without_superseded(begun.filter(Q(amends=None) | Q(state=State.SIGNED)))


def sites_of(trader: Trader) -> list[Site]:
    """The site that was visited last comes first.

    Spellings that differ only in case or accents are one site.
    """
    places = visits_to(trader).values_list("place").annotate(Count("pk"), last=Max("measured_on"))
    sites: dict[str, Site] = {}
    for place, count, last_day in places.order_by("-last", "place"):
        site = sites.get(fold(place), Site(place, 0, last_day))
        sites[fold(place)] = site._replace(inspections=site.inspections + count)
    return list(sites.values())


def change_trader(
    *, trader: Trader, by: User, name: str, address: str, seen_revision: int, reason: str = ""
) -> Trader:
    """Open inspections take over the change, since their reports will print it.

    The other inspections keep the name and address that they have.
    """
    require_role(by, "inspector")
    with transaction.atomic():
        # A full lock would deadlock with an inspection that is being started for this trader.
        current = Trader.objects.select_for_update(no_key=True).get(pk=trader.pk)
        refuse_if_stale(current, seen_revision)
        if Trader.objects.filter(search_text=fold(name)).exclude(pk=current.pk).exists():
            raise ValidationError(
                _("Another trader has that name. Add the town to tell them apart."),
                code="trader-name-taken",
            )
        still_open = current.inspections.filter(state__in=Inspection.OPEN)
        following = list(still_open.select_for_update(no_key=True).order_by("pk"))
        before = audit.snapshot(current, ("name", "address"))
        current.name, current.address, current.search_text = name, address, fold(name)
        current.save()
        action = Action.TRADER_CHANGED
        entry = audit.log_change(
            by=by, action=action, subject=current, before=before, reason=reason
        )
        if entry is None:
            return current
        for inspection in following:
            inspection.trader_name = name
            log(
                inspection,
                by=by,
                action=action,
                before=entry.before,
                after=entry.after,
                reason=reason,
                trader_name=name,
                search_text=search_text(inspection),
            )
    return current
