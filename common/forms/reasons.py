from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms.fields import LinesField

MAX_REASON_LENGTH = 3000


def optional_reason_field() -> forms.CharField:
    return forms.CharField(
        label=_("Reason for the change"),
        max_length=500,
        required=False,
        help_text=_("Optional. It is kept in the audit trail."),
    )


def reason_field(**options: Any) -> LinesField:
    options.setdefault("label", _("Reason"))
    return LinesField(max_length=MAX_REASON_LENGTH, **options)


class ReasonForm(forms.Form):
    reason = reason_field()
