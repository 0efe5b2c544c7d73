"""The Sartorius Balance Interface: 16 characters, or 22 with an ID code in front.

The unit is sent only once the value is stable.
"""

import re
from decimal import Decimal

from metrology.messages import Message
from metrology.reading.protocols import base
from metrology.reading.protocols.base import UNIT, VALUE

_FRAME = re.compile(rf"(?:(?P<code>[A-Za-z][^ +]{{0,5}}?)(?: +|(?=[+-])))?{VALUE} *{UNIT}?")

_NET_OR_GROSS = (None, "N", "N1", "G", "G#", "B")
_OTHER_CODES = {
    **dict.fromkeys(("T", "T1", "T2", "PT", "PT1", "PT2"), base.TARE),
    **dict.fromkeys(("Avg.", "s", "srel", "Total", "Sum", "Min", "Max", "Diff", "n"), base.TOTAL),
    "Qnt": base.PIECES,
    "Prc": base.PERCENTAGE,
}
_STATES = {
    **dict.fromkeys(("H", "HIGH"), base.OVERLOAD),
    **dict.fromkeys(("L", "LOW"), base.UNDERLOAD),
    **dict.fromkeys(("C", "CAL.EXT.", "CAL.INT."), base.ADJUSTING),
    "OFF": base.Status(Message("The balance's display is off."), code="display-off"),
    "--": base.UNSTABLE,
    "": base.BLANK,
}


def read(line: str) -> Decimal:
    state = line.removeprefix("Stat").strip()
    if known := _STATES.get(state.upper().replace(" ", "")):
        raise known.refusal()
    if re.match(r"ERR|(?:APP|DIS|PRT)\.ER", state.upper()):
        raise base.error(state)
    if not (frame := _FRAME.fullmatch(line)):
        raise base.UnknownLine(line)
    if frame["code"] in _NET_OR_GROSS:
        return base.weighing(frame)
    if frame["code"] in _OTHER_CODES:
        raise _OTHER_CODES[frame["code"]].refusal()
    raise base.labelled(frame["code"])


PROTOCOL = base.Protocol("Sartorius SBI", "\x1bP\r\n", base.Port(1200, 7, "odd", 1), read)
