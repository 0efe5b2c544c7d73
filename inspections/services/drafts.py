"""Starting an inspection, and changing its product, batch and conditions."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.access import require_role
from accounts.models import User
from common.localising import as_validation_error, say
from common.reasons import required_reason
from common.search_text import fold
from common.staleness import stale
from inspections.actions import Action
from inspections.device_draws import as_drawn_on_site, with_recalled_packs
from inspections.draw_changes import basis_of, draw_after_change
from inspections.draws import has_packs, new_draw, shown_part
from inspections.models import Inspection, Trader
from inspections.services.locking import changing, log
from inspections.services.traders import saved_trader
from inspections.worksheet import Worksheet, limits_of
from metrology.editions import newest
from metrology.goods import stated_figures
from metrology.places import for_people

PLAN_FIELDS = (
    "nominal",
    "unit",
    "kind",
    "net_weight",
    "category",
    "sample",
    "e_mark",
    "batch_size",
    "end_of_line",
    "rules",
    "test",
    "single_plan",
)
# Once a pack is measured, a change of one of these needs a reason.
_DECISIVE_FIELDS = (
    *PLAN_FIELDS,
    *(
        "trader",
        "product_name",
        "gtin",
        "lot",
        "date_mark",
        "measured_on",
        "tare_method",
        "frozen",
        "site",
    ),
)


def start_inspection(*, by: User, trader: Trader, **fields: Any) -> Inspection:
    """`trader` may be a new one, not yet saved."""
    require_role(by, "inspector")
    with as_validation_error(), transaction.atomic():
        trader = saved_trader(trader, by)
        inspection = Inspection(
            inspector=by, trader=trader, trader_name=trader.name, edition=newest().number
        )
        inspection.set_values(fields)
        limits_of(inspection)
        inspection.draw = as_drawn_on_site(inspection, new_draw(inspection))
        inspection.search_text = search_text(inspection)
        inspection.save()
        told = (name for name in fields if name not in ("uuid", "product"))
        after = inspection.values_of(["reference", "trader_name", *told, "draw"])
        after |= {"visit": inspection.visit.reference} if inspection.visit else {}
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
            fields["trader"] = saved_trader(fields["trader"], by)
            fields["trader_name"] = fields["trader"].name
        if _leaves_stated_tare_behind(current, fields):
            fields["tare_method"] = Inspection.TareMethod.AVERAGE.value
        before, basis = current.values_of([*fields, "draw"]), basis_of(current)
        current.set_values(fields)
        limits_of(current)
        current.draw = as_drawn_on_site(current, draw_after_change(current, basis))
        require_readings_fit(Worksheet(current))
        changed = {n: v for n, v in current.values_of(before).items() if v != before[n]}
        _require_of_its_visit(current)
        if changed:
            log(
                current,
                by=by,
                action=Action.CHANGED,
                reason=_reason_if_decisive(current, before, changed, reason),
                before=_for_trail({name: before[name] for name in changed}),
                after=_for_trail(changed),
                search_text=search_text(current),
                stated=current.stated,
                **{name: value for name, value in changed.items() if name not in stated_figures()},
            )
    return current


def take_devices_draw(*, inspection: Inspection, by: User) -> None:
    """The server drew too, but its answer never reached the device, which then drew by itself."""
    with changing(inspection, by=by) as current:
        draw = with_recalled_packs(current, current.draw)
        before, after = (_for_trail({"draw": each}) for each in (current.draw, draw))
        if before != after:
            log(current, by=by, action=Action.CHANGED, before=before, after=after, draw=draw)


def search_text(inspection: Inspection) -> str:
    names = ("trader_name", "product_name", "gtin", "lot", "number", "reference")
    return fold(" ".join(getattr(inspection, name) for name in names))


def require_readings_fit(sheet: Worksheet) -> None:
    if refusal := sheet.misfit():
        text = _("This does not fit what is already entered. %(cause)s")
        raise ValidationError(text % {"cause": say(for_people(refusal))}, code=refusal.code)


def _require_of_its_visit(test: Inspection) -> None:
    visit = test.visit
    shared = (test.trader_id, test.place, test.measured_on)
    if visit and visit.is_open and shared != (visit.trader_id, visit.place, visit.day):
        raise ValidationError(
            _("The trader, the place and the day are those of the visit. Change them there."),
            code="of-the-visit",
        )


def _leaves_stated_tare_behind(inspection: Inspection, fields: Mapping[str, Any]) -> bool:
    """A stated tare serves screenings only."""
    screening = Inspection.Test.SCREENING
    leaves = inspection.test == screening and fields.get("test", screening) != screening
    method = fields.get("tare_method", inspection.tare_method)
    return leaves and method == Inspection.TareMethod.STATED


def _for_trail(values: Mapping[str, Any]) -> dict[str, Any]:
    """The trail has the trader's name, and of the draw the packs and the marks."""
    kept = {name: value for name, value in values.items() if name != "trader"}
    return kept | {"draw": shown_part(kept["draw"])} if "draw" in kept else kept


def _reason_if_decisive(
    inspection: Inspection, before: Mapping[str, Any], changed: Mapping[str, Any], reason: str
) -> str:
    """A change needs a reason if it corrects a measured figure, or bears on measured packs."""
    measured = (name for name, figure in stated_figures().items() if figure.measured)
    corrected = any(name in changed and before[name] is not None for name in measured)
    late = not changed.keys().isdisjoint(_DECISIVE_FIELDS) and has_packs(inspection)
    if inspection.amends_id or not (corrected or late):  # an amendment has given its reason
        return ""
    return required_reason(reason)
