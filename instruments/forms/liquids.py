"""The forms for certificates of the instruments that measure a liquid."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from common.forms.number_fields import DensityField, NumberField, VolumeField
from instruments.forms.certificate import CertificateForm, Refused, coverage_field
from metrology.instruments.specifications import Glassware

COARSEST_METER = Decimal("0.01")  # g/ml; above it, U was meant in kg/m³


class VesselForm(CertificateForm):
    volume = VolumeField(label=_("Volume at 20 °C (ml)"), precise=True)
    U = VolumeField(label=_("Expanded uncertainty U (ml)"), precise=True)
    k = coverage_field()


class MeterForm(CertificateForm):
    U = DensityField(
        label=_("Expanded uncertainty U (g/ml)"),
        max_value=COARSEST_METER,
        error_messages={
            "max_value": _("No density meter is this coarse. If you mean kg/m³, add that unit.")
        },
    )
    k = coverage_field()


class ThermometerForm(CertificateForm):
    U = NumberField(label=_("Expanded uncertainty U (K)"))
    k = coverage_field()


class GlasswareForm(CertificateForm):
    capacity = VolumeField(label=_("Capacity (ml)"))
    division = VolumeField(label=_("One division of the scale (ml)"))
    U = VolumeField(label=_("Expanded uncertainty U (ml)"), precise=True)
    k = coverage_field()

    def specify(self) -> Glassware:
        if self.cleaned_data["division"] >= self.cleaned_data["capacity"]:
            message = _("One division must be smaller than the capacity.")
            self.add_error("division", ValidationError(message, code="division-not-below-capacity"))
            raise Refused
        return super().specify()
