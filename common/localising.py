"""Messages and numbers in the language of the current request or report."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext

from metrology.messages import BadInput, Message


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR"))


def say(message: Message) -> str:
    return message.render(gettext, decimal_mark())


def number(value: Decimal) -> str:
    """All the digits, never grouped: a grouping mark is another country's decimal mark."""
    return f"{value:f}".replace(".", decimal_mark())


@contextmanager
def as_validation_error() -> Iterator[None]:
    """Let a form or a view show the refusal of a calculating module."""
    try:
        yield
    except BadInput as refusal:
        raise ValidationError(say(refusal.message), code=refusal.code) from refusal
