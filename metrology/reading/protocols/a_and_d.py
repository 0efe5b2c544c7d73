"""A&D's standard, CSV, TAB, DP, KF and MT formats. NU has no unit or status, so it is refused."""

import re
from decimal import Decimal

from metrology.reading.protocols import base
from metrology.reading.protocols.base import UNIT, VALUE

# CSV may put an ID, a number, the date and the time first; a comparator adds a second header.
_WITH_HEADER = re.compile(
    r"(?:.*?[,;\t] ?)??(?P<header>ST|US|QT|OL|WT|PT|TR|EC|SN|ID|TN|UW)(?![A-Z])[,;\t ]*"
    r"(?:(?:HI|OK|LO|--)[,;\t])?(?P<rest>.*)"
)
_WEIGHT = re.compile(rf"{VALUE}[,;\t]? *{UNIT}")
_KF_OR_MT = re.compile(rf"(?:(?P<header>SD|S) *)?{VALUE} *{UNIT}?")
_NU = re.compile(r"[+-][0-9.,]{8,9}")

_OTHER_HEADERS = {
    "QT": base.PIECES,
    "UW": base.PIECES,
    **dict.fromkeys(("PT", "TR"), base.TARE),
    **dict.fromkeys(("SN", "ID", "TN"), base.IDENTITY),
}
_OUT_OF_RANGE = {
    **dict.fromkeys(("E", "H", "SI+"), base.OVERLOAD),
    **dict.fromkeys(("-E", "L", "SI-"), base.UNDERLOAD),
}


def read(line: str) -> Decimal:
    if state := _OUT_OF_RANGE.get(line.replace(" ", "")):
        raise state.refusal()
    if headed := _WITH_HEADER.fullmatch(line):
        return _read_with_header(headed["header"], headed["rest"], line)
    if frame := _KF_OR_MT.fullmatch(line):
        if _NU.fullmatch(line):
            return base.weighing(frame, objection=base.STABILITY_UNKNOWN)
        return base.weighing(frame, objection=base.UNSTABLE if frame["header"] == "SD" else None)
    raise base.UnknownLine(line)


def _read_with_header(header: str, rest: str, line: str) -> Decimal:
    if header == "OL":
        raise (base.UNDERLOAD if rest.startswith("-") else base.OVERLOAD).refusal()
    if header == "EC":
        raise base.error(rest)
    if header in _OTHER_HEADERS:
        raise _OTHER_HEADERS[header].refusal()
    if not (frame := _WEIGHT.fullmatch(rest)):
        raise base.UnknownLine(line)
    return base.weighing(frame, objection=base.UNSTABLE if header == "US" else None)


PROTOCOL = base.Protocol("A&D", "S\r\n", base.Port(2400, 7, "even", 1), read)
