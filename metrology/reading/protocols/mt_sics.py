"""Mettler Toledo's Standard Interface Command Set, whose lines are `command status value unit`."""

import re
from decimal import Decimal

from metrology.messages import Message
from metrology.reading.protocols import base
from metrology.reading.protocols.base import UNIT, VALUE

_REPLY = re.compile(r"(?P<command>[A-Z][A-Z0-9]{0,4}) +(?P<status>[A-Z+-])(?: +(?P<rest>.*))?")
_WEIGHT = re.compile(rf"{VALUE} +{UNIT}")

_BELOW_MINIMUM = base.Status(
    Message("The load is below the minimum weight that is set on the balance."),
    code="below-minimum-weight",
)
_OBJECTIONS = {"S": None, "D": base.UNSTABLE, "M": _BELOW_MINIMUM, "N": base.UNSTABLE}
_WITHOUT_VALUE = {"+": base.OVERLOAD, "-": base.UNDERLOAD, "I": base.BUSY, "L": base.BAD_COMMAND}
_GENERAL_ERRORS = {
    "ES": base.BAD_COMMAND,
    "ET": base.Status(
        Message("The balance reports a transmission error. Check the port settings."),
        code="transmission-error",
    ),
    "EL": base.Status(
        Message("The balance cannot carry out the request."), code="request-not-executable"
    ),
}


def read(line: str) -> Decimal:
    if line in _GENERAL_ERRORS:
        raise _GENERAL_ERRORS[line].refusal()
    if not (reply := _REPLY.fullmatch(line)):
        raise base.UnknownLine(line)
    command, status, rest = reply["command"], reply["status"], reply["rest"] or ""
    if command in ("T", "TA", "TI", "TAC"):
        raise base.TARE.refusal()
    if re.fullmatch(r"I[0-9]+|DAT|TIM", command):
        raise base.IDENTITY.refusal()
    if re.fullmatch(r"C[0-9]", command):
        raise base.ADJUSTING.refusal()
    if status in _WITHOUT_VALUE and not re.search("[0-9]", rest):
        raise _WITHOUT_VALUE[status].refusal()
    if rest.startswith("Error"):  # stands in place of the value, even after "S S"
        raise base.error(rest)
    # S, SI, SIR, SR, SU and their kin all answer as "S".
    if command == "S" and status in _OBJECTIONS and (frame := _WEIGHT.fullmatch(rest)):
        return base.weighing(frame, objection=_OBJECTIONS[status])
    if status == "A" or command == "ZI":
        raise base.ACKNOWLEDGED.refusal()
    raise base.UnknownLine(line)


PROTOCOL = base.Protocol("Mettler Toledo MT-SICS", "S\r\n", base.Port(9600, 8, "none", 1), read)
