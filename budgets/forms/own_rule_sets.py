import base64

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms.reasons import reason_field
from metrology.law.rule_files import MAX_RULE_BYTES


class RuleFileForm(forms.Form):
    file = forms.FileField(
        label=_("Rule file"),
        help_text=_("A .toml file. Nothing is saved until you have seen and confirmed it."),
        widget=forms.FileInput(attrs={"accept": ".toml,.txt"}),
    )

    def clean_file(self) -> bytes:
        """One byte past the limit is enough for the reader to refuse it."""
        return self.cleaned_data["file"].read(MAX_RULE_BYTES + 1)


class ConfirmRulesForm(forms.Form):
    """The preview carries the file, so that any node can take the confirmation."""

    content = forms.CharField(widget=forms.HiddenInput)
    reason = reason_field(required=False, help_text=_("It is kept in the audit trail."))

    @classmethod
    def of_file(cls, content: bytes) -> "ConfirmRulesForm":
        return cls(initial={"content": base64.b64encode(content).decode()})

    @property
    def file(self) -> bytes:
        """A damaged field gives an empty file, which the reader refuses."""
        try:
            return base64.b64decode(self["content"].value() or "", validate=True)
        except ValueError:
            return b""
