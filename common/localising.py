"""Messages and numbers in the language of the current request or report."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.functional import lazy
from django.utils.translation import get_language, gettext

from metrology.messages import BadInput, Message


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR"))


def say(message: Message) -> str:
    return message.render(gettext, decimal_mark(), (get_language() or "en").partition("-")[0])


say_lazily = lazy(say, str)


def number(value: Decimal) -> str:
    """Digits are never grouped, since a grouping mark is another country's decimal mark."""
    return f"{value:f}".replace(".", decimal_mark())


@contextmanager
def as_validation_error() -> Iterator[None]:
    """The refusal of a calculating module becomes one that a form or a view can show."""
    try:
        yield
    except BadInput as refusal:
        raise ValidationError(say(refusal.message), code=refusal.code) from refusal
