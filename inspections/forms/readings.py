from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.confirmation import ConfirmableForm
from inspections.models import Reading
from inspections.services.readings import LABEL_MARK

MAX_TEXT = 300
LONGEST_WAIT = 365 * 24 * 3600  # seconds


class EntryForm(forms.Form):
    """One reading, from the page's script or from its plain form."""

    text = forms.CharField(max_length=MAX_TEXT, strip=False)  # spaces tell a balance from a person
    key = forms.RegexField(r"^[\w.-]{8,60}\Z")
    source = forms.ChoiceField(choices=Reading.Source.choices[:2], required=False)
    confirmed = forms.CharField(required=False, strip=False)  # the very text that was queried
    waited = forms.IntegerField(min_value=0, max_value=LONGEST_WAIT, required=False)
    revision = forms.IntegerField(required=False)
    begun = forms.IntegerField(required=False)
    label = forms.CharField(max_length=MAX_TEXT, required=False)  # of an unequal pack

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        sent = data.get("text")
        if sent and data.get("label") and LABEL_MARK not in sent:
            data["text"] = f"{data['label']} {LABEL_MARK} {sent}"
        self.is_confirmed = bool(sent) and data.get("confirmed") in (sent, data["text"])
        return data


class CorrectionForm(ConfirmableForm):
    queried_fields = ("text", "strike")

    version = forms.IntegerField(widget=forms.HiddenInput)
    text = forms.CharField(
        label=_("Right value"),
        help_text=_("Enter the same value to confirm a pack that was weighed again."),
        max_length=MAX_TEXT,
        required=False,
        widget=forms.TextInput(
            attrs={"inputmode": "decimal", "autocomplete": "off", "autofocus": True}
        ),
    )
    strike = forms.BooleanField(
        label=_("Strike it out instead"),
        required=False,
        help_text=_(
            "For an entry that is no pack of its own. Its own tare goes with it, and the later "
            "ones move up by one."
        ),
    )
    reason = forms.CharField(
        label=_("Reason"),
        max_length=500,
        help_text=_("The report shows it, with the old value."),
    )

    def clean(self) -> dict[str, Any]:
        if bool(self.cleaned_data.get("text")) == bool(self.cleaned_data.get("strike")):
            raise ValidationError(
                gettext("Either enter the right value, or strike the entry out."), code="one-of-two"
            )
        return self.cleaned_data
