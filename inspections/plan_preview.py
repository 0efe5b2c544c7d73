"""The limits and the plan that a product's form shows while it is typed."""

from accounts.models import Department
from common.localising import say
from inspections.forms.plan import PlanForm, rare_fields, unknown_category
from inspections.models import Inspection
from inspections.worksheet import limits_of, plan_of, regime_of, rules_of
from metrology.law.regime import Regime
from metrology.law.scope_findings import not_covered
from metrology.messages import BadInput
from metrology.places import for_people


def typed_plan(department: Department, data: object) -> dict[str, object]:
    form = PlanForm(data)  # type: ignore[arg-type]
    form.full_clean()
    names = ("nominal", "category", "batch_size", "test", "site")
    typed = ["sample", *(name for name in names if form[name].data)]
    refusals = [error for name in typed for error in form[name].errors]
    planned = form.planned()
    planned.test = form.cleaned_data.get("test", "")
    if "sample" in form.errors:
        planned.batch_size = None  # it has no plan until its sample fits
    return plan_figures(department, planned) | ({"refusals": refusals} if refusals else {})


def plan_figures(department: Department, planned: Inspection) -> dict[str, object]:
    figures: dict[str, object] = {"planned": planned, "rare_fields": rare_fields(planned)}
    try:
        if planned.rules:
            rules = rules_of(planned)
            figures["categories"] = list(rules.categories)
            figures["exempt"] = rules.exempt and rules.wording(rules.exempt)
        if planned.rules and planned.unit:
            figures |= {"limits": limits_of(planned), **_notes(regime_of(planned), planned)}
            if planned.batch_size and planned.test:
                figures["plan"] = plan_of(planned, department.small_batch_share)
    except BadInput as refusal:  # the law has changed since the inspection was begun
        figures["refusals"] = [unknown_category(refusal, planned) or say(for_people(refusal))]
    return figures


def _notes(regime: Regime, planned: Inspection) -> dict[str, object]:
    mark, tare, net = regime.rules.e_mark, regime.rules.tare, planned.net_weight or planned.nominal
    notes: dict[str, object] = {"condition": regime.condition}
    if regime.is_left_out:
        notes["left_out"] = not_covered(regime, "screening", None, e_mark=planned.e_mark)
    if mark and planned.e_mark and net and not mark.smallest <= net <= mark.largest:
        notes["e_mark_range"] = mark
    has_average = planned.kind in ("fixed", "unequal") and planned.unit != "pieces"
    if tare and tare.count_binds and has_average and planned.test != Inspection.Test.DESTRUCTIVE:
        filling = planned.site == Inspection.Site.FILLING or planned.end_of_line
        notes["tares"] = tare.count_at_filling_site if filling else tare.count
    return notes
