"""The end of a visit: the representative's remarks and signature."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import LinesField
from inspections.services.hand_over import SIGNING

LONGEST_SIGNATURE = 50_000  # letters of its path
_STROKES = r"^(M\d{1,3} \d{1,3}(L\d{1,3} \d{1,3})+)+\Z"


class SeenForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput, max_length=100)


class HandOverForm(SeenForm):
    advice = LinesField(
        label=_("Your advice to the trader"),
        max_length=1500,
        required=False,
        help_text=_("Optional: what else must be mended, and by when."),
    )
    representative = forms.CharField(
        label=_("Name of the trader's representative"), max_length=200, required=False
    )
    remarks = LinesField(label=_("The representative's remarks"), max_length=3000, required=False)
    signing = forms.ChoiceField(
        label=_("Signature"),
        choices=list(SIGNING.items()),
        initial="signed",
        widget=forms.RadioSelect,
    )
    signature = forms.RegexField(
        _STROKES, max_length=LONGEST_SIGNATURE, required=False, widget=forms.HiddenInput
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("signing") != "absent" and data.get("representative") == "":
            required = self.fields["representative"].error_messages["required"]
            self.add_error("representative", ValidationError(required, code="required"))
        if data.get("signing") == "signed" and not data.get("signature"):
            text = gettext("Have the representative sign in the box, or choose another answer.")
            self.add_error("signing", ValidationError(text, code="signature-missing"))
        return data
