"""GTINs, the numbers under a pack's barcode (GS1 General Specifications, 7.9)."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def read_gtin(text: str) -> str:
    """As 8, 13 or 14 digits, so that one product has one number however it was scanned."""
    digits = re.sub(r"[\s-]", "", text)
    if not re.fullmatch(r"\d{8}|\d{12,14}", digits, re.ASCII):
        raise ValidationError(_("A GTIN has 8, 12, 13 or 14 digits."), code="not-a-gtin")
    if digits[-1] != check_digit(digits[:-1]):
        raise ValidationError(
            _("The check digit does not fit: one of the digits is wrong."), code="wrong-check-digit"
        )
    significant = digits.lstrip("0")
    return significant.zfill(8 if len(significant) <= 8 else 13)


def check_digit(digits: str) -> str:
    total = sum(int(d) * (1 if place % 2 else 3) for place, d in enumerate(reversed(digits)))
    return str(-total % 10)
