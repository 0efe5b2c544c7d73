"""The few values that stand beside the readings."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import LinesField
from common.forms.number_fields import NumberField, TemperatureField, VolumeField
from common.localising import say
from inspections.forms.inspection_form import InspectionForm, model_field
from inspections.models import Inspection
from metrology.bench import Stated


class FieldsForm(InspectionForm):
    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        self.initial.update(self.shown)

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


class StatedForm(FieldsForm):
    """The goods say which figures this form asks for."""

    def __init__(
        self, *args: Any, inspection: Inspection, figures: Sequence[Stated], **kwargs: Any
    ) -> None:
        self.watched = tuple(figure.name for figure in figures)
        super().__init__(*args, inspection=inspection, **kwargs)
        self.fields |= {figure.name: _field_for(figure) for figure in figures}
        measured = (self.shown[figure.name] for figure in figures if figure.measured)
        if any(value is not None for value in measured) and not inspection.amends_id:
            self.offer_reason(gettext("Needed to correct the temperature. The report shows it."))


def _field_for(figure: Stated) -> forms.Field:
    options: dict[str, Any] = {"label": say(figure.label), "help_text": say(figure.help)}
    options |= {"min_value": figure.least, "max_value": figure.most}
    if figure.quantity == "temperature":
        return TemperatureField(**options)
    if figure.quantity == "volume":
        return VolumeField(zero=figure.least == 0, precise=True, **options)
    return NumberField(zero=figure.least == 0, **options)


class RemarksForm(FieldsForm):
    watched = ("conditions", "remarks")

    conditions = model_field("conditions", help_text=_("Room temperature, draught, vibration."))
    remarks = model_field("remarks", form_class=LinesField, widget=LinesField.widget)
