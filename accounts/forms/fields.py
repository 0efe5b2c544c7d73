"""The fields for a user name, a password, a login code and a time zone."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.lockout import folded

MAX_PASSWORD_LENGTH = 1000


class UsernameField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(label=_("User name"), max_length=150, **kwargs)
        self.widget.attrs |= {
            "autocomplete": "username",
            "autocapitalize": "none",
            "spellcheck": "false",
        }

    def to_python(self, value: Any) -> str:
        return folded(super().to_python(value) or "")


class PasswordField(forms.CharField):
    def __init__(self, *, new: bool = False, **kwargs: Any) -> None:
        widget = forms.PasswordInput(
            {"autocomplete": "new-password" if new else "current-password"}
        )
        super().__init__(widget=widget, strip=False, max_length=MAX_PASSWORD_LENGTH, **kwargs)


class CodeField(forms.CharField):
    def __init__(self) -> None:
        widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})
        super().__init__(label=_("Code from the app"), widget=widget)

    def clean(self, value: Any) -> int:
        digits = "".join(super().clean(value).split())  # apps show "123 456"
        if len(digits) != 6 or not digits.isdecimal():
            raise ValidationError(_("A code has six digits."), code="malformed-login-code")
        return int(digits)


@cache
def time_zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and name[:4] != "Etc/")
    return [(name, name.replace("_", " ")) for name in ["UTC", *names]]
