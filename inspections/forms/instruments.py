"""The second step: which instruments are used. One that cannot be is listed with the reason."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.localising import number
from inspections.forms.inspection_form import InspectionForm
from inspections.models import InstrumentUse
from inspections.services.instruments import load_for
from inspections.worksheet import Use, Worksheet
from instruments.models import Instrument
from instruments.validity import certificate_on, why_unusable
from metrology.rounding import plain


class SelectWithDisabled(forms.Select):
    disabled_values: set[str] = set()

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        option["attrs"]["disabled"] = str(value) in self.disabled_values
        return option


def _choice(label: Any, help_text: Any = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, help_text=help_text, required=False, widget=SelectWithDisabled
    )


class InstrumentsForm(InspectionForm):
    liquid = _choice(
        _("Way to the volume"),
        _("A pycnometer, sphere or density meter with a balance; or glassware, read directly."),
    )
    balance = _choice(_("Balance for the packs"))
    tare_balance = _choice(_("Balance for the tare"))
    density_balance = _choice(_("Balance for the pycnometer or sphere"))
    thermometer = _choice(_("Thermometer"))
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
        self._offer("balance", Use.GROSS, ["balance"], choose)
        self._offer("tare_balance", Use.TARE, ["balance"], same)
        if sheet.inspection.unit == "ml":
            self._offer(
                "liquid", Use.DENSITY, ["pycnometer", "sphere", "meter", "glassware"], choose
            )
            self._offer("density_balance", Use.DENSITY_BALANCE, ["balance"], same)
            self._offer("thermometer", Use.THERMOMETER, ["thermometer"], gettext("Not stated"))
        else:
            for name in ("liquid", "density_balance", "thermometer"):
                del self.fields[name]
        if not any(sheet.entries.values()):
            del self.fields["reason"]
        for name in ("tare_balance", "density_balance"):
            if self.initial.get(name) == self.initial.get("balance"):
                self.initial[name] = ""

    def current_values(self) -> dict[str, Any]:
        return {use: used.certificate_id for use, used in sorted(self.sheet.uses.items())}

    def _offer(self, name: str, use: str, kinds: list[str], blank: str) -> None:
        inspection, field = self.inspection, self.fields[name]
        uses = [use, Use.GLASSWARE] if name == "liquid" else [use]
        held = [str(self.sheet.uses[u].instrument_id) for u in uses if u in self.sheet.uses]
        choices, disabled = [], set()
        for key, instrument in self.instruments.items():
            if instrument.kind not in kinds:
                continue
            load = load_for(inspection, Use.GLASSWARE if instrument.kind == "glassware" else use)
            why = why_unusable(instrument, inspection.measured_on, load=load)
            choices.append((key, f"{instrument} – {why or self._describe(instrument)}"))
            if why:
                self.unusable[instrument] = why
            if why and key not in held:
                disabled.add(key)
        field.choices = [("", blank), *choices]  # type: ignore[attr-defined]
        field.widget.disabled_values = disabled
        usable = [key for key, _label in choices if key not in disabled]
        if held:
            self.initial[name] = held[0]
        elif not self.sheet.uses and use not in (Use.TARE, Use.DENSITY_BALANCE):
            self.initial[name] = self._remembered(use, usable)

    def _remembered(self, use: str, usable: list[str]) -> str:
        """What this inspector used last, or the only one there is."""
        earlier = InstrumentUse.objects.filter(
            use=use, inspection__inspector=self.inspection.inspector_id
        )
        last = str(earlier.order_by("pk").values_list("certificate__instrument", flat=True).last())
        if last in usable:
            return last
        return usable[0] if len(usable) == 1 and use != Use.THERMOMETER else ""

    def _describe(self, instrument: Instrument) -> str:
        certificate = certificate_on(instrument, self.inspection.measured_on)
        if instrument.kind != "balance" or certificate is None:
            return instrument.get_kind_display()
        stated = certificate.stated
        return f"Max {number(plain(stated.capacity))} g, d = {number(plain(stated.finest_step))} g"

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        liquid = self.instruments.get(data.get("liquid", ""))
        if "liquid" in self.fields and liquid is None:
            self.add_error("liquid", gettext("Choose how the volume is found."))
        if not data.get("balance") and not (liquid and liquid.kind == "glassware"):
            self.add_error("balance", gettext("Choose a balance."))
        return data

    def chosen(self) -> dict[str, Instrument]:
        def picked(name: str) -> Instrument | None:
            return self.instruments.get(self.cleaned_data.get(name, ""))

        balance, liquid = picked("balance"), picked("liquid")
        chosen: dict[str, Instrument | None] = {Use.THERMOMETER: picked("thermometer")}
        if liquid and liquid.kind == "glassware":
            chosen[Use.GLASSWARE] = liquid
        else:
            chosen |= {Use.GROSS: balance, Use.TARE: picked("tare_balance") or balance}
            chosen[Use.DENSITY] = liquid
            if liquid and liquid.kind != "meter":
                chosen[Use.DENSITY_BALANCE] = picked("density_balance") or balance
        return {use: instrument for use, instrument in chosen.items() if instrument}
