"""The fields that decide an inspection's limits and plan, which a page shows as they are typed."""

from contextlib import suppress
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets import rule_sets
from common.forms.number_fields import CountField, DeclaredField
from common.localising import say
from inspections.forms.inspection_form import model_field
from inspections.models import Inspection, Product
from inspections.services.drafts import PLAN_FIELDS
from inspections.worksheet import limits_of, plan_of, regime_of, rules_of
from metrology.law.regime import Regime
from metrology.law.scope_findings import not_covered
from metrology.messages import BadInput
from metrology.reading.numbers import Nominal

LARGEST_BATCH = 10_000_000
RARE_FIELDS = ("frozen", "why_opened", "site")
REFERENCE_TESTS = (Inspection.Test.NON_DESTRUCTIVE, Inspection.Test.DESTRUCTIVE)
LEGAL_TESTS = {"unequal": "single-packs", "drained": "destructive", "deglazed": "destructive"}


def _categories() -> list[tuple[str, str]]:
    """The page shows only those of the rule set that is chosen."""
    offered = reversed(rule_sets.offered().values())
    names = {key: say(name) for rules in offered for key, name in rules.categories.items()}
    return [("", gettext("None of these")), *sorted(names.items(), key=lambda each: each[1])]


class PlanForm(forms.Form):
    nominal = DeclaredField(
        label=_("Nominal quantity"),
        help_text=_("As on the label: 500 g; 75 cl; 820 g, drained 480 g; 20 bags; or unequal."),
    )
    category = forms.ChoiceField(label=_("Category"), choices=_categories, required=False)
    e_mark = model_field("e_mark")
    batch_size = CountField(
        label=_("Packs in the batch"),
        max_value=LARGEST_BATCH,
        required=False,
        help_text=_("Needed only for a reference test."),
    )
    sample = CountField(
        label=_("Packs in the sample"),
        max_value=LARGEST_BATCH,
        required=False,
        help_text=_("Left empty, closed packs get the least sample that the law allows."),
    )
    end_of_line = model_field("end_of_line", help_text=_("The batch is then one hour's output."))
    rules = forms.ChoiceField(label=_("Rule set"), choices=rule_sets.choices)
    test = model_field("test", widget=forms.RadioSelect)
    single_plan = model_field(
        "single_plan", help_text=_("One larger sample, where the rules offer it.")
    )
    site = forms.ChoiceField(
        label=_("Site"),
        required=False,
        choices=[("", _("Filling site only if at the end of the line")), *Inspection.Site.choices],
        help_text=_("The number of tares depends on it."),
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if declared := data.get("nominal"):
            data |= {"nominal": declared.quantity, "unit": declared.unit, "kind": declared.kind}
            data |= {"label_unit": declared.label_unit, "net_weight": declared.net_weight}
            data["e_mark"] = data.get("e_mark") or declared.e_mark
        applying = rare_fields(self.planned())
        data["e_mark"] = bool(data.get("e_mark")) and "e_mark" in applying
        if "sample" not in applying:
            data["sample"] = None
        if "rules" in data:
            self._check_against_rules()
        if data.get("test") in REFERENCE_TESTS and data.get("batch_size", 0) is None:
            text = gettext("A reference test needs the number of packs in the batch.")
            self.add_error("batch_size", ValidationError(text, code="required"))
        if "site" not in applying:
            data["site"] = ""
        elif data.get("site") == Inspection.Site.ELSEWHERE and data.get("end_of_line"):
            text = gettext("The end of the packing line is at the filling site.")
            self.add_error("site", ValidationError(text, code="site-contradicts-line"))
        return data

    def _check_against_rules(self) -> None:
        planned, place = self.planned(), "rules"
        try:
            rules_of(planned)
            place = "category"
            regime = regime_of(planned)
            place = "nominal"
            if planned.unit:
                limits_of(planned)
            place = "test"
            if "test" in self.cleaned_data and _is_covered(regime, planned):
                place = "batch_size"
                plan_of(planned)
        except BadInput as refusal:
            place = "sample" if refusal.code == "sample-out-of-range" else place
            text = unknown_category(refusal, planned) or say(refusal.cause)
            self.add_error(place, ValidationError(text, code=refusal.code))

    def planned(self) -> Inspection:
        names = (*PLAN_FIELDS, "site", "measured_on")
        return Inspection(**{n: v for n, v in self.cleaned_data.items() if n in names})


def unknown_category(refusal: BadInput, planned: Inspection) -> str:
    """The rules refuse a category by its key, whereas a form shows its name."""
    if refusal.code != "unknown-category":
        return ""
    text = gettext("These rules have no category “%(name)s”. Choose another, or other rules.")
    return text % {"name": dict(_categories()).get(planned.category, planned.category)}


def _is_covered(regime: Regime, planned: Inspection) -> bool:
    """A test that the rules lack is refused. Goods that they leave out may still be measured."""
    if regime.is_left_out:
        return False
    if why := not_covered(regime, planned.test, planned.batch_size, e_mark=planned.e_mark):  # type: ignore[arg-type]
        raise BadInput(why.template, code="not-covered", **why.values)
    if planned.kind == "deglazed" and planned.test == Inspection.Test.NON_DESTRUCTIVE:
        raise BadInput(
            "Ice cannot be taken off closed packs. Choose a test of opened packs.",
            code="packs-must-be-opened",
        )
    return True


def rare_fields(planned: Inspection) -> list[str]:
    """These fields apply to what is planned. The form hides the other rare ones."""
    regime = None
    with suppress(BadInput):
        regime = regime_of(planned) if planned.rules else None
    tare = regime.rules.tare if regime else None
    is_weighed, is_opened = planned.unit != "pieces", planned.test == Inspection.Test.DESTRUCTIVE
    has_choice = regime and any(table.chosen for table in regime.tests)
    applies = {
        "e_mark": is_weighed
        and planned.kind != "unequal"
        and (not regime or regime.rules.knows_e_mark),
        "frozen": planned.unit == "ml",
        "labelled": planned.kind == "unequal",
        "batch": planned.test in REFERENCE_TESTS,
        "why_opened": is_opened and is_weighed and planned.kind == "fixed",
        "site": is_weighed and tare and tare.count != tare.count_at_filling_site,
        "sample": has_choice and planned.test in REFERENCE_TESTS,
    }
    return [name for name, does in applies.items() if does]


def nominal_of(inspection: Inspection | Product) -> Nominal:
    """The ℮ mark has a field of its own."""
    quantity, unit, name = inspection.nominal, inspection.unit, inspection.label_unit
    return Nominal(quantity, unit, False, name, inspection.kind, inspection.net_weight)  # type: ignore[arg-type]
