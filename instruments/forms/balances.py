"""The forms for a balance's verification, and for a calibration that prints a formula."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms.number_fields import FormulaField, MassField
from instruments.forms.certificate import CertificateForm, coverage_field
from instruments.models import Certificate
from metrology.instruments.balances import (
    MAX_INTERVALS,
    MPE_BANDS,
    CalibratedBalance,
    VerifiedBalance,
)
from metrology.reading.formula import Formula
from metrology.schema import parse

Row = dict[str, Any]
NUMBERS = range(1, MAX_INTERVALS + 1)


class IntervalsForm(CertificateForm):
    """The form has a row of fields (`max_1`, `d_1` …) for each interval of a balance."""

    optional_columns: tuple[str, ...] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for n in NUMBERS:
            for column, field in self.columns().items():
                field.required = n == 1 and column not in self.optional_columns
                self.fields[f"{column}_{n}"] = field

    def columns(self) -> dict[str, forms.Field]:
        return {
            "max": MassField(label=_("Max (g)")),
            "d": MassField(label=_("Scale interval d (g)")),
        }

    def initial_of(self, earlier: Certificate) -> dict[str, Any]:
        return dict(earlier.stated) | self.numbered(earlier.stated.intervals)

    @staticmethod
    def numbered(intervals: Any) -> dict[str, Any]:
        return {
            f"{column}_{n}": value
            for n, interval in enumerate(intervals, 1)
            for column, value in dict(interval).items()
        }

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{column}_{n}"] for column in self.columns()] for n in NUMBERS]

    @property
    def is_multi_interval(self) -> bool:
        return any(field.value() for row in self.rows[1:] for field in row)

    def intervals(self, check: Callable[[list[Row]], object], *, subject: str) -> list[Row]:
        """The filled rows are checked one more at a time, so that a refusal finds its own row.

        `subject` is the column to blame where neither the refusal nor the order tells.
        """
        rows: list[Row] = []
        for n in NUMBERS:
            names = {column: f"{column}_{n}" for column in self.columns()}
            row = {column: self.cleaned_data[name] for column, name in names.items()}
            if all(value is None for value in row.values()):
                continue
            self.require(*(names[c] for c in names if c not in self.optional_columns))
            lower = rows[-1] if rows else {"max": 0, "d": 0}
            blamed = "d" if row["d"] < lower["d"] else subject
            if row["max"] <= max(lower["max"], row["d"]):
                blamed = "max"
            rows.append(row)
            places = names | {f"intervals[{len(rows)}].{c}": name for c, name in names.items()}
            with self.blaming(names[blamed], places):
                check(rows)
        return rows


class VerifiedForm(IntervalsForm):
    fields_template = "instruments/forms/verified.html"
    certificate_kind = "verification"
    optional_columns = ("d",)

    accuracy_class = forms.ChoiceField(
        label=_("Accuracy class"), choices=[("", ""), *((name, name) for name in MPE_BANDS)]
    )
    min = MassField(label=_("Min (g)"), required=False)

    def columns(self) -> dict[str, forms.Field]:
        common = super().columns()
        e = MassField(label=_("Verification interval e (g)"))
        return {"max": common["max"], "e": e, "d": common["d"]}

    def specify(self) -> VerifiedBalance:
        for n in NUMBERS:
            self.cleaned_data[f"d_{n}"] = self.cleaned_data[f"d_{n}"] or self.cleaned_data[f"e_{n}"]
        plate = {"status": "verified", "class": self.cleaned_data["accuracy_class"]}
        intervals = self.intervals(
            lambda rows: parse(VerifiedBalance, plate | {"intervals": rows}), subject="e"
        )
        with self.blaming("min"):
            rest = {"intervals": intervals, "min": self.cleaned_data["min"]}
            return parse(VerifiedBalance, plate | rest)


class FormulaForm(IntervalsForm):
    fields_template = "instruments/forms/formula.html"
    preview_template = "instruments/previews/stated.html"
    certificate_kind = "calibration"

    k = coverage_field()
    min = MassField(label=_("Min (g, optional)"), required=False)

    def columns(self) -> dict[str, forms.Field]:
        return super().columns() | {"formula": FormulaField(label=_("Uncertainty in use"))}

    def initial_of(self, earlier: Certificate) -> dict[str, Any]:
        initial = super().initial_of(earlier)
        if earlier.stated.status == "calibrated" and not earlier.provenance:
            for n, interval in enumerate(earlier.stated.intervals, 1):
                initial[f"formula_{n}"] = Formula(interval.a, interval.b)
        return initial

    def specify(self) -> CalibratedBalance:
        rows = self.intervals(self._balance, subject="formula")
        with self.blaming("min"):
            return self._balance(rows, min=self.cleaned_data["min"])

    def _balance(self, rows: list[Row], **more: object) -> CalibratedBalance:
        intervals = [{"max": row["max"], "d": row["d"], **vars(row["formula"])} for row in rows]
        stated = {"status": "calibrated", "k": self.cleaned_data["k"], "intervals": intervals}
        return parse(CalibratedBalance, stated | more)
