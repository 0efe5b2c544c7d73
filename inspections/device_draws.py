"""A draw that a device made without a network. The packs were taken by it, so it holds."""

from typing import Annotated

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from pydantic import Field

from common import on_site
from inspections.draws import Draw, is_by_time, lost_packs, measured_count, packs_of, shown_part
from inspections.models import Inspection
from metrology.record.details import TimeInHour
from metrology.record.parts import MAX_READINGS, Positions
from metrology.schema import Count, Strict, parse

Packs = Annotated[list[Count] | list[TimeInHour], Field(max_length=MAX_READINGS)]


class Drawn(Strict):
    first: Packs = []
    second: Packs = []
    mean_sample: Positions = []


def note_of(inspection: Inspection) -> str:
    return f"draw:{inspection.uuid}"


def as_drawn_on_site(inspection: Inspection, own: Draw, *, only: int | None = None) -> Draw:
    """`own` was drawn just now, or `only` its pack at that position.

    On a replay the device's draw takes its place, if chance could have given that one too.
    """
    if shown_part(own) == shown_part(inspection.draw):
        return own
    on_site.note(note_of(inspection), shown_part(own))
    return with_recalled_packs(inspection, own, only=only)


def with_recalled_packs(inspection: Inspection, own: Draw, *, only: int | None = None) -> Draw:
    recalled = on_site.recalled(note_of(inspection))
    if not on_site.scene().is_replay or not (recalled or shown_part(own)):
        return own
    drawn = parse(Drawn, recalled or {}).model_dump()
    if not _could_be(drawn, own, inspection, only):
        text = _("The packs that the device drew do not fit the sampling plan that holds here.")
        raise ValidationError(text, code="draw-unfit")
    draw = own | {key: drawn[key] for key in shown_part(own)} | {"on_device": True}
    if replaced := own.get("replaced"):
        *earlier, last = replaced
        place = slice(last["position"] - 1, last["position"])
        if packs_of(own)[place] == [last["new"]]:
            draw["replaced"] = [*earlier, last | {"new": packs_of(draw)[place][0]}]
    return draw


def _could_be(drawn: Draw, own: Draw, inspection: Inspection, only: int | None) -> bool:
    """Whatever the form of the draw and the measured packs have fixed must be the same."""
    packs, marks, ours = packs_of(drawn), drawn["mean_sample"], packs_of(own)
    measured = measured_count(inspection) if inspection.pk else 0
    fixed = set(range(len(ours))) - {only - 1} if only else range(min(measured, len(ours)))
    new = set(packs) - set(ours)
    return (
        all(len(drawn[key]) == len(own.get(key, [])) for key in drawn)
        and all(isinstance(pack, str) == is_by_time(own) for pack in packs)
        and (len(set(packs)), len(set(marks))) == (len(packs), len(marks))
        and all(isinstance(pack, str) or pack <= (inspection.batch_size or 0) for pack in new)
        and new.isdisjoint(lost_packs(own))
        and all(packs[index] == ours[index] for index in fixed)
        and (marks == own.get("mean_sample", []) or not (measured or only))
        and (not packs or max(marks, default=0) <= len(drawn["first"]))
    )
