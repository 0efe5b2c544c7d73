"""A file or a paste to import, and the user's say in how it is read."""

import base64
import binascii
from dataclasses import fields
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from accounts.stored_files import unsaved_file
from inspections.import_preview import Picks
from metrology.reading.prints import NAMES
from metrology.reading.rows import Answers
from metrology.reading.tables import MAX_FILE_BYTES

ANSWERS = [field.name for field in fields(Answers)]
PASTED = "pasted.txt"


def _one_of(*values: str) -> forms.ChoiceField:
    return forms.ChoiceField(choices=[(value, value) for value in values], required=False)


class ImportForm(forms.Form):
    pasted = forms.CharField(
        label=_("Paste a column, a table or a printout"),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 8}),
    )
    file = forms.FileField(
        label=_("Or choose a file"),
        required=False,
        help_text=_("Text, CSV, TSV, XLSX, XLS or ODS. It is kept with the inspection."),
    )
    key = forms.RegexField(r"^\w{8,60}\Z", widget=forms.HiddenInput)

    # Between the preview and saving, the page itself carries the content and the answers.
    carried = forms.CharField(required=False)
    name = forms.CharField(required=False, max_length=200)
    shown = forms.CharField(required=False)
    column = forms.CharField(required=False, strip=False)
    unit = forms.CharField(required=False)
    decimal_mark = _one_of(".", ",")
    kind = _one_of(*NAMES)
    order = _one_of("rows", "columns")
    each = _one_of("line", "load")
    with_other = forms.BooleanField(required=False)
    first = forms.IntegerField(label=_("From line"), required=False, min_value=1)
    last = forms.IntegerField(label=_("To line"), required=False, min_value=1)
    reason = forms.CharField(
        label=_("Why values are left out"),
        required=False,
        max_length=500,
        help_text=_("The report lists them with this reason."),
    )

    def answers(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ANSWERS if self.cleaned_data.get(name)}

    def picks(self) -> Picks:
        leave, take = (set(self.data.getlist(name)) for name in ("leave", "take"))  # type: ignore[attr-defined]
        return Picks(leave, take, self.cleaned_data.get("first"), self.cleaned_data.get("last"))

    def source(self) -> StoredFile:
        data = self.cleaned_data
        if data.get("carried"):
            name, content = data.get("name") or PASTED, _decoded(data["carried"])
        elif bool(data.get("file")) == bool(data.get("pasted", "").strip()):
            raise ValidationError(
                gettext("Either paste a column or choose a file."), code="one-of-two"
            )
        elif data.get("file"):
            name, content = data["file"].name, data["file"].read(MAX_FILE_BYTES + 1)
        else:
            name, content = PASTED, data["pasted"].encode("utf-8-sig")
        return unsaved_file(name, content, "application/octet-stream")


def _decoded(carried: str) -> bytes:
    try:
        return base64.b64decode(carried, validate=True)
    except (binascii.Error, ValueError):
        raise ValidationError(
            gettext("Paste the column or choose the file again."), code="file-unreadable"
        ) from None
