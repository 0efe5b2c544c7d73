"""The forms that add a photo and change its caption."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.stored_files import read_picture
from inspections.services.photos import LONGEST_SIDE


class PhotoForm(forms.Form):
    """Two fields, because a tablet that is told to open its camera offers no stored picture."""

    camera = forms.FileField(
        label=_("Take a photo"),
        required=False,
        widget=forms.FileInput({"accept": "image/*", "capture": "environment"}),
    )
    file = forms.FileField(
        label=_("Or choose a picture"),
        required=False,
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
    )
    caption = forms.CharField(
        label=_("Caption"),
        max_length=200,
        required=False,
        widget=forms.TextInput({"list": "captions"}),
    )

    def clean(self) -> dict[str, Any]:
        uploads = list(filter(None, map(self.cleaned_data.get, ("camera", "file"))))
        if self.errors:
            return self.cleaned_data
        if len(uploads) != 1:
            raise ValidationError(gettext("Take or choose one photo."), code="one-of-two")
        return self.cleaned_data | {"picture": read_picture(uploads[0], longest_side=LONGEST_SIDE)}


class CaptionForm(forms.Form):
    caption = forms.CharField(label=_("Caption"), max_length=200)
