"""Sentences for people, made by modules that know neither Django nor the reader's language."""

from collections.abc import Callable, Iterator, Sized
from contextlib import contextmanager
from decimal import Decimal
from typing import Self

QUOTED_LENGTH = 60


class Message:
    """An English template and its values. `str()` gives English; pages translate it.

    A `Decimal` value takes the reader's decimal mark, and a `Message` value is translated too.
    """

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, translate: Callable[[str], str] = str, decimal_mark: str = ".") -> str:
        def show(value: object) -> object:
            if isinstance(value, Message):
                return value.render(translate, decimal_mark)
            if isinstance(value, Decimal):
                return f"{value:f}".replace(".", decimal_mark)
            return value

        text = translate(self.template)
        if not self.values:
            return text
        return text % {name: show(value) for name, value in self.values.items()}

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.render()!r})"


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
        """Put the place in front of the cause: a file, a line, a field."""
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
        raise BadInput("The file is larger than %(limit)s MB.", limit=limit // 10**6)


def one_line(text: str) -> str:
    """Somebody's text must neither forge a line nor steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def quoted(text: object) -> str:
    """Somebody's text, made short and safe enough to stand inside a one-line message."""
    whole = str(text)
    return f"“{one_line(whole[:QUOTED_LENGTH])}{'…' if len(whole) > QUOTED_LENGTH else ''}”"
