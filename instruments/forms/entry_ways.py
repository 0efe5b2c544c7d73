"""The form for each way of entering a certificate. A balance's certificate has four ways."""

from django.utils.translation import gettext_lazy as _

from instruments.forms.balances import FormulaForm, VerifiedForm
from instruments.forms.certificate import CertificateForm
from instruments.forms.dcc import DccForm
from instruments.forms.error_table import TableForm
from instruments.forms.liquids import GlasswareForm, MeterForm, ThermometerForm, VesselForm
from instruments.forms.weights import WeightsForm
from instruments.models import Certificate

BALANCE_WAYS = {
    "verified": _("Verification"),
    "formula": _("Calibration with a formula"),
    "table": _("Calibration with a table of errors"),
    "dcc": _("Digital certificate (DCC)"),
}
FORMS: dict[str, type[CertificateForm]] = {
    "verified": VerifiedForm,
    "formula": FormulaForm,
    "table": TableForm,
    "dcc": DccForm,
    "pycnometer": VesselForm,
    "sphere": VesselForm,
    "meter": MeterForm,
    "glassware": GlasswareForm,
    "thermometer": ThermometerForm,
    "weights": WeightsForm,
}


def way_of(kind: str, asked: str, earlier: Certificate | None) -> str:
    """The way is a key of FORMS, and is the instrument's kind except for a balance.

    For a balance it is the way that was asked for, or else the way its last certificate came.
    """
    if kind != "balance":
        return kind
    if asked in BALANCE_WAYS:
        return asked
    if earlier is None or earlier.kind == "verification":
        return "verified"
    return earlier.provenance.source if earlier.provenance else "formula"
