"""An inspection's stored readings against those that its audit trail tells of."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import TextField
from django.db.models.functions import Cast

from accounts import audit
from inspections.actions import Action
from inspections.models import Inspection, Reading
from metrology.messages import Message, quoted

ENTERING = (
    Action.READING_ENTERED,
    Action.READING_IMPORTED,
    Action.READING_CORRECTED,
    Action.READING_CONFIRMED,
    Action.READING_STRUCK_OUT,
)

Place = tuple[str, int, int]  # kind, entry, version


class Taken(NamedTuple):
    value: str | None
    author_id: int | None


def reading_faults(inspection_id: int) -> Iterator[Message]:
    inspection = Inspection.objects.get(pk=inspection_id)
    if not audit.history(inspection).filter(number=inspection.revision).exists():
        yield Message(
            "Audit entry %(number)s, its last change, is missing.", number=inspection.revision
        )
    stored, logged = stored_readings(inspection_id), _logged_readings(inspection)
    for place in sorted(stored.keys() | logged.keys()):
        name = "{} {}".format(*place)
        if place not in stored:
            yield Message("The reading %(name)s was removed.", name=name)
        elif place not in logged:
            yield Message("The reading %(name)s is not in the trail.", name=name)
        elif stored[place].value != logged[place].value:
            yield Message(
                "The reading %(name)s is %(stored)s, but the trail has %(logged)s.",
                name=name,
                stored=quoted(stored[place].value or ""),
                logged=quoted(logged[place].value or ""),
            )
        elif stored[place] != logged[place]:
            yield Message("The reading %(name)s has another author in the trail.", name=name)


def stored_readings(inspection_id: int) -> dict[Place, Taken]:
    """As text, so that a value which is no number any more is still named."""
    rows = Reading.objects.filter(inspection_id=inspection_id).values_list(
        "kind", "entry", "version", Cast("value", TextField()), "author_id"
    )
    return {(kind, entry, version): Taken(*taken) for kind, entry, version, *taken in rows}


def _logged_readings(inspection: Inspection) -> dict[Place, Taken]:
    """An amendment begins with the readings of the report that it mends, which is older.

    For those of a report that was taken back in, its PDF vouches.
    """
    if audit.history(inspection, Action.TAKEN_IN).exists():
        return stored_readings(inspection.pk)
    amended = Inspection.objects.filter(pk=inspection.amends_id or 0, pk__lt=inspection.pk).first()
    readings = _logged_readings(amended) if amended else {}
    versions = Counter(place[:2] for place in readings)
    entries = audit.history(inspection, *ENTERING)
    for after, user_id in entries.values_list("after", "user_id"):
        kind = after["kind"]
        values = after["value"] if isinstance(after["value"], list) else [after["value"]]
        for entry, value in enumerate(values, after["entry"]):
            versions[kind, entry] += 1
            readings[kind, entry, versions[kind, entry]] = Taken(value, user_id)
    return readings
