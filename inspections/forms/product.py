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
from inspections.forms.goods import PRODUCT_FIELDS, GoodsForm
from inspections.forms.inspection_form import model_field
from inspections.forms.plan import RARE_FIELDS, nominal_of, rare_fields
from inspections.forms.traders import TraderFields, suggested
from inspections.models import Inspection, Trader
from inspections.services.drafts import PLAN_FIELDS

OLDEST_MEASUREMENT = timedelta(days=3650)
VISIT_FIELDS = ("place", "measured_on", "language")
FIELDS = (*PLAN_FIELDS, *PRODUCT_FIELDS, *VISIT_FIELDS, *RARE_FIELDS)


class ProductForm(GoodsForm, TraderFields):
    watched = ("trader_id", *FIELDS)

    place = model_field("place")
    measured_on = model_field("measured_on", widget=DayInput)
    language = forms.ChoiceField(label=_("Language of the report"), choices=settings.LANGUAGES)

    def __init__(
        self, *args: Any, inspection: Inspection, department: Department, **kwargs: Any
    ) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        self.department = department
        self.initial.update(initial_values(inspection, FIELDS))
        self.offer_traders(inspection.trader if inspection.trader_id else None)
        for name in ("place", "product_group"):
            self.fields[name].widget.attrs |= suggested(name)
        if inspection.pk and not inspection.amends_id and inspection.readings.exists():
            self.offer_reason(
                gettext(
                    "Needed for a change of the trader, the day, the product, the batch or the "
                    "test once packs are measured. The report shows it."
                )
            )

    @property
    def asks_address(self) -> bool:
        """This form also works without scripts, which would open the field."""
        return super().asks_address or not self.inspection.trader_id

    def clean_measured_on(self) -> date:
        return possible_day(self.cleaned_data["measured_on"], self.department)

    def clean(self) -> dict[str, Any]:
        self.check_goods()
        if self.inspection.visit_id and "site" not in rare_fields(self.planned()):
            self.cleaned_data["site"] = self.inspection.site  # as its visit has it
        self.check_barcode(self.known_trader or Trader())
        return super().clean()

    def values(self) -> dict[str, Any]:
        return {"trader": self.trader()} | {name: self.cleaned_data[name] for name in FIELDS}


def possible_day(day: date, department: Department) -> date:
    today = department.today()
    if not today - OLDEST_MEASUREMENT <= day <= today:
        raise ValidationError(
            gettext("This day is in the future, or more than ten years ago."),
            code="day-out-of-range",
        )
    return day


def initial_values(inspection: Inspection, names: tuple[str, ...]) -> dict[str, Any]:
    values = {name: getattr(inspection, name) for name in names}
    return values | {"nominal": nominal_of(inspection) if inspection.unit else None}
