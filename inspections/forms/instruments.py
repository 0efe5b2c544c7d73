"""The second step: which instruments are used. One that cannot be is listed with the reason."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.localising import number
from inspections.forms.inspection_form import InspectionForm
from inspections.models import InstrumentUse
from inspections.services.instruments import LIKE_THE_PACKS, goods_with, load_for, uses_filled
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from instruments.validity import certificate_on, why_unusable
from metrology.bench import Use
from metrology.goods import goods_in
from metrology.rounding import plain

CHOICES = ("liquid", "balance", *LIKE_THE_PACKS, "thermometer")
_STATED = "stated"  # a way to the volume that needs no instrument


class SelectWithDisabled(forms.Select):
    disabled_values: set[str] = set()

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        option["attrs"]["disabled"] = str(value) in self.disabled_values
        return option


def instrument_field(label: Any, help_text: Any = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, help_text=help_text, required=False, widget=SelectWithDisabled
    )


def describe(instrument: Instrument, day: date) -> str:
    certificate = certificate_on(instrument, day)
    if instrument.kind != "balance" or certificate is None:
        return instrument.get_kind_display()
    stated = certificate.stated
    return f"Max {number(plain(stated.capacity))} g, d = {number(plain(stated.finest_step))} g"


class InstrumentFields(forms.Form):
    liquid = instrument_field(
        _("Way to the volume"),
        _("A balance with a density that is measured or stated; or glassware, read directly."),
    )
    balance = instrument_field(_("Balance for the packs"))
    tare_balance = instrument_field(_("Balance for the tare"))
    density_balance = instrument_field(_("Balance for the pycnometer or sphere"))
    thermometer = instrument_field(_("Thermometer"))


class InstrumentsForm(InstrumentFields, InspectionForm):
    reason = forms.CharField(
        label=_("Reason for a change"),
        max_length=500,
        required=False,
        help_text=_(
            "Only to mend a wrong choice: all readings so far count as the new instrument's. "
            "The report shows the reason."
        ),
    )

    def __init__(self, *args: Any, sheet: Worksheet, **kwargs: Any) -> None:
        self.sheet = sheet
        super().__init__(*args, inspection=sheet.inspection, **kwargs)
        self.instruments = {
            str(i.pk): i for i in Instrument.objects.prefetch_related("certificates")
        }
        self.unusable: dict[Instrument, str] = {}
        choose, same = gettext("Choose …"), gettext("The same balance")
        blanks = {"liquid": choose, "balance": choose, "thermometer": gettext("Not stated")}
        kinds_of_goods = goods_in(sheet.inspection.unit, sheet.inspection.kind)
        uses = dict.fromkeys(use for goods in kinds_of_goods for use in goods.uses)
        for name in CHOICES:
            if served := [use for use in uses if use.field == name]:
                self._offer(name, served, blanks.get(name, same))
            else:
                del self.fields[name]
        if "liquid" in self.fields:
            stated = (_STATED, gettext("A stated density, not measured here"))
            self.fields["liquid"].choices += [stated]  # type: ignore[attr-defined]
            if sheet.has_instruments and not self.initial.get("liquid"):
                self.initial["liquid"] = _STATED
        if not any(sheet.entries.values()):
            del self.fields["reason"]
        for name in LIKE_THE_PACKS:
            if self.initial.get(name) == self.initial.get("balance"):
                self.initial[name] = ""

    def current_values(self) -> dict[str, Any]:
        return {use: used.certificate_id for use, used in sorted(self.sheet.uses.items())}

    def _offer(self, name: str, uses: list[Use], blank: str) -> None:
        inspection, field = self.inspection, self.fields[name]
        held = [str(used.instrument_id) for use in uses if (used := self.sheet.uses.get(use.key))]
        choices, disabled = [], set()
        for key, instrument in self.instruments.items():
            use = next((use for use in uses if instrument.kind in use.instruments), None)
            if use is None:
                continue
            load = load_for(inspection, use.key)
            why = why_unusable(instrument, inspection.measured_on, load=load)
            described = why or describe(instrument, inspection.measured_on)
            choices.append((key, f"{instrument} – {described}"))
            if why:
                self.unusable[instrument] = why
            if why and key not in held:
                disabled.add(key)
        field.choices = [("", blank), *choices]  # type: ignore[attr-defined]
        field.widget.disabled_values = disabled
        usable = [key for key, _label in choices if key not in disabled]
        if held:
            self.initial[name] = held[0]
        elif not self.sheet.uses and name not in LIKE_THE_PACKS:
            self.initial[name] = self._remembered(uses[0], usable)

    def _remembered(self, use: Use, usable: list[str]) -> str:
        """The form starts with what this inspector used last, or with the only one there is."""
        earlier = InstrumentUse.objects.filter(
            use=use.key, inspection__inspector=self.inspection.inspector_id
        )
        last = str(earlier.order_by("pk").values_list("certificate__instrument", flat=True).last())
        if last in usable:
            return last
        return usable[0] if len(usable) == 1 and use.required else ""

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "liquid" in self.fields and not data.get("liquid"):
            missing = gettext("Choose how the volume is found.")
            self.add_error("liquid", ValidationError(missing, code="instrument-needed"))
        goods = goods_with(self.inspection, self.instruments.get(data.get("liquid", "")))
        if not data.get("balance") and any(use.field == "balance" for use in goods.uses):
            missing = gettext("Choose a balance.")
            self.add_error("balance", ValidationError(missing, code="instrument-needed"))
        return data

    def chosen(self) -> dict[str, Instrument]:
        keys = {name: self.cleaned_data.get(name) for name in CHOICES}
        picked = {name: self.instruments[k] for name, k in keys.items() if k in self.instruments}
        return uses_filled(self.inspection, picked)
