"""Forms that change an inspection remember what they showed, so that nobody is overwritten."""

import hashlib
import json
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from common.staleness import stale
from inspections.models import Inspection


class InspectionForm(forms.Form):
    watched: tuple[str, ...] = ()

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.inspection = inspection
        self.shown = self.current_values() if inspection.pk else {}
        text = json.dumps(self.shown, default=str)
        self.initial["seen"] = hashlib.sha256(text.encode()).hexdigest()

    def offer_reason(self, help_text: str) -> None:
        self.fields["reason"] = forms.CharField(
            label=_("Reason for a change"), max_length=500, required=False, help_text=help_text
        )

    def current_values(self) -> dict[str, Any]:
        return self.inspection.values_of(self.watched)

    def clean(self) -> dict[str, Any]:
        if self.inspection.pk and self.cleaned_data.get("seen") != self.initial["seen"]:
            raise stale()
        return self.cleaned_data


def model_field(name: str, **options: Any) -> Any:
    return Inspection._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]
