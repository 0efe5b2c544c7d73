"""The inspections that one text of a department's rule set judges."""

from dataclasses import dataclass
from datetime import date

from django.apps import apps
from django.db.models import Model, QuerySet

from budgets import rule_sets

SHOWN = 10
_UNSIGNED = ("draft", "returned", "submitted")


@dataclass(frozen=True)
class Some:
    """A page names the first few inspections, and counts them all."""

    count: int
    first: list[Model]

    def __bool__(self) -> bool:
        return self.count > 0


def unsigned(key: str, first_day: date) -> Some:
    """Work that waits for review counts too, as it may be returned."""
    return _some(_measured_under(key, first_day), _UNSIGNED)


def still_open(key: str, first_day: date) -> Some:
    return _some(_measured_under(key, first_day), ("draft", "returned"))


def handed_in(key: str, first_day: date) -> Some:
    return _some(_measured_under(key, first_day), ("submitted", "signed"))


def _measured_under(key: str, first_day: date) -> QuerySet[Model]:
    """A text holds from its first day until the day before the next text."""
    # The model is found by name, since `inspections` imports this app.
    inspections = apps.get_model("inspections", "Inspection").objects
    found = inspections.filter(rules=rule_sets.OWN + key, measured_on__gte=first_day)
    following = rule_sets.own_texts(key).filter(valid_from__gt=first_day).first()
    return found.filter(measured_on__lt=following.valid_from) if following else found


def _some(inspections: QuerySet[Model], states: tuple[str, ...]) -> Some:
    found = inspections.filter(state__in=states).order_by("pk")
    return Some(found.count(), list(found[:SHOWN]))
