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
    """With the reader's decimal mark: as it is, or rounded to so many places."""
    if value is None or value == "":
        return "–"
    exact = Decimal(str(value))
    return localising.number(exact if places is None else to_places(exact, places))


@register.filter
def trimmed(value: Decimal) -> str:
    """Without trailing zeros."""
    return localising.number(plain(value))
