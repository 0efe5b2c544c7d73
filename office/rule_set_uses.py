"""The inspections that one text of a department's rule set judges."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from budgets import rule_sets
from inspections.models import Inspection

SHOWN = 10
_UNSIGNED = ("draft", "returned", "submitted")


@dataclass(frozen=True)
class Some:
    """A page names the first few inspections, and counts them all."""

    count: int
    first: list[Inspection]

    def __bool__(self) -> bool:
        return self.count > 0


def unsigned(key: str, first_day: date) -> Some:
    """Work that waits for review counts too, as it may be returned."""
    return _some(_measured_under(key, first_day), _UNSIGNED)


def still_open(key: str, first_day: date) -> Some:
    return _some(_measured_under(key, first_day), ("draft", "returned"))


def handed_in(key: str, first_day: date) -> Some:
    return _some(_measured_under(key, first_day), ("submitted", "signed"))


def _measured_under(key: str, first_day: date) -> QuerySet[Inspection]:
    """A text holds from its first day until the day before the next text."""
    found = Inspection.objects.filter(rules=rule_sets.OWN + key, measured_on__gte=first_day)
    following = rule_sets.own_texts(key).filter(valid_from__gt=first_day).first()
    return found.filter(measured_on__lt=following.valid_from) if following else found


def _some(inspections: QuerySet[Inspection], states: tuple[str, ...]) -> Some:
    found = inspections.filter(state__in=states).order_by("pk")
    return Some(found.count(), list(found[:SHOWN]))
