"""What becomes of the draw when the batch or the test changes.

A draw is never thrown away, or a change and its undoing would draw again. These keys serve that:

- `among` is the size of the batch at the draw;
- `stand_ins` lists, by position, the packs that stood there as the batch was made smaller;
- `aside` holds the draws for other plans, each with its `sampling` and with the number of packs
  that had been entered when it was left, `entries`.
"""

import random
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from inspections.draws import (
    Draw,
    Pack,
    draw_fits,
    further_packs,
    is_by_time,
    lost_packs,
    measured_count,
    new_draw,
    pack_readings,
    packs_of,
    with_packs,
)
from inspections.models import Inspection
from inspections.worksheet import plan_of
from metrology.law.sampling import Plan
from metrology.messages import BadInput
from metrology.record.parts import WITHOUT_BATCH

WHOLE_BATCH: list[int] = []
_OF_ONE_PUT_ASIDE = ("sampling", "entries")


class Basis(NamedTuple):
    """The draw was made for this. `sampling` is None if the law now has another plan, or none."""

    reference_test: bool
    sampling: list[int] | None
    size: int | None
    end_of_line: bool


def basis_of(inspection: Inspection) -> Basis:
    try:
        plan = plan_of(inspection)
    except BadInput:
        plan = None
    sampling = _sampling(inspection, plan) if plan and draw_fits(inspection.draw, plan) else None
    reference_test = inspection.test not in WITHOUT_BATCH
    return Basis(reference_test, sampling, inspection.batch_size, inspection.end_of_line)


def draw_after_change(inspection: Inspection, old: Basis) -> Draw:
    plan, entries = plan_of(inspection), pack_readings(inspection).filter(version=1).count()
    if plan is None:
        aside = _put_aside(inspection.draw, old, entries)
        return {"aside": aside} if aside else inspection.draw
    same_way = entries or old.end_of_line == inspection.end_of_line
    if _sampling(inspection, plan) == old.sampling and same_way:
        if old.size == inspection.batch_size:
            return inspection.draw
        return _resized(inspection, _with_size(inspection.draw, old))
    aside = _put_aside(inspection.draw, old, entries)
    if entries:
        draw = _after_measuring(inspection, plan, aside, entries)
    else:
        earlier = _earlier(aside, _sampling(inspection, plan), by_time=inspection.end_of_line)
        draw = _resized(inspection, earlier) if earlier else new_draw(inspection)
    return draw | {"aside": aside}


def _sampling(inspection: Inspection, plan: Plan) -> list[int]:
    """Only these figures of a plan bear on the draw."""
    if plan.first.n == inspection.batch_size:
        return WHOLE_BATCH
    return [plan.first.n, plan.most_packs, plan.mean_size]


def _with_size(draw: Draw, old: Basis) -> Draw:
    """A draw by number notes the size that it was made for, before that size changes."""
    return {"among": old.size} | draw if packs_of(draw) and not is_by_time(draw) else draw


def _put_aside(draw: Draw, old: Basis, entries: int) -> list[Draw]:
    aside = draw.get("aside", [])
    if not old.reference_test:
        return aside
    left = {key: value for key, value in _with_size(draw, old).items() if key != "aside"}
    same = old.sampling, is_by_time(left)
    others = [each for each in aside if (each["sampling"], is_by_time(each)) != same]
    return [*others, left | {"sampling": old.sampling, "entries": entries}]


def _earlier(aside: list[Draw], sampling: list[int], *, by_time: bool) -> Draw:
    found = next((d for d in aside if (d["sampling"], is_by_time(d)) == (sampling, by_time)), {})
    return {key: value for key, value in found.items() if key not in _OF_ONE_PUT_ASIDE}


def _resized(inspection: Inspection, draw: Draw) -> Draw:
    """A pack still to be measured gives way only while its number lies beyond the batch."""
    packs, size = packs_of(draw), inspection.batch_size or 0
    if not packs or is_by_time(draw):
        return draw
    stand_ins, lost = dict(draw.get("stand_ins", {})), lost_packs(draw)
    for index in range(measured_count(inspection), len(packs)):
        known = stand_ins.get(str(index + 1), [packs[index]])
        barred = {*packs, *lost} - {packs[index]}
        fitting = [pack for pack in known if pack <= size and pack not in barred]
        if not fitting:
            fitting = further_packs(inspection, draw, 1, taken=packs)
            stand_ins[str(index + 1)] = known + fitting
        packs[index] = fitting[0]
    return with_packs(draw, packs) | {"stand_ins": stand_ins}


def _after_measuring(inspection: Inspection, plan: Plan, aside: list[Draw], entries: int) -> Draw:
    """Measured packs go over to another plan only if every one of them was taken under a plan."""
    sampling = _sampling(inspection, plan)
    covering = [draw for draw in aside if draw["entries"] == entries]
    if covering and sampling == WHOLE_BATCH:
        return {}
    last = next((draw for draw in reversed(covering) if draw["sampling"] != WHOLE_BATCH), None)
    if last is None:
        raise ValidationError(
            _(
                "A reference test needs packs that were drawn at random before weighing, and "
                "these were not. Finish this inspection as it is, or abandon it, and start the "
                "reference test as a new inspection."
            ),
            code="packs-not-drawn",
        )
    marks, measured = _marks_from(aside, plan), measured_count(inspection)
    earlier = _earlier(aside, sampling, by_time=is_by_time(last))
    if not packs_of(last):  # release 1.0.0 erased a draw, but for its marks
        return {"mean_sample": marks}
    same_start = packs_of(earlier)[:measured] == packs_of(last)[:measured]
    if earlier and same_start and lost_packs(earlier) == lost_packs(last):
        return _resized(inspection, earlier)
    kept = {key: last[key] for key in ("among", "replaced", "on_device") if key in last}
    return kept | _carried_over(inspection, plan, last, measured) | {"mean_sample": marks}


def _marks_from(aside: list[Draw], plan: Plan) -> list[int]:
    """Marks are never drawn once a pack is measured, or they could be made to suit it."""
    if not plan.needs_marking:
        return []
    for draw in reversed(aside):
        if (draw["sampling"] or [])[::2] == [plan.first.n, plan.mean_size]:
            return draw["mean_sample"]
    raise ValidationError(
        _(
            "That plan needs the packs for the mean to be marked before weighing, and "
            "weighing has begun. Start a new inspection."
        ),
        code="marks-too-late",
    )


def _carried_over(inspection: Inspection, plan: Plan, last: Draw, measured: int) -> Draw:
    """The measured packs keep their places. The other drawn ones follow, and then new ones."""
    drawn, size, first = packs_of(last), inspection.batch_size or 0, len(last["first"])
    packs = drawn[:measured]
    for waiting in (drawn[measured:first], drawn[max(measured, first) :]):
        fitting = [pack for pack in waiting if isinstance(pack, str) or pack <= size]
        packs += random.SystemRandom().sample(fitting, len(fitting))  # not the lowest numbers
    packs += further_packs(inspection, last, max(0, plan.most_packs - len(packs)), taken=packs)
    return {
        "first": _in_order(packs[: plan.first.n], measured),
        "second": _in_order(packs[plan.first.n : plan.most_packs], measured - plan.first.n),
    }


def _in_order(packs: list[Pack], measured: int) -> list[Pack]:
    fixed = max(0, measured)
    return packs[:fixed] + sorted(packs[fixed:])
