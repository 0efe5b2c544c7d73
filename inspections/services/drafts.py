"""Starting an inspection, and changing its product, batch and conditions."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_role
from accounts.models import User
from common.localising import as_validation_error, say
from common.reasons import required_reason
from common.search_text import fold
from common.staleness import stale
from inspections.actions import Action
from inspections.draws import draw_after_change, has_packs, new_draw, plan_of_draw
from inspections.models import Inspection, Trader
from inspections.services.locking import changing, log
from inspections.services.traders import add_trader
from inspections.worksheet import Worksheet, rules_of
from metrology.editions import newest
from metrology.goods import stated_figures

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
        inspection = Inspection(
            inspector=by, trader=trader, trader_name=trader.name, edition=newest().number
        )
        inspection.set_values(fields)
        rules_of(inspection).limits(inspection.nominal)
        inspection.draw = new_draw(inspection)
        inspection.search_text = search_text(inspection)
        inspection.save()
        after = inspection.values_of(["trader_name", *fields, "draw"])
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
        if seen is not None and current.values_of(seen) != seen:
            raise stale()
        if "trader" in fields:
            fields["trader"] = _saved(fields["trader"], by)
            fields["trader_name"] = fields["trader"].name
        before = current.values_of([*fields, "draw"])
        old_plan, old_size = plan_of_draw(current), current.batch_size
        current.set_values(fields)
        rules_of(current).limits(current.nominal)
        current.draw = draw_after_change(current, old_plan, old_size)
        require_readings_fit(Worksheet(current))
        changed = {n: v for n, v in current.values_of(before).items() if v != before[n]}
        if changed:
            log(
                current,
                by=by,
                action=Action.CHANGED,
                reason=_reason_if_decisive(current, before, changed, reason),
                before={name: before[name] for name in changed if name != "trader"},
                after={name: value for name, value in changed.items() if name != "trader"},
                search_text=search_text(current),
                stated=current.stated,
                **{name: value for name, value in changed.items() if name not in stated_figures()},
            )
    return current


def search_text(inspection: Inspection) -> str:
    names = ("trader_name", "product_name", "gtin", "lot", "number")
    return fold(" ".join(getattr(inspection, name) for name in names))


def require_readings_fit(sheet: Worksheet) -> None:
    if refusal := sheet.misfit():
        text = _("This does not fit what is already entered. %(cause)s")
        raise ValidationError(text % {"cause": say(refusal.message)}, code=refusal.code)


def _reason_if_decisive(
    inspection: Inspection, before: Mapping[str, Any], changed: Mapping[str, Any], reason: str
) -> str:
    """A new temperature corrects a reading; a new plan for weighed packs may turn the verdict."""
    measured = (name for name, figure in stated_figures().items() if figure.measured)
    corrected = any(name in changed and before[name] is not None for name in measured)
    replanned = not changed.keys().isdisjoint(PLAN_FIELDS) and has_packs(inspection)
    if inspection.amends_id or not (corrected or replanned):  # an amendment has given its reason
        return ""
    return required_reason(reason)


def _saved(trader: Trader, by: User) -> Trader:
    return trader if trader.pk else add_trader(by=by, name=trader.name, address=trader.address)
