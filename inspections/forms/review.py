from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms.reasons import reason_field
from inspections.models import Inspection, Reassessment


class CommentsForm(forms.Form):
    comments = reason_field(label=_("Comments for the inspector"))


class RevisionForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["revision"] = inspection.revision


class PasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    passphrase = forms.CharField(
        label=_("Passphrase of your personal seal"),
        strip=False,
        required=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )

    def __init__(self, *args: Any, personal_seal: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not personal_seal:
            del self.fields["passphrase"]


class SignForm(RevisionForm, PasswordForm):
    pass


class DecisionForm(RevisionForm):
    """One test of a visit is returned if it has comments, and otherwise signed."""

    comments = reason_field(label=_("To return it: comments for the inspector"), required=False)


class CompareForm(forms.Form):
    file = forms.FileField(label=_("Your copy of the report (PDF)"))


class DoubtsForm(forms.Form):
    doubt = forms.ModelMultipleChoiceField(
        Reassessment.objects.filter(differs=True).select_related("inspection").order_by("pk")
    )
