"""The few values that stand beside the readings. Each form's fields are the inspection's own."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import LinesField
from common.forms.number_fields import NumberField, TemperatureField, VolumeField
from inspections.forms.inspection_form import InspectionForm, model_field
from inspections.models import Inspection


class FieldsForm(InspectionForm):
    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        self.initial.update(self.shown)
        if self.shown.get("temperature") is not None and not inspection.amends_id:
            self.offer_reason(gettext("Needed to correct the temperature. The report shows it."))

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "seen"}


class TareMethodForm(FieldsForm):
    watched = ("tare_method",)

    tare_method = model_field(
        "tare_method",
        widget=forms.RadioSelect,
        help_text=_(
            "The tare is the empty, clean and dry packaging. Readings are kept either way."
        ),
    )


class TemperatureForm(FieldsForm):
    watched: tuple[str, ...] = ("temperature",)

    temperature = TemperatureField(
        label=_("Temperature of the liquid, °C"),
        min_value=-40,
        max_value=100,
        help_text=_("The method holds from 19.5 °C to 20.5 °C."),
    )


class PouringForm(TemperatureForm):
    watched = ("temperature", "temperature_bound", "expansion", "residue")

    temperature_bound = NumberField(
        label=_("Bound for the temperature, ± K"),
        zero=True,
        max_value=10,
        help_text=_("How far from 20 °C the liquid may really have been."),
    )
    expansion = NumberField(
        label=_("Expansion of the liquid, per K"),
        max_value=Decimal("0.005"),
        help_text=_("Water 0.00021, edible oil 0.0007, ethanol 0.0011."),
    )
    residue = VolumeField(
        label=_("Bound for the residue, ml"),
        zero=True,
        precise=True,
        max_value=1000,
        help_text=_("The most that may stay behind in a drained pack."),
    )


class RemarksForm(FieldsForm):
    watched = ("conditions", "remarks")

    conditions = model_field("conditions", help_text=_("Room temperature, draught, vibration."))
    remarks = model_field("remarks", form_class=LinesField, widget=LinesField.widget)
