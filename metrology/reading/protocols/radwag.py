"""Radwag's lines: a mass after the name of the request, or alone if the print key sent it."""

import re
from decimal import Decimal

from metrology.reading.protocols import base
from metrology.reading.protocols.base import UNIT, VALUE

_FRAME = re.compile(rf"(?:SUI|SU|SI|S)? *(?P<marker>[?^v]?) *{VALUE} *{UNIT}")
_REPLY = re.compile(r"(?P<command>[A-Z][A-Z0-9]{0,4}) +(?P<status>.*)")

_STATES = {
    **dict.fromkeys(("A", "D", "OK"), base.ACKNOWLEDGED),
    **dict.fromkeys(("I", "E"), base.BUSY),
    "^": base.OVERLOAD,
    "v": base.UNDERLOAD,
}


def read(line: str) -> Decimal:
    if frame := _FRAME.fullmatch(line):
        if frame["marker"] in _STATES:  # out of range: the digits mean nothing
            raise _STATES[frame["marker"]].refusal()
        return base.weighing(frame, objection=base.UNSTABLE if frame["marker"] else None)
    if line == "ES":
        raise base.BAD_COMMAND.refusal()
    if reply := _REPLY.fullmatch(line):
        if reply["command"] in ("T", "OT", "TO", "UT"):
            raise base.TARE.refusal()
        if reply["command"] in ("NB", "BN", "FS", "RV"):
            raise base.IDENTITY.refusal()
        if reply["status"] in _STATES:
            raise _STATES[reply["status"]].refusal()
    raise base.UnknownLine(line)


PROTOCOL = base.Protocol("Radwag", "S\r\n", base.Port(9600, 8, "none", 1), read)
