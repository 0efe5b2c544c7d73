"""A product as it is known before the visit."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Department
from common.forms.number_fields import (
    DensityField,
    MassField,
    NominalField,
    NumberField,
    TemperatureField,
)
from common.localising import as_validation_error
from metrology import density_correction
from metrology.law.rule_set import RuleSet
from metrology.liquids import COLDEST, WARMEST
from metrology.planner import Goods
from metrology.reading.numbers import Nominal
from metrology.uncertainty.density import check_density_reading

HEAVIEST_TARE = 100_000  # g


class ProductForm(forms.Form):
    nominal = NominalField(label=_("Nominal quantity"), help_text=_("Such as 500 g or 0.75 l."))
    tare = MassField(
        label=_("Rough tare (g)"),
        zero=True,
        max_value=HEAVIEST_TARE,
        help_text=_("One empty pack."),
    )
    density = DensityField(
        label=_("Density (g/ml)"), required=False, help_text=_("For goods sold by volume.")
    )
    tare_s = MassField(
        label=_("Scatter of the tares, s (g)"),
        required=False,
        zero=True,
        max_value=HEAVIEST_TARE,
        help_text=_("Left out if empty."),
    )
    density_s = DensityField(
        label=_("Scatter of the density, s (g/ml)"),
        required=False,
        zero=True,
        help_text=_("0.0001 if empty."),
    )
    temperature = TemperatureField(
        label=_("Temperature of the liquid, °C"),
        required=False,
        min_value=density_correction.COLDEST,
        max_value=density_correction.WARMEST,
        help_text=_("20 °C if empty. A thermometer with U = 0.2 K is assumed."),
    )
    expansion = NumberField(
        label=_("Mean expansion up to 20 °C β, per K"),
        required=False,
        zero=True,
        max_value=density_correction.LARGEST["expansion"],
        help_text=_("For a liquid that is not at 20 °C."),
    )
    expansion_bound = NumberField(
        label=_("Bound for the expansion, ± per K"),
        required=False,
        zero=True,
        max_value=density_correction.LARGEST["bound"],
    )

    def __init__(self, data: Any, department: Department, rules: RuleSet) -> None:
        super().__init__(data if "nominal" in data else None)
        self.department, self.rules = department, rules

    def clean_nominal(self) -> Nominal:
        nominal: Nominal = self.cleaned_data["nominal"]
        with as_validation_error():
            assert nominal.quantity
            self.rules.limits(nominal.quantity)
        return nominal

    def clean_density(self) -> Decimal | None:
        nominal, density = self.cleaned_data.get("nominal"), self.cleaned_data["density"]
        if not nominal or nominal.unit == "g":
            return None
        if density is None:
            raise forms.ValidationError(
                _("Goods sold by volume need a rough density."), code="density-needed"
            )
        with as_validation_error():
            check_density_reading(density, None)
        return density

    def clean(self) -> dict[str, Any]:
        data, needed = self.cleaned_data, ("expansion", "expansion_bound")
        temperature = data.get("temperature")
        if not data.get("density") or temperature is None or COLDEST <= temperature <= WARMEST:
            return data | dict.fromkeys(needed)
        for name in needed:
            if data.get(name) is None and name not in self.errors:
                text = _("A density that is not measured at 20 °C needs this for its correction.")
                self.add_error(name, forms.ValidationError(text, code="required"))
        return data

    def goods(self) -> Goods:
        known = {name: value for name, value in self.cleaned_data.items() if value is not None}
        nominal = known.pop("nominal")
        return Goods(
            rules=self.rules,
            nominal=nominal.quantity,
            unit=nominal.unit,
            tare_limit=self.department.tare_limit,
            buoyancy=self.department.buoyancy,
            **known,
        )
