"""Batches whose trader is to be visited again."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.db.models import Exists, OuterRef

from inspections.lineage import replacements, signed_amendments, standing
from inspections.models import Inspection, Outcome, Trader
from inspections.product_register import packer_of
from inspections.services.outcomes import calls_for_measure

NOTICE = timedelta(days=14)


@dataclass(frozen=True)
class FollowUp:
    inspection: Inspection  # the report that stands
    due_on: date | None  # none: a screening advises it, and nobody has set a day

    @cached_property
    def packer(self) -> Trader | None:
        return packer_of(self.inspection)


def due_follow_ups(today: date) -> list[FollowUp]:
    """The follow-ups that are due come with the most urgent first.

    A date or a visit counts for the batch, whichever of the batch's reports it names.
    """
    replaced = replacements()
    dated = Outcome.objects.filter(follow_up_on__isnull=False).exclude(_visited("inspection"))
    days = {
        replaced.get(pk, pk): day for pk, day in dated.values_list("inspection", "follow_up_on")
    }
    advised = standing().filter(verdict="follow-up").exclude(_visited("pk"))
    screenings = set(advised.values_list("pk", flat=True))
    visited_before_amending = signed_amendments().filter(_visited("amends"))
    done = {replaced.get(pk, pk) for pk in visited_before_amending.values_list("pk", flat=True)}
    near = [pk for pk in {*days, *screenings} - done if (days.get(pk) or today) <= today + NOTICE]
    unvisited = Inspection.objects.exclude(_visited("pk")).select_related(
        "inspector", "trader", "visit", "product__packer"
    )
    due = [
        FollowUp(inspection, days.get(pk))
        for pk, inspection in unvisited.in_bulk(near).items()
        if pk in screenings or calls_for_measure(inspection)
    ]
    return sorted(due, key=lambda f: (f.due_on or f.inspection.measured_on, f.inspection.pk))


def _visited(inspection: str) -> Exists:
    visits = Inspection.objects.exclude(state=Inspection.State.ABANDONED)
    return Exists(visits.filter(follows=OuterRef(inspection)))
