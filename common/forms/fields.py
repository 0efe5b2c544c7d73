"""The fields and widgets that the forms of several apps share."""

from typing import Any

from django import forms


class LinesField(forms.CharField):
    """This field for several lines of text makes each line break one character.

    Browsers send a line break as two characters, which must not look like a change.
    """

    widget = forms.Textarea({"rows": 3})

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class DayInput(forms.DateInput):
    """A browser shows a date input in its user's way, and always sends ISO 8601."""

    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


def revision_field() -> forms.IntegerField:
    return forms.IntegerField(widget=forms.HiddenInput)
