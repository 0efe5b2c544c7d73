"""The base of every certificate's form: its particulars, its scan, and a preview."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from accounts.stored_files import read_scan
from common.forms.fields import DayInput
from common.forms.number_fields import NumberField
from common.forms.reasons import reason_field
from common.localising import say
from instruments.forms.kept_files import keep, kept, token_of
from instruments.models import Certificate, Instrument
from metrology.instruments.provenance import Provenance
from metrology.instruments.specifications import specification_of
from metrology.messages import BadInput

PARTICULARS = ("number", "issuer", "valid_from", "valid_until")
EARLIEST_DAY, LATEST_DAY = date(1970, 1, 1), date(2200, 1, 1)  # beyond them, a year was mistyped


class DayField(forms.DateField):
    def __init__(self, **kwargs: Any) -> None:
        year = _("Check the year.")
        super().__init__(
            input_formats=["%Y-%m-%d"],
            widget=DayInput,
            validators=[MinValueValidator(EARLIEST_DAY, year), MaxValueValidator(LATEST_DAY, year)],
            **kwargs,
        )


def coverage_field() -> NumberField:
    return NumberField(label=_("Coverage factor k"), initial=2)


class Refused(Exception):
    """The form has been given its error, and has no specification."""


class CertificateForm(forms.Form):
    """A subclass adds fields for what its kind of certificate states, and `specify` reads them."""

    fields_template = "instruments/forms/figures.html"
    preview_template = ""  # if it has one, what is saved must have been shown
    certificate_kind = ""  # asked for, unless the form's subject settles it

    kind = forms.ChoiceField(
        label=_("Kind of certificate"), choices=Certificate.Kind, initial="calibration"
    )
    number = forms.CharField(label=_("Certificate number"), max_length=100)
    issuer = forms.CharField(label=_("Issued by"), max_length=200)
    valid_from = DayField(label=_("Valid from"))
    valid_until = DayField(label=_("Last day of validity"))
    scan = forms.FileField(
        label=_("Scan (optional)"),
        required=False,
        help_text=_("A PDF or a picture."),
        widget=forms.FileInput({"accept": ".pdf,image/jpeg,image/png,image/webp"}),
    )
    kept_scan = forms.CharField(required=False)
    seen = forms.CharField(required=False)
    reason = reason_field(help_text=_("What was wrong with the entry that this one replaces?"))

    def __init__(
        self,
        data: Any = None,
        files: Any = None,
        *,
        instrument: Instrument,
        last: Certificate | None = None,
        supersedes: Certificate | None = None,
    ) -> None:
        super().__init__(data, files)
        self.instrument, self.supersedes = instrument, supersedes
        self.stated: Any = None
        self.provenance: Provenance | None = None
        self.stored_scan = kept(self.data.get("kept_scan", ""))
        if self.certificate_kind:
            del self.fields["kind"]
        if not supersedes:
            del self.fields["reason"]
        if earlier := supersedes or last:
            self.initial = {"kind": earlier.kind, "issuer": earlier.issuer}
            self.initial |= self.initial_of(earlier)
        if supersedes:
            self.initial.update({name: getattr(supersedes, name) for name in PARTICULARS})
            if not self.is_bound:
                self.stored_scan = supersedes.scan

    def initial_of(self, earlier: Certificate) -> dict[str, Any]:
        return dict(earlier.stated)

    def specify(self) -> Any:
        """The specification is built from the fields, all of which are valid by then."""
        return specification_of(
            self.instrument.kind, {f.name: self.cleaned_data[f.name] for f in self.figures}
        )

    def shown(self) -> object:
        """This JSON stands for what the preview showed, so that a later change is noticed."""
        return [self.stated.as_json(), self.provenance and self.provenance.as_json()]

    @property
    def figures(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in CertificateForm.base_fields]

    @property
    def scan_token(self) -> str:
        return token_of(self.stored_scan.pk) if self.stored_scan else ""

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.shown()).encode()).hexdigest() if self.stated else ""

    @property
    def was_seen(self) -> bool:
        return not self.preview_template or self.cleaned_data["seen"] == self.digest

    def clean_scan(self) -> StoredFile | None:
        if upload := self.cleaned_data["scan"]:
            self.stored_scan = keep(read_scan(upload))
        return self.stored_scan

    def clean(self) -> None:
        first, last = self.cleaned_data.get("valid_from"), self.cleaned_data.get("valid_until")
        if first and last and last < first:
            message = _("The last day cannot be before the first.")
            self.add_error("valid_until", forms.ValidationError(message, code="ends-before-start"))
        if all(field.name in self.cleaned_data for field in self.figures):
            try:
                with self.blaming("U" if "U" in self.fields else None):
                    self.stated = self.specify()
            except Refused:
                self.stated = None

    @contextmanager
    def blaming(self, field: str | None, places: Mapping[str, str] = {}) -> Iterator[None]:
        """A refusal in the block is shown at the field for its place in the JSON, or at `field`."""
        try:
            yield
        except BadInput as refusal:
            cause, place = refusal.message, refusal.place
            if place and isinstance(place, str):
                field = places.get(place) or (place if place in self.fields else field)
                cause = refusal.cause
            self.add_error(field, forms.ValidationError(say(cause), code=refusal.code))
            raise Refused from refusal

    def require(self, *names: str) -> None:
        """These optional fields belong together, so each one that is empty gets an error."""
        missing = [name for name in names if self.cleaned_data[name] is None]
        for name in missing:
            message = self.fields[name].error_messages["required"]
            self.add_error(name, forms.ValidationError(message, code="required"))
        if missing:
            raise Refused

    def certificate(self) -> dict[str, Any]:
        """The form's values are returned as the arguments of `add_certificate`."""
        return {name: self.cleaned_data[name] for name in PARTICULARS} | {
            "instrument": self.instrument,
            "kind": self.certificate_kind or self.cleaned_data["kind"],
            "specification": self.stated.as_json(),
            "derivation": self.provenance and self.provenance.as_json(),
            "scan": self.stored_scan,
            "supersedes": self.supersedes,
            "reason": self.cleaned_data.get("reason", ""),
        }
