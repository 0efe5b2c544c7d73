"""The entry field, where a person types or a balance acts as a keyboard."""

import re
from decimal import Decimal

from metrology.messages import BadInput
from metrology.reading.notation import MAX_NUMBER_LENGTH, AmbiguousNumber
from metrology.reading.numbers import read_mass
from metrology.reading.protocols import is_marked, read_line
from metrology.reading.protocols.base import UNSTABLE, UnknownLine

SHORTEST_FRAME = 12

_BARE_VALUE = re.compile(r" *(?P<sign>[+-] *)?[0-9.,\[\]]+ *")


def read_keyboard_line(text: str, *, protocol: str | None, step: Decimal | None) -> Decimal:
    """The reading is returned in grams, and is above zero.

    The text must keep its spaces, because they tell a balance from a person.
    """
    if _is_frame_without_unit(text.strip("\r\n"), protocol):
        raise UNSTABLE.refusal()
    try:
        return read_mass(text, step=step)
    except AmbiguousNumber:
        raise
    except BadInput as as_typed:
        if _BARE_VALUE.fullmatch(text[:MAX_NUMBER_LENGTH]) or not (protocol or is_marked(text)):
            raise
        try:
            grams = read_line(text, protocol)
        except UnknownLine:
            raise as_typed from None
    if grams <= 0:
        raise BadInput(
            "The balance shows %(grams)s g, but a pack weighs more.",
            code="not-positive",
            grams=grams,
        )
    return grams


def _is_frame_without_unit(text: str, protocol: str | None) -> bool:
    """Sartorius, Kern and A&D's KF format say "unstable" by leaving out the unit."""
    bare = _BARE_VALUE.fullmatch(text) if len(text) <= MAX_NUMBER_LENGTH else None
    if not bare:
        return False
    sign = bare["sign"] or ""
    padded = "  " in sign or ("  " in text and len(text) >= SHORTEST_FRAME)
    return padded or (protocol == "sbi" and sign.startswith("+"))
