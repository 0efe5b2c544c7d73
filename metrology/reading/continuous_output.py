"""The filter that takes one reading per pack from a balance that sends continuously."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from metrology.messages import Message
from metrology.reading.protocols import NotAWeighing, read_line

# Every format starts with padding, a sign or a header. A port opened in mid-line gives the
# tail of a number instead, and 85.76 g would pass for 1085.76 g.
_CUT_OFF = re.compile(r"[0-9]{0,12}[.,]?[0-9]{1,12}[ \[/](?![0-9]{2}/)")


@dataclass(frozen=True)
class Sifted:
    taken: list[tuple[int, Decimal]]  # the index of the line, and its grams
    armed: bool
    last_refusal: Message | None  # unless a stable value has come since


def sift(
    lines: Iterable[str],
    *,
    protocol: str,
    armed: bool,
    empty_below: Decimal,
    zero_within: Decimal | None = None,
) -> Sifted:
    """The first stable load is taken, and then nothing until the pan has been seen empty.

    The lines must keep their padding. How they are cut into batches makes no difference.
    A stable load between `zero_within` and `empty_below` is named, as it may be an empty pack.
    """
    taken = []
    last_refusal = None
    for index, line in enumerate(lines):
        if _CUT_OFF.match(line):
            last_refusal = Message("The start of the line is missing.")
            continue
        try:
            grams = read_line(line, protocol)
        except NotAWeighing as refusal:
            if refusal.at_most is not None and refusal.at_most < empty_below:
                armed = True
            if not refusal.routine:
                last_refusal = refusal.message
            continue
        last_refusal = None
        if grams < empty_below:
            armed = True
            if zero_within is not None and grams > zero_within:
                last_refusal = Message(
                    "%(grams)s g is taken for an empty pan. If it is a pack, type it.", grams=grams
                )
        elif armed:
            taken.append((index, grams))
            armed = False
    return Sifted(taken, armed, last_refusal)
