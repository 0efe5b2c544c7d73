from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import DayInput, LinesField, revision_field
from common.forms.reasons import optional_reason_field
from inspections.models import Outcome
from office.search import SearchField


class PeriodForm(forms.Form):
    since = forms.DateField(label=_("From"), required=False, widget=DayInput)
    until = forms.DateField(label=_("Until"), required=False, widget=DayInput)

    def clean(self) -> dict[str, Any]:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            message = gettext("The period ends before it begins.")
            self.add_error("until", forms.ValidationError(message, code="ends-before-start"))
        return self.cleaned_data


class TraderSearchForm(forms.Form):
    q = SearchField(label=_("Name"), required=False)


class TraderForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    address = LinesField(label=_("Address"), max_length=500, required=False)
    reason = optional_reason_field()
    seen_revision = revision_field()


class OutcomeForm(forms.Form):
    measure = forms.ChoiceField(
        label=_("Measure taken"), choices=Outcome.Measure.choices, widget=forms.RadioSelect
    )
    note = LinesField(label=_("Note"), max_length=3000, required=False)
    follow_up_on = forms.DateField(
        label=_("Follow-up due on"),
        required=False,
        widget=DayInput,
        help_text=_("Optional. The inspectors' start page shows it when the day comes near."),
    )
    reason = optional_reason_field()
    seen_revision = revision_field()
