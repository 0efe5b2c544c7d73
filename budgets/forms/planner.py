"""A product as it is known before the visit."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Department
from common.forms.number_fields import DensityField, MassField, NominalField
from common.localising import as_validation_error
from metrology.law.rule_set import RuleSet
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

    def __init__(self, data: Any, department: Department, rules: RuleSet) -> None:
        super().__init__(data if "nominal" in data else None)
        self.department, self.rules = department, rules

    def clean_nominal(self) -> Nominal:
        nominal: Nominal = self.cleaned_data["nominal"]
        with as_validation_error():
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
