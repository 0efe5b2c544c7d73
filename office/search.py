"""The search for rows whose folded `search_text` holds every word that was typed."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from common.search_text import fold
from inspections.barcodes import read_gtin

MOST_CHARACTERS = 300
MOST_WORDS = 30


class SearchField(forms.CharField):
    widget = forms.SearchInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=MOST_CHARACTERS, **kwargs)

    def validate(self, value: str) -> None:
        super().validate(value)
        if len(fold(value).split()) > MOST_WORDS:
            raise ValidationError(
                _("Search for at most %(limit)s words.") % {"limit": MOST_WORDS},
                code="too-many-words",
            )


def having_words(text: str) -> Q:
    return Q(*map(_having, fold(text).split()))


def _having(word: str) -> Q:
    """A barcode is also looked for as it is stored, which may be with fewer leading zeros."""
    try:
        stored = read_gtin(word)
    except ValidationError:
        stored = word
    return Q(*(Q(search_text__contains=form) for form in sorted({word, stored})), _connector=Q.OR)
