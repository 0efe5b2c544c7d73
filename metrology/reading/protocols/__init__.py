"""Lines from a balance's serial port. Only a stable weighing in a metric unit is a value."""

import re
from decimal import Decimal

from metrology.messages import BadInput, quoted
from metrology.reading.protocols import a_and_d, base, kern, mt_sics, ohaus, radwag, sbi
from metrology.reading.protocols.base import NotAWeighing, Port, Protocol, UnknownLine

__all__ = ["MAX_LINE_LENGTH", "PROTOCOLS", "NotAWeighing", "Port", "Protocol", "read_line"]

MAX_LINE_LENGTH = 200

PROTOCOLS: dict[str, Protocol] = {
    "mt-sics": mt_sics.PROTOCOL,
    "sbi": sbi.PROTOCOL,
    "kern": kern.PROTOCOL,
    "and": a_and_d.PROTOCOL,
    "ohaus": ohaus.PROTOCOL,
    "radwag": radwag.PROTOCOL,
}

_FLOW_CONTROL = re.compile("[\x11\x13]")  # XON and XOFF may fall anywhere in a line
_PADDING = " \t\r\n\f\x02\x03\x06"  # with STX, ETX and ACK


def read_line(line: str, protocol: str) -> Decimal:
    """A stable weighing is returned in grams, which may be zero or negative.

    Any other line raises `NotAWeighing`.
    """
    if protocol not in PROTOCOLS:
        raise BadInput(
            "%(protocol)s is not a known protocol.",
            code="unknown-protocol",
            protocol=quoted(protocol),
        )
    if len(line) > MAX_LINE_LENGTH:
        raise UnknownLine(line)
    content = _FLOW_CONTROL.sub("", line).replace("\u00a0", " ").strip(_PADDING)
    if not content:
        raise (base.ACKNOWLEDGED if "\x06" in line else base.BLANK).refusal()
    return PROTOCOLS[protocol].read(re.sub("   +", "  ", content))
