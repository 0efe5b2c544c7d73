from decimal import Decimal

from django import template

from common import localising
from metrology.messages import Message
from metrology.rounding import plain, to_places

register = template.Library()


@register.filter
def say(message: Message | str) -> str:
    return localising.say(message) if isinstance(message, Message) else message


@register.filter
def number(value: Decimal | float | str | None, places: int | None = None) -> str:
    """A number is shown with the reader's decimal mark, and is rounded if `places` is given."""
    if value is None or value == "":
        return "–"
    exact = Decimal(str(value))
    return localising.number(exact if places is None else to_places(exact, places))


@register.filter
def trimmed(value: Decimal) -> str:
    """A number is shown with the reader's decimal mark and without trailing zeros."""
    return localising.number(plain(value))
