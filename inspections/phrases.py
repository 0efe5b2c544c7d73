"""The sentences that a record holds as text, with their translations for other readers."""

from collections import defaultdict

from django.conf import settings
from django.utils import translation

from common.localising import plain_language, say
from metrology.messages import Message

LONGEST = 4000  # letters, as for any text in a record


class Phrases:
    def __init__(self, language: str) -> None:
        self.language = language
        self._said: dict[str, Message] = {}

    def text_of(self, message: Message) -> str:
        """The text is in the report's language."""
        with translation.override(self.language):
            text = say(message)[:LONGEST]
        self._said[text] = message
        return text

    def translations(self) -> dict[str, dict[str, str]] | None:
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                for text, message in self._said.items():
                    if (other := say(message)[:LONGEST]) != text:
                        found[plain_language()][text] = other
        return dict(found) or None
