"""Sentences for people, made by modules that know neither Django nor the reader's language."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any, Self

QUOTED_LENGTH = 60


class Message:
    """An English template and its values. `str()` gives English; pages translate it.

    A `Decimal` or a `date` is written as its reader does, and a `Message` value is translated too.
    """

    translations: Mapping[str, str] = {}  # by language, for a text that brings its own

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def with_translations(self, translations: Mapping[str, str]) -> Self:
        self.translations = translations
        return self

    def render(
        self,
        translate: Callable[[str], str] = str,
        decimal_mark: str = ".",
        language: str = "en",
        write_day: Callable[[date], str] = str,
    ) -> str:
        def show(value: object) -> object:
            if isinstance(value, Message):
                return value.render(translate, decimal_mark, language, write_day)
            if type(value) is date:
                return write_day(value)
            if isinstance(value, Decimal):
                return f"{value:f}".replace(".", decimal_mark)
            return value

        text = self.translations.get(language) or translate(self.template)
        if not self.values:
            return text
        return text % {name: show(value) for name, value in self.values.items()}

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.render()!r})"

    def as_json(self) -> dict[str, Any]:
        """A stored message keeps its template, so that each reader gets their own language."""

        def stored(value: object) -> object:
            if isinstance(value, Message):
                return value.as_json()
            if isinstance(value, Decimal):
                return {"decimal": f"{value:f}"}
            if type(value) is date:
                return {"day": value.isoformat()}
            return value if isinstance(value, int) else str(value)

        values = {name: stored(value) for name, value in self.values.items()}
        more = {"values": values, "translations": dict(self.translations)}
        return {"template": self.template} | {name: part for name, part in more.items() if part}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Message":
        def value(part: Any) -> object:
            if not isinstance(part, Mapping):
                return part
            if "day" in part:
                return date.fromisoformat(part["day"])
            return Decimal(part["decimal"]) if "decimal" in part else cls.from_json(part)

        values = {name: value(part) for name, part in stored.get("values", {}).items()}
        return cls(stored["template"], **values).with_translations(stored.get("translations", {}))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(
            cls.from_json,
            serialization=core_schema.plain_serializer_function_ser_schema(cls.as_json),
        )


def verbatim(text: object) -> Message:
    """Somebody's text, or a bare figure, is shown as it is in every language."""
    return Message("%(text)s", text=text)


def ended(text: Message) -> Message:
    """Somebody's reason gets a full stop if it lacks one, so that a sentence can follow."""
    return text if str(text).rstrip().endswith((".", "!", "?")) else joined([text, "."], "")


def amount(value: Decimal, unit: str | Message) -> Message:
    return Message("%(value)s %(unit)s", value=value, unit=unit)


def joined(parts: Iterable[object], separator: str) -> Message:
    values = {str(place): part for place, part in enumerate(parts)}
    return Message(separator.join(f"%({name})s" for name in values), **values)


class BadInput(ValueError):
    """Input that is refused, with the cause in one line.

    Programs read `code`, which never changes, whereas the wording may.
    """

    def __init__(self, template: str, /, *, code: str = "bad-input", **values: object) -> None:
        super().__init__(template)
        self.code = code
        self.message = self.cause = Message(template, **values)
        self.place: Message | str = ""  # the outermost

    def at(self, place: Message | str) -> Self:
        """The place (a file, a line, a field) is put in front of the cause."""
        self.place = place
        self.message = Message("%(place)s: %(cause)s", place=place, cause=self.message)
        return self

    def __str__(self) -> str:
        return str(self.message)


@contextmanager
def located(place: Message | str) -> Iterator[None]:
    """A refusal from within the block names this place."""
    try:
        yield
    except BadInput as refusal:
        refusal.at(place)
        raise


def check_size(data: Sized, limit: int) -> None:
    if len(data) > limit:
        raise BadInput(
            "The file is larger than %(limit)s MB.", code="file-too-large", limit=limit // 10**6
        )


def one_line(text: str) -> str:
    """Somebody's text must neither forge a line nor steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def quoted(text: object) -> str:
    """Somebody's text is made short and safe enough to stand inside a one-line message."""
    whole = str(text)
    return f"“{one_line(whole[:QUOTED_LENGTH])}{'…' if len(whole) > QUOTED_LENGTH else ''}”"
