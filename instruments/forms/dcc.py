"""The forms for a digital calibration certificate: one uploads it, and one confirms it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from accounts.stored_files import unsaved_file
from common.localising import as_validation_error, number
from common.uploads import content_of
from instruments.forms.error_table import DerivedForm
from instruments.forms.kept_files import keep
from instruments.models import Certificate
from metrology.instruments.balances import CalibratedBalance
from metrology.instruments.calibration.dcc import read_dcc
from metrology.instruments.calibration.table import ErrorTable
from metrology.schema import parse


class DccUploadForm(forms.Form):
    file = forms.FileField(
        label=_("Digital calibration certificate (XML)"),
        help_text=_("Nothing is entered until you have confirmed what it says."),
        widget=forms.FileInput({"accept": ".xml"}),
    )

    def clean_file(self) -> StoredFile:
        upload = self.cleaned_data["file"]
        content = content_of(upload)
        if b"%PDF-" in content[:1024]:
            raise forms.ValidationError(
                _("A PDF cannot be read. Ask the laboratory for the XML, or type the table."),
                code="pdf-not-readable",
            )
        with as_validation_error(of_a_file=True):
            read_dcc(content)
        return keep(unsaved_file(upload.name, content, "application/xml"))


class DccForm(DerivedForm):
    """The table is read from the stored file every time, so no field can alter it."""

    fields_template = "instruments/forms/dcc.html"

    range = forms.TypedChoiceField(
        label=_("Weighing range"),
        coerce=int,
        help_text=_("Register each range as a balance of its own."),
    )
    formula = forms.ChoiceField(label=_("Formula for inspections"), initial="derived")

    def __init__(self, *args: Any, file: StoredFile, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.file, self.dcc = file, read_dcc(bytes(file.content))
        ranges = self.dcc.ranges
        self.source = ranges[0]
        self.fields["range"].choices = [  # type: ignore[attr-defined]
            (n, f"Max {number(each.table.max)} g") for n, each in enumerate(ranges)
        ]
        formulas = [("derived", _("Derived from the table of errors"))]
        if any(each.stated and each.stated.accepted for each in ranges):
            formulas.append(("stated", _("The certificate's own, without further conditions")))
        self.fields["formula"].choices = formulas  # type: ignore[attr-defined]
        own_max = self.initial.get("max")
        self.initial["range"] = next((n for n, r in enumerate(ranges) if r.table.max == own_max), 0)
        if not (self.supersedes and self.initial.get("file") == file.pk):
            self.initial = {
                **self.initial,
                "number": self.dcc.number,
                "issuer": self.dcc.issuer,
                "valid_from": self.dcc.calibrated_on or self.dcc.issued_on,
                "valid_until": self.dcc.recalibrate_by,
            }

    def initial_of(self, earlier: Certificate) -> dict[str, Any]:
        initial = self.initial_conditions(earlier) | {"max": earlier.stated.capacity}
        if provenance := earlier.provenance:
            initial |= {"max": provenance.table.max, "file": provenance.file}
            if self.supersedes and provenance.stated:
                initial["formula"] = "stated"
        return initial

    def as_sent(self) -> dict[str, Any]:
        """These are the values that a browser would send if the form were left untouched.

        The first preview is made from them.
        """
        values = {field.name: field.value() for field in self} | {"kept_scan": self.scan_token}
        return {name: str(value) for name, value in values.items() if value is not None}

    @property
    def is_of_another_balance(self) -> bool:
        serial_numbers = self.dcc.serial_number, self.instrument.serial_number
        return all(serial_numbers) and len({each.casefold() for each in serial_numbers}) > 1

    def specify(self) -> CalibratedBalance:
        self.source = self.dcc.ranges[self.cleaned_data["range"]]
        with self.blaming("conditions"):
            table = parse(ErrorTable, dict(self.source.table) | self.in_use())
        derivation = self.derive(table, blame=None)
        stated = self.source.stated if self.cleaned_data["formula"] == "stated" else None
        if self.cleaned_data["formula"] == "stated" and not (stated and stated.accepted):
            message = _("This range has no formula that covers its table.")
            self.add_error(
                "formula", forms.ValidationError(message, code="stated-formula-unusable")
            )
            stated = None
        if stated:
            derivation = derivation.with_formula(stated.lines)
        return self.balance(derivation, source="dcc", file=self.file.pk, stated=bool(stated))
