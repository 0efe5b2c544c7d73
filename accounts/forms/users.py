from django import forms
from django.conf import settings
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import UsernameField, time_zones
from accounts.forms.passwords import NewPasswordForm
from common.forms.fields import revision_field
from common.forms.reasons import optional_reason_field

ROLE_CHOICES = [
    ("inspector", _("Inspector: measures, and submits inspections")),
    ("supervisor", _("Supervisor: reviews and signs what others measured")),
    ("admin", _("Admin: looks after users, instruments and settings")),
]


class PersonForm(forms.Form):
    name = forms.CharField(
        label=_("Full name"), max_length=200, help_text=_("As reports print it.")
    )
    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=ROLE_CHOICES, widget=forms.CheckboxSelectMultiple
    )


class NewUserForm(PersonForm, NewPasswordForm):
    username = UsernameField(
        validators=[UnicodeUsernameValidator()],
        help_text=_("For logging in. Capitals make no difference."),
    )
    field_order = ["username", "name", "roles"]


class ChangeUserForm(PersonForm):
    is_active = forms.BooleanField(
        label=_("May log in"),
        required=False,
        help_text=_("Untick this when somebody leaves. Their work and their name stay."),
    )
    reason = optional_reason_field()
    seen_revision = revision_field()


class SetupForm(NewUserForm):
    department_name = forms.CharField(
        label=_("Name of the department"), max_length=200, help_text=_("As reports print it.")
    )
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=time_zones, initial="UTC")
    roles = forms.MultipleChoiceField(
        label=_("Your roles besides admin"),
        choices=ROLE_CHOICES[:2],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    field_order = ["department_name", "time_zone", *NewUserForm.field_order]


class LanguageForm(forms.Form):
    language = forms.ChoiceField(
        label=_("Language of the pages"),
        choices=[("", _("As the browser asks")), *settings.LANGUAGES],
        required=False,
    )
