"""The random draw of an inspection's packs, as `Inspection.draw` stores it.

`first` and `second` name the packs of each sample: by their number in the batch or, at the end of
the line, by a time within the hour. `mean_sample` holds the marked positions, and `replaced` the
packs that were lost. `on_device` says that a device drew without a network. `draw_changes` adds the
keys that it needs.
"""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from inspections.models import Inspection, Reading
from inspections.worksheet import Worksheet, plan_of
from metrology.goods import kinds_of_goods
from metrology.law.sampling import (
    SECONDS_IN_HOUR,
    Plan,
    draw_further,
    draw_packs,
    second_of,
    time_of,
)

Pack = int | str
Draw = dict[str, Any]

# The history shows these keys of a draw, and translates them.
_SHOWN = ("first", "second", "mean_sample")
_KEYS_IN_WORDS = (gettext_noop("first"), gettext_noop("second"), gettext_noop("mean sample"))


def pack_readings(inspection: Inspection) -> QuerySet[Reading]:
    return inspection.readings.filter(kind__in={goods.packs.key for goods in kinds_of_goods()})


def has_packs(inspection: Inspection) -> bool:
    return pack_readings(inspection).exists()


def measured_count(inspection: Inspection) -> int:
    """A pack that was struck out does not count."""
    sheet = Worksheet(inspection)
    return len(sheet.values(sheet.pack_kind))


def packs_of(draw: Mapping[str, Any]) -> list[Pack]:
    return [*draw.get("first", []), *draw.get("second", [])]


def lost_packs(draw: Mapping[str, Any]) -> list[Pack]:
    return [each["old"] for each in draw.get("replaced", [])]


def is_by_time(draw: Mapping[str, Any]) -> bool:
    return any(isinstance(pack, str) for pack in draw.get("first", []))


def with_packs(draw: Draw, packs: list[Pack]) -> Draw:
    """Both samples keep their sizes, and the marks their positions."""
    size = len(draw["first"])
    return draw | {"first": packs[:size], "second": packs[size:]}


def shown_part(draw: Mapping[str, Any]) -> Draw:
    return {key: draw[key] for key in _SHOWN if key in draw}


def draw_fits(draw: Mapping[str, Any], plan: Plan | None) -> bool:
    marks = draw.get("mean_sample", [])
    if plan is None:
        return not marks
    drawn = len(draw.get("first", [])), len(draw.get("second", []))
    packs_fit = drawn in ((0, 0), (plan.first.n, plan.most_packs - plan.first.n))
    wanted = plan.mean_size if plan.needs_marking else 0
    return packs_fit and len(marks) == wanted and max(marks, default=0) <= plan.first.n


def new_draw(inspection: Inspection) -> Draw:
    plan = plan_of(inspection)
    if not (plan and inspection.batch_size) or plan.first.n == inspection.batch_size:
        return {}
    if not inspection.end_of_line:
        return asdict(draw_packs(plan, inspection.batch_size))
    draw = asdict(draw_packs(plan, SECONDS_IN_HOUR))
    return draw | {sample: list(map(time_of, draw[sample])) for sample in ("first", "second")}


def further_packs(
    inspection: Inspection, draw: Draw, count: int, *, taken: Iterable[Pack]
) -> list[Pack]:
    """Packs are drawn in the way of `draw`, from those that are neither taken nor lost."""
    by_time = is_by_time(draw)
    numbers = {second_of(p) if isinstance(p, str) else p for p in (*taken, *lost_packs(draw))}
    among = SECONDS_IN_HOUR if by_time else inspection.batch_size or 0
    packs = draw_further(count, among=among, taken=numbers)
    if len(packs) < count:
        raise ValidationError(_("The batch has no pack left to draw."), code="no-pack-left")
    return [time_of(pack) if by_time else pack for pack in packs]


def draw_details(inspection: Inspection, *, second_sample: bool) -> dict[str, Any]:
    """The record's details name the packs that were to be taken, and how they came to be."""
    draw = inspection.draw
    packs = packs_of(draw) if second_sample else draw.get("first", [])
    details = {"packs_replaced": draw.get("replaced"), "drawn_on_device": draw.get("on_device")}
    if is_by_time(draw):
        return details | {"times_drawn": packs}
    return details | {"packs_drawn": packs, "drawn_among": drawn_among(inspection)}


def drawn_among(inspection: Inspection) -> int | None:
    """The batch had this size at the draw, if its size has been corrected since."""
    among = inspection.draw.get("among")
    return among if among != inspection.batch_size else None


def instruction_for(old: Pack, new: Pack) -> str:
    text = (
        _(
            "In place of the pack of %(old)s, take the one at %(new)s. If that time has passed, "
            "take the pack of this hour that was filled nearest to it."
        )
        if isinstance(new, str)
        else _("In place of number %(old)s, take number %(new)s of the batch.")
    )
    return text % {"old": old, "new": new}
