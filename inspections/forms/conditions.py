"""The few values that stand beside the readings."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import LinesField
from common.localising import say
from inspections.draws import has_packs
from inspections.forms.inspection_form import InspectionForm, model_field
from inspections.models import Inspection
from metrology.goods import goods_in


class Group(NamedTuple):
    heading: str  # without one, the fields are not folded away
    fields: list[forms.BoundField]
    open: bool = True


class FieldsForm(InspectionForm):
    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        self.initial.update(self.shown)

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "seen"}

    def groups(self) -> list[Group]:
        return [Group("", self.visible_fields())]


class TareMethodForm(FieldsForm):
    watched = ("tare_method",)

    tare_method = model_field(
        "tare_method",
        widget=forms.RadioSelect,
        help_text=_(
            "The tare is the empty, clean and dry packaging. Readings are kept either way."
        ),
    )

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        if own := goods_in(inspection.unit, inspection.kind)[0].tare_methods:
            self.fields["tare_method"].choices = [(key, say(name)) for key, name in own.items()]  # type: ignore[attr-defined]
            self.fields["tare_method"].help_text = ""
        elif inspection.test != Inspection.Test.SCREENING:
            weighed = [each for each in Inspection.TareMethod.choices if each[0] != "stated"]
            self.fields["tare_method"].choices = weighed  # type: ignore[attr-defined]
        if has_packs(inspection) and not inspection.amends_id:
            self.offer_reason(gettext("Needed once packs are measured. The report shows it."))


class RemarksForm(FieldsForm):
    watched = ("conditions", "remarks")

    conditions = model_field("conditions", help_text=_("Room temperature, draught, vibration."))
    remarks = model_field("remarks", form_class=LinesField, widget=LinesField.widget)
