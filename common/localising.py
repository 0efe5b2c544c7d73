"""Messages and numbers in the language of the current request or report."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.formats import date_format, get_format
from django.utils.functional import lazy
from django.utils.translation import get_language, gettext

from metrology.messages import BadInput, Message
from metrology.places import for_people


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR"))


def say(message: Message) -> str:
    return message.render(gettext, decimal_mark(), plain_language(), day)


def plain_language() -> str:
    """The code has no script or country, as in `sr`."""
    return (get_language() or "en").partition("-")[0]


def day(value: date) -> str:
    """A day is written in figures, in the reader's order."""
    return date_format(value, "SHORT_DATE_FORMAT")


say_lazily = lazy(say, str)


def number(value: Decimal) -> str:
    """Digits are never grouped, since a grouping mark is another country's decimal mark."""
    return f"{value:f}".replace(".", decimal_mark())


@contextmanager
def as_validation_error(*, of_a_file: bool = False) -> Iterator[None]:
    """The refusal of a calculating module becomes one that a form or a view can show.

    Only the author of a file knows its fields by their names in it.
    """
    try:
        yield
    except BadInput as refusal:
        message = refusal.message if of_a_file else for_people(refusal)
        raise ValidationError(say(message), code=refusal.code) from refusal
