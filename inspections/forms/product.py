"""The first step: trader, product and batch."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Department
from common.forms.fields import DayInput
from inspections.barcodes import read_gtin
from inspections.forms.inspection_form import InspectionForm, model_field
from inspections.forms.plan import RARE_FIELDS, PlanForm, nominal_of, rare_fields
from inspections.models import Inspection, Trader
from inspections.services.drafts import PLAN_FIELDS
from inspections.services.traders import similar_traders, trader_named

OLDEST_MEASUREMENT = timedelta(days=3650)
PRODUCT_FIELDS = ("product_name", "product_group", "gtin", "label_unit", "lot")
VISIT_FIELDS = ("place", "measured_on", "language")
FIELDS = (*PLAN_FIELDS, *PRODUCT_FIELDS, *VISIT_FIELDS, *RARE_FIELDS)


class ProductForm(InspectionForm, PlanForm):
    watched = ("trader_id", *FIELDS)

    trader_name = model_field("trader_name")
    trader_address = forms.CharField(
        label=_("Address of a new trader"), max_length=500, required=False
    )
    same_trader = forms.ChoiceField(
        label=_("Is it one of these?"), required=False, widget=forms.RadioSelect
    )
    place = model_field("place")
    measured_on = model_field("measured_on", widget=DayInput)
    language = forms.ChoiceField(label=_("Language of the report"), choices=settings.LANGUAGES)
    gtin = forms.CharField(
        label=_("Barcode (GTIN)"),
        max_length=40,
        required=False,
        help_text=_("Optional. A known product fills itself in."),
        widget=forms.TextInput(attrs={"inputmode": "numeric", "autocomplete": "off"}),
    )
    product_name = model_field("product_name")
    product_group = model_field("product_group", help_text=_("Optional, for the statistics."))
    lot = model_field("lot", help_text=_("Optional."))
    frozen = model_field("frozen", help_text=_("Their volume is then not corrected to 20 °C."))
    why_opened = model_field(
        "why_opened",
        help_text=_(
            "The plan for opened packs is weaker, so the law allows it only where the packs "
            "cannot be tested closed. A volume that is read directly needs no reason."
        ),
    )

    def __init__(
        self, *args: Any, inspection: Inspection, department: Department, **kwargs: Any
    ) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        self.department = department
        self.initial.update(initial_values(inspection))
        for name in ("trader_name", "place", "product_group"):
            self.fields[name].widget.attrs |= {"list": f"known-{name}", "autocomplete": "off"}
        if inspection.pk and not inspection.amends_id and inspection.readings.exists():
            self.offer_reason(
                gettext(
                    "Needed for a change of the trader, the day, the product, the batch or the "
                    "test once packs are measured. The report shows it."
                )
            )
        typed = self.data.get("trader_name", "").replace("\0", "").strip()[:200]
        self.known_trader = self._known_trader(typed)
        self.likely = similar_traders(typed) if typed and not self.known_trader else []
        self.fields["same_trader"].choices = [  # type: ignore[attr-defined]
            *((str(t.pk), ", ".join(filter(None, (t.name, t.address)))) for t in self.likely),
            ("new", gettext("No, it is a new trader")),
        ]
        if not self.likely:
            del self.fields["same_trader"]

    def _known_trader(self, typed: str) -> Trader | None:
        if self.inspection.trader_id and self.inspection.trader.name == typed:
            return self.inspection.trader
        return trader_named(typed) if typed else None

    def clean_gtin(self) -> str:
        return self.cleaned_data["gtin"] and read_gtin(self.cleaned_data["gtin"])

    def clean_same_trader(self) -> str:
        if not self.cleaned_data["same_trader"]:
            raise ValidationError(
                gettext("A trader of a similar name is known. Choose one answer."),
                code="similar-trader",
            )
        return self.cleaned_data["same_trader"]

    def clean_measured_on(self) -> date:
        day, today = self.cleaned_data["measured_on"], self.department.today()
        if not today - OLDEST_MEASUREMENT <= day <= today:
            raise ValidationError(
                gettext("This day is in the future, or more than ten years ago."),
                code="day-out-of-range",
            )
        return day

    def clean(self) -> dict[str, Any]:
        PlanForm.clean(self)
        self._check_goods()
        return InspectionForm.clean(self)

    def _check_goods(self) -> None:
        """A liquid's method is not chosen yet, so its reason is asked for at the bench."""
        data, applying = self.cleaned_data, rare_fields(self.planned())
        data["frozen"] = data["frozen"] and "frozen" in applying
        if "why_opened" not in applying:
            data["why_opened"] = ""
        elif data.get("unit") == "g" and data.get("why_opened") == "":
            text = gettext("Say why these packs cannot be tested closed.")
            self.add_error("why_opened", ValidationError(text, code="reason-for-opening-needed"))

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        chosen = (t for t in self.likely if str(t.pk) == data["same_trader"])
        new = Trader(name=data["trader_name"], address=data["trader_address"])
        return {"trader": self.known_trader or next(chosen, new)} | {n: data[n] for n in FIELDS}


def initial_values(inspection: Inspection) -> dict[str, Any]:
    values = {n: getattr(inspection, n) for n in FIELDS}
    values["nominal"] = nominal_of(inspection) if inspection.unit else None
    return values | {"trader_name": inspection.trader.name if inspection.trader_id else ""}
