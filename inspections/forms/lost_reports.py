"""After a restore: how far the numbers went, and a lost report's PDF."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import revision_field
from common.forms.reasons import optional_reason_field
from common.uploads import content_of


class HighestNumberField(forms.CharField):
    """The value is the sequence. It may be typed with its year or without."""

    def __init__(self, year: int) -> None:
        label = gettext("Highest number that was issued in %(year)s") % {"year": year}
        super().__init__(label=label, required=False, widget=forms.TextInput({"size": 12}))
        self.year = year

    def clean(self, value: Any) -> int | None:
        if not (text := super().clean(value)):
            return None
        if number := re.fullmatch(rf"(?:{self.year}\s*[-–/]\s*)?(\d{{1,6}})", text, re.ASCII):
            return int(number[1])
        raise ValidationError(
            gettext("Write a number of that year, such as %(year)s-00042.") % {"year": self.year},
            code="not-a-report-number",
        )


class NumbersForm(forms.Form):
    seen_revision = revision_field()
    later = forms.ChoiceField(
        label=_("Was any report signed after that one?"),
        widget=forms.RadioSelect,
        choices=[("no", _("No, none was")), ("yes", _("Yes, or I cannot rule it out"))],
    )

    def __init__(self, *args: Any, years: Iterable[int], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.years = list(years)
        for year in self.years:
            self.fields[f"highest_{year}"] = HighestNumberField(year)
        self.fields["reason"] = optional_reason_field()
        self.fields["reason"].label = gettext("How you know")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and (data["later"] == "yes") != bool(self.highest):
            raise ValidationError(
                gettext("Give a highest number if later reports were signed, and none otherwise."),
                code="one-of-two",
            )
        return data

    @property
    def highest(self) -> dict[int, int]:
        return {year: n for year in self.years if (n := self.cleaned_data[f"highest_{year}"])}


class TakeInForm(forms.Form):
    pdf = forms.FileField(label=_("The signed report (PDF)"))
    seal_fingerprint = forms.CharField(
        label=_("Fingerprint of its seal"),
        max_length=200,
        required=False,
        help_text=_("Only for a seal that was made or loaded after the backup."),
    )
    without_predecessor = forms.BooleanField(
        label=_("It is an amendment, and the PDF of the report that it replaces cannot be found"),
        required=False,
    )

    def clean_pdf(self) -> bytes:
        return content_of(self.cleaned_data["pdf"])
