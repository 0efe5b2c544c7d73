"""A change that bears on a result says why it was made."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise ValidationError(_("Give a reason."), code="reason-missing")
    return reason.strip()
