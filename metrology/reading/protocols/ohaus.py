"""Ohaus's lines, which hold a value, a unit, a question mark while unstable, and a legend."""

import re
from decimal import Decimal

from metrology.reading.protocols import base
from metrology.reading.protocols.base import UNIT, VALUE

_FRAME = re.compile(
    rf"(?:(?P<label>[A-Za-z][A-Za-z. ]{{0,20}}): *)?{VALUE} *{UNIT}(?P<legend>[ ?].*)?"
)
_TIME = re.compile(r"[0-9]{2}:[0-9]{2}:[0-9]{2}")

# Net or gross, and the verdicts of check weighing. Any other legend makes it another quantity.
_OF_A_WEIGHING = {"N", "NET", "G", "B", "B/G", "GROSS", "RESULT", "UNDER", "ACCEPT", "OVER"}
_REPLIES = {
    **dict.fromkeys(("OK", "OK!"), base.ACKNOWLEDGED),
    **dict.fromkeys(("OVERLOAD", "ERR8.3"), base.OVERLOAD),
    **dict.fromkeys(("UNDERLOAD", "ERR8.4"), base.UNDERLOAD),
    "ES": base.BAD_COMMAND,
}


def read(line: str) -> Decimal:
    if reply := _REPLIES.get(line.upper().replace(" ", "")):
        raise reply.refusal()
    if line.upper().startswith("ERR"):
        raise base.error(line)
    if not (frame := _FRAME.fullmatch(line)):
        raise base.UnknownLine(line)
    legend = _TIME.sub("", f"{frame['label'] or ''} {frame['legend'] or ''}").upper()
    others = [word for word in legend.replace("?", " ").split() if word not in _OF_A_WEIGHING]
    if {"T", "PT", "TARE"}.intersection(others):
        raise base.TARE.refusal()
    if "TOTAL" in others:
        raise base.TOTAL.refusal()
    if others:
        raise base.labelled(" ".join(others))
    return base.weighing(frame, objection=base.UNSTABLE if "?" in legend else None)


PROTOCOL = base.Protocol("Ohaus", "SP\r\n", base.Port(9600, 8, "none", 1), read)
