from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import CodeField, PasswordField
from accounts.models import User
from accounts.passwords import confirm_password


class NewPasswordForm(forms.Form):
    password1 = PasswordField(
        label=_("New password"),
        new=True,
        help_text=_("At least 10 characters. A few unrelated words make a good one."),
    )
    password2 = PasswordField(label=_("The same password again"), new=True)

    def __init__(self, *args: Any, owner: User | None = None, **kwargs: Any) -> None:
        self.owner = owner
        super().__init__(*args, **kwargs)

    def clean(self) -> None:
        typed = self.cleaned_data
        if "password1" not in typed or "password2" not in typed:
            return
        if typed["password1"] != typed["password2"]:
            raise ValidationError(
                {
                    "password2": ValidationError(
                        _("The two passwords differ."), code="passwords-differ"
                    )
                }
            )
        try:
            owner = self.owner or User(username=typed.get("username", ""))
            validate_password(typed["password1"], owner)
        except ValidationError as error:
            self.add_error("password1", error)


class ConfirmationForm(forms.Form):
    """The form asks for the password, to make sure that the user is there and not a passer-by."""

    password = PasswordField(label=_("Your current password"))

    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        self.request = request
        super().__init__(*args, **kwargs)

    def clean_password(self) -> str:
        if not confirm_password(self.request, self.cleaned_data["password"]):
            raise ValidationError(_("This is not your password."), code="wrong-password")
        return self.cleaned_data["password"]


class ChangePasswordForm(ConfirmationForm, NewPasswordForm):
    field_order = ["password"]

    def clean_password1(self) -> str:
        if self.cleaned_data["password1"] == self.cleaned_data.get("password"):
            raise ValidationError(
                _("The new password must differ from the current one."), code="password-unchanged"
            )
        return self.cleaned_data["password1"]


class TurnOnForm(ConfirmationForm):
    code = CodeField()
