from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.sealing.certificate_files import MAX_SEAL_BYTES

MAX_PASSPHRASE_LENGTH = 1000


class LoadSealForm(forms.Form):
    file = forms.FileField(
        label=_("PKCS#12 file"),
        help_text=_("A .p12 or .pfx file with the certificate and its private key."),
        widget=forms.FileInput(attrs={"accept": ".p12,.pfx,application/x-pkcs12"}),
    )
    passphrase = forms.CharField(
        label=_("Passphrase of the file"),
        required=False,
        strip=False,
        max_length=MAX_PASSPHRASE_LENGTH,
        widget=forms.PasswordInput(attrs={"autocomplete": "off"}),
    )

    def clean_file(self) -> bytes:
        """One byte past the limit is enough for the reader to refuse it."""
        return self.cleaned_data["file"].read(MAX_SEAL_BYTES + 1)


class RetireSealForm(forms.Form):
    understood = forms.BooleanField(
        label=_("I understand that the present key is erased from Fillcheck."),
        error_messages={"required": _("Tick this box to go on.")},
    )
