"""The random draw of an inspection's packs, and what becomes of it when the plan changes."""

from collections.abc import Mapping
from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from inspections.models import Inspection
from inspections.worksheet import plan_of
from metrology.goods import kinds_of_goods
from metrology.law.sampling import Plan, draw_packs
from metrology.messages import BadInput


def has_packs(inspection: Inspection) -> bool:
    return inspection.readings.filter(
        kind__in={goods.packs.key for goods in kinds_of_goods()}
    ).exists()


def plan_of_draw(inspection: Inspection) -> Plan | None:
    """The law may have changed since the draw, and have another plan for it now, or none."""
    try:
        plan = plan_of(inspection)
    except BadInput:
        return None
    return plan if draw_fits(inspection.draw, plan) else None


def _sampling(plan: Plan | None) -> object:
    """Only these figures of a plan bear on the draw."""
    return plan and (plan.first.n, plan.most_packs, plan.mean_size)


def draw_fits(draw: Mapping[str, list[int]], plan: Plan | None) -> bool:
    marks = draw.get("mean_sample", [])
    if plan is None:
        return not marks
    drawn = len(draw.get("first", [])), len(draw.get("second", []))
    packs_fit = drawn in ((0, 0), (plan.first.n, plan.most_packs - plan.first.n))
    wanted = plan.mean_size if plan.needs_marking else 0
    return packs_fit and len(marks) == wanted and max(marks, default=0) <= plan.first.n


def new_draw(inspection: Inspection) -> dict[str, list[int]]:
    plan = plan_of(inspection)
    if not (plan and inspection.batch_size) or plan.first.n == inspection.batch_size:
        return {}
    return asdict(draw_packs(plan, inspection.batch_size))


def _draw_for_changed_plan(inspection: Inspection, old_plan: Plan | None) -> dict[str, list[int]]:
    """Once a pack is measured nothing is drawn again, or the draw could be made to suit it."""
    if not has_packs(inspection):
        return new_draw(inspection)
    plan, draw = plan_of(inspection), inspection.draw
    kept = draw.get("kept_marks", [])  # the size of the first sample, then the marks
    if old_plan and old_plan.needs_marking:
        kept = [old_plan.first.n, *draw["mean_sample"]]
    if plan is None or not plan.needs_marking:
        return {"kept_marks": kept} if kept else {}
    marks = kept[1:]
    if len(marks) != plan.mean_size or kept[0] != plan.first.n:
        raise ValidationError(
            _(
                "That plan needs the packs for the mean to be marked before weighing, and "
                "weighing has begun. Start a new inspection."
            ),
            code="marks-too-late",
        )
    return {"mean_sample": marks}


def draw_after_change(
    inspection: Inspection, old_plan: Plan | None, old_size: int | None
) -> dict[str, list[int]]:
    plan = plan_of(inspection)
    unchanged = (_sampling(plan), inspection.batch_size) == (_sampling(old_plan), old_size)
    if unchanged and draw_fits(inspection.draw, plan):
        return inspection.draw
    return _draw_for_changed_plan(inspection, old_plan)
