"""The forms for a balance's calibration from its table of errors, typed or read from a DCC."""

from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms.number_fields import MassField, NumberField, TypedField
from common.localising import decimal_mark, say
from instruments.forms.balances import IntervalsForm, Row
from instruments.forms.certificate import CertificateForm
from instruments.models import Certificate
from metrology.instruments.balances import CalibratedBalance
from metrology.instruments.calibration.table import (
    MAX_CONDITIONS,
    MAX_NAME_LENGTH,
    MAX_POINTS,
    ErrorTable,
    TableInterval,
    check_table_intervals,
)
from metrology.instruments.calibration.typed_table import read_error_table
from metrology.instruments.provenance import Provenance
from metrology.messages import BadInput, Message, located, quoted
from metrology.places import for_people
from metrology.reading.notation import write
from metrology.reading.numbers import read_mass, read_number
from metrology.schema import parse

if TYPE_CHECKING:
    from metrology.instruments.calibration.derivation import Derivation

LARGEST_RELATIVE_U = Decimal("0.01")  # beyond it, a power of ten was left out
MAX_TABLE_LENGTH = 100_000


def _written(value: object) -> str:
    return write(value, decimal_mark()) if isinstance(value, Decimal) else str(value)


def _relative(text: str) -> Decimal:
    value = read_number(text, zero=True)
    if value > LARGEST_RELATIVE_U:
        raise BadInput(
            "%(text)s is too large for a balance. Write 2 ppm as 2e-6.",
            code="relative-uncertainty-too-large",
            text=quoted(text.strip()),
        )
    return value


def _name(text: str) -> str:
    if not 0 < len(text.strip()) <= MAX_NAME_LENGTH or "\0" in text:
        raise BadInput(
            "Give it a name of up to %(limit)s characters.", code="bad-name", limit=MAX_NAME_LENGTH
        )
    return text.strip()


class RelativeField(TypedField):
    inputmode = "text"

    def read(self, text: str) -> Decimal:
        return _relative(text)


class PairsField(TypedField):
    """Each line has the form `one: other`, and is read as the two fields of a JSON object."""

    inputmode = "text"

    def __init__(
        self, readers: dict[str, Callable[[str], object]], limit: int, **kwargs: Any
    ) -> None:
        self.readers, self.limit = readers, limit
        super().__init__(widget=forms.Textarea({"rows": 2}), required=False, **kwargs)

    def read(self, text: str) -> list[Row]:
        lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
        if len(lines) > self.limit:
            raise BadInput(
                "The table has more than %(limit)s rows.", code="too-many-rows", limit=self.limit
            )
        pairs = []
        for n, line in lines:
            with located(Message("Line %(line)s", line=n)):
                if ":" not in line:
                    raise BadInput("Put a colon between the two parts.", code="colon-missing")
                parts = zip(self.readers.items(), line.rsplit(":", 1), strict=True)
                pairs.append({name: read(part) for (name, read), part in parts})
        return pairs

    def show(self, value: Any) -> str:
        return "\n".join(": ".join(_written(part) for _, part in pair) for pair in value)


class ReadingForm(forms.Form):
    at = MassField(label=_("Error and uncertainty at a reading (g)"), required=False, zero=True)


class DerivedForm(CertificateForm):
    """This form asks for the conditions of use and the model, wherever the table comes from."""

    preview_template = "instruments/previews/derivation.html"
    certificate_kind = "calibration"
    derivation: "Derivation | None" = None

    coefficient = RelativeField(
        label=_("Temperature coefficient (per K)"), required=False, help_text=_("Such as 2e-6.")
    )
    span = NumberField(
        label=_("Range of temperature in use (K)"),
        required=False,
        zero=True,
        help_text=_("From the coldest to the warmest."),
    )
    conditions = PairsField(
        {"name": _name, "relative_u": _relative},
        MAX_CONDITIONS,
        label=_("Other influences"),
        help_text=_("One a line, with its relative standard uncertainty, such as “drift: 1e-6”."),
    )
    model = forms.CharField(label=_("Model"), required=False, widget=forms.Select)

    def initial_conditions(self, earlier: Certificate) -> dict[str, Any]:
        if not earlier.provenance:
            return {}
        table = earlier.provenance.table
        initial = dict(table.temperature or {}) | {"conditions": table.conditions}
        return initial | ({"model": earlier.provenance.model} if self.supersedes else {})

    def in_use(self) -> dict[str, Any]:
        data = self.cleaned_data
        in_use: dict[str, Any] = {"conditions": data["conditions"] or []}
        if (data["coefficient"], data["span"]) != (None, None):
            self.require("coefficient", "span")
            in_use["temperature"] = {name: data[name] for name in ("coefficient", "span")}
        return in_use

    def derive(self, table: ErrorTable, *, blame: str | None) -> "Derivation":
        """The formula is derived with the chosen model.

        If that model is refused, the automatic one is shown, so that the admin can choose anew.
        """
        from metrology.instruments.calibration.derivation import derive  # brings NumPy

        model = self.cleaned_data["model"] or None
        try:
            derivation = derive(table, model)
        except BadInput as refusal:
            with self.blaming(blame):
                derivation = derive(table)
            self.add_error(
                "model", forms.ValidationError(say(for_people(refusal)), code=refusal.code)
            )
        usable = [(c.model, say(c.label)) for c in derivation.candidates if c.usable]
        automatic = _("Automatic (%(model)s)") % {"model": usable[0][1]}
        self.fields["model"].widget.choices = [("", automatic), *usable]
        return derivation

    def balance(self, derivation: "Derivation", **provenance: Any) -> CalibratedBalance:
        with self.blaming(None):
            balance = derivation.balance()
        self.derivation = derivation
        self.provenance = Provenance(
            table=derivation.table,
            model=derivation.chosen.model,
            raised=bool(derivation.raising),
            **provenance,
        )
        return balance


class TableForm(DerivedForm, IntervalsForm):
    fields_template = "instruments/forms/table.html"
    optional_columns = ("s",)

    points = forms.CharField(
        label=_("Table of errors"),
        max_length=MAX_TABLE_LENGTH,
        strip=False,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false", "class": "figures"}),
        help_text=_(
            "Paste it with its headings, or type a row for each load: load, error, U and perhaps"
            " k, with spaces between them. Without k, it is 2."
        ),
    )
    unit = forms.ChoiceField(
        label=_("Loads without a unit are in"), choices=[("g", "g"), ("kg", "kg")]
    )
    error_unit = forms.ChoiceField(
        label=_("Errors and U without a unit are in"), choices=[("g", "g"), ("mg", "mg")]
    )
    repeatability = PairsField(
        {"load": read_mass, "s": lambda text: read_mass(text, zero=True)},
        MAX_POINTS,
        label=_("Repeatability at several loads (optional)"),
        help_text=_("One a line, in place of s above, such as “200 g: 0.1 mg”."),
    )
    eccentric_load = MassField(label=_("Eccentricity test: load (g)"), required=False)
    difference = MassField(label=_("Its largest difference (g)"), required=False, signed=True)
    relative_u = RelativeField(
        label=_("Conditions already combined, w"),
        required=False,
        help_text=_("Only if the certificate states them as one relative standard uncertainty."),
    )

    def columns(self) -> dict[str, forms.Field]:
        return super().columns() | {"s": MassField(label=_("Repeatability s (g)"), zero=True)}

    def initial_of(self, earlier: Certificate) -> dict[str, Any]:
        if not earlier.provenance:
            return super().initial_of(earlier)
        table = earlier.provenance.table
        rows = ("\t".join(_written(value) for _, value in point) for point in table.points)
        return {
            **self.numbered(table.intervals),
            **self.initial_conditions(earlier),
            "points": "\n".join(rows),
            "repeatability": table.repeatability,
            "relative_u": table.relative_u or None,
            "eccentric_load": table.eccentricity and table.eccentricity.load,
            "difference": table.eccentricity and table.eccentricity.difference,
        }

    def specify(self) -> CalibratedBalance:
        data = self.cleaned_data
        stated = self.in_use() | {
            "intervals": self.intervals(self._check_intervals, subject="s"),
            "repeatability": data["repeatability"] or [],
            "relative_u": data["relative_u"] or 0,
        }
        if (data["eccentric_load"], data["difference"]) != (None, None):
            self.require("eccentric_load", "difference")
            stated["eccentricity"] = {
                "load": data["eccentric_load"],
                "difference": data["difference"],
            }
        with self.blaming("points"):
            points = read_error_table(
                data["points"], unit=data["unit"], error_unit=data["error_unit"]
            )
            table = parse(ErrorTable, stated | {"points": points})
        return self.balance(self.derive(table, blame="points"), source="table")

    def _check_intervals(self, rows: list[Row]) -> None:
        intervals = [parse(TableInterval, row) for row in rows]
        check_table_intervals(intervals, has_tests=bool(self.cleaned_data["repeatability"]))
