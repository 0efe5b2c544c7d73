"""Starting an inspection, and changing its product, batch and conditions."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.access import require_role
from accounts.models import User
from common.localising import as_validation_error, say
from common.reasons import required_reason
from common.search_text import fold
from common.staleness import stale
from inspections.actions import Action
from inspections.models import Inspection, Trader
from inspections.services.locking import changing, log
from inspections.services.traders import add_trader
from inspections.worksheet import Kind, Worksheet, plan_of
from metrology.law.rules import rule_set
from metrology.law.sampling import Plan, draw_packs

# The keys of a draw, which the history translates.
_KEYS_IN_WORDS = (gettext_noop("first"), gettext_noop("second"), gettext_noop("mean sample"))
PLAN_FIELDS = (
    "nominal",
    "unit",
    "e_mark",
    "batch_size",
    "end_of_line",
    "rules",
    "test",
    "single_plan",
)


def start_inspection(*, by: User, trader: Trader, **fields: Any) -> Inspection:
    """`trader` may be a new one, not yet saved."""
    require_role(by, "inspector")
    with as_validation_error(), transaction.atomic():
        trader = _saved(trader, by)
        inspection = Inspection(inspector=by, trader=trader, trader_name=trader.name, **fields)
        rule_set(inspection.rules).limits(inspection.nominal)
        inspection.draw = _new_draw(inspection)
        inspection.search_text = search_text(inspection)
        inspection.save()
        after = audit.snapshot(inspection, ["trader_name", *fields, "draw"])
        log(inspection, by=by, action=Action.STARTED, after=after)
    return inspection


def change_inspection(
    *,
    inspection: Inspection,
    by: User,
    seen: Mapping[str, Any] | None = None,
    reason: str = "",
    **fields: Any,
) -> Inspection:
    """`seen` holds the values that the form showed; if one has changed since, it is refused."""
    with changing(inspection, by=by) as current:
        if seen is not None and audit.snapshot(current, seen) != seen:
            raise stale()
        if "trader" in fields:
            fields["trader"] = _saved(fields["trader"], by)
            fields["trader_name"] = fields["trader"].name
        before = audit.snapshot(current, [*fields, "draw"])
        old_plan, old_size = plan_of(current), current.batch_size
        for name, value in fields.items():
            setattr(current, name, value)
        rule_set(current.rules).limits(current.nominal)
        if (plan_of(current), current.batch_size) != (old_plan, old_size):
            current.draw = _draw_for_changed_plan(current, old_plan)
        require_readings_fit(Worksheet(current))
        changed = {n: v for n, v in audit.snapshot(current, before).items() if v != before[n]}
        if changed:
            log(
                current,
                by=by,
                action=Action.CHANGED,
                reason=_reason_if_decisive(current, before, changed, reason),
                before={name: before[name] for name in changed if name != "trader"},
                after={name: value for name, value in changed.items() if name != "trader"},
                search_text=search_text(current),
                **changed,
            )
    return current


def search_text(inspection: Inspection) -> str:
    names = ("trader_name", "product_name", "gtin", "lot", "number")
    return fold(" ".join(getattr(inspection, name) for name in names))


def require_readings_fit(sheet: Worksheet) -> None:
    if refusal := sheet.misfit():
        text = _("This does not fit what is already entered. %(cause)s")
        raise ValidationError(text % {"cause": say(refusal.message)})


def _reason_if_decisive(
    inspection: Inspection, before: Mapping[str, Any], changed: Mapping[str, Any], reason: str
) -> str:
    """A new temperature corrects a reading; a new plan for weighed packs may turn the verdict."""
    corrected = "temperature" in changed and before["temperature"] is not None
    replanned = not changed.keys().isdisjoint(PLAN_FIELDS) and _has_packs(inspection)
    if inspection.amends_id or not (corrected or replanned):  # an amendment has given its reason
        return ""
    return required_reason(reason)


def _has_packs(inspection: Inspection) -> bool:
    return inspection.readings.filter(kind__in=(Kind.GROSS, Kind.VOLUME)).exists()


def _saved(trader: Trader, by: User) -> Trader:
    return trader if trader.pk else add_trader(by=by, name=trader.name, address=trader.address)


def _new_draw(inspection: Inspection) -> dict[str, list[int]]:
    plan = plan_of(inspection)
    if plan is None or plan.first.n == inspection.batch_size:
        return {}
    return asdict(draw_packs(plan, inspection.batch_size))


def _draw_for_changed_plan(inspection: Inspection, old_plan: Plan | None) -> dict[str, list[int]]:
    """Once a pack is measured nothing is drawn again, or the draw could be made to suit it."""
    if not _has_packs(inspection):
        return _new_draw(inspection)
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
            )
        )
    return {"mean_sample": marks}
