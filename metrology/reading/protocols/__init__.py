"""Lines from a balance, at its port or in a file. Only a stable, metric weighing is a value."""

import re
from contextlib import suppress
from decimal import Decimal

from metrology.messages import BadInput, quoted
from metrology.reading import units
from metrology.reading.protocols import a_and_d, base, kern, mt_sics, ohaus, printed, radwag, sbi
from metrology.reading.protocols.base import NotAWeighing, Port, Protocol, UnknownLine, Weighing

__all__ = [
    "PROTOCOLS",
    "NotAWeighing",
    "Port",
    "content_of",
    "is_marked",
    "read_frame",
    "read_line",
]

MAX_LINE_LENGTH = 200

PROTOCOLS: dict[str, Protocol] = {
    "mt-sics": mt_sics.PROTOCOL,
    "sbi": sbi.PROTOCOL,
    "kern": kern.PROTOCOL,
    "and": a_and_d.PROTOCOL,
    "ohaus": ohaus.PROTOCOL,
    "radwag": radwag.PROTOCOL,
    "kern-ew": kern.EW_PROTOCOL,
}

_FLOW_CONTROL = re.compile("[\x11\x13]")  # XON and XOFF may fall anywhere in a line
_PADDING = " \t\r\n\f\x02\x03\x06\x1a"  # with STX, ETX, ACK and the end of a DOS file
_MT_SICS_REPLY = re.compile(r"S +(?:[SDMN] +-?[0-9]|[+I-]$)", re.IGNORECASE)
_MAY_BE_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SENT_UNITS = {*units.MASS, "oz", "ozt", "lb", "ct", "gn", "gr", "dwt", "pc", "pcs", "%"}
_NOT_UNDERSTOOD = ("unknown-line", "other-quantity")


def read_line(line: str, protocol: str | None) -> Decimal:
    """A stable load is returned in grams, which may be zero or negative.

    Any other line raises `NotAWeighing`, and so does the content of the tare memory.
    """
    weighing = read_frame(line, protocol)
    if weighing.kind == "tare":
        raise base.TARE.refusal()
    return weighing.grams


def read_frame(line: str, protocol: str | None) -> Weighing:
    """A stable gross, net or tare value is returned. Without a protocol, any maker's is known."""
    if protocol and protocol not in PROTOCOLS:
        raise BadInput(
            "%(protocol)s is not a known protocol.",
            code="unknown-protocol",
            protocol=quoted(protocol),
        )
    if len(line) > MAX_LINE_LENGTH:
        raise UnknownLine(line)
    if not (content := content_of(line)):
        if any(map(str.isdecimal, line)):
            raise base.IDENTITY.refusal()  # a date or a time alone
        raise (base.ACKNOWLEDGED if "\x06" in line else base.BLANK).refusal()
    if not protocol:
        return _of_any_maker(content)
    frame = printed.frame_of(content)
    try:
        grams = PROTOCOLS[protocol].read(content)
    except NotAWeighing as refusal:
        if frame and frame.kind == "tare":
            with suppress(NotAWeighing):
                return frame.weighing()
        elif refusal.code in _NOT_UNDERSTOOD:
            # In their printer mode, Mettler's balances pad a bare value.
            padded = protocol == "mt-sics" and line.startswith("  ")
            if frame and (frame.kind or (padded and frame.match["unit"])):
                return frame.weighing()
            if status := printed.stated(content):
                raise status.refusal() from None
        raise
    return Weighing(grams, frame.kind, frame.form) if frame else Weighing(grams)


def content_of(line: str) -> str:
    """The content is the line without its padding, its time stamp and its counter."""
    bare = _FLOW_CONTROL.sub("", line[:MAX_LINE_LENGTH]).replace("\u00a0", " ").strip(_PADDING)
    return re.sub("   +", "  ", printed.unstamped(bare))


def is_marked(line: str) -> bool:
    """A marked line has a value with a unit, and a sign, padding or a mark as only balances add.

    A person may write "Gross 1.085 g" too, and mean 1085 g.
    """
    if len(line) > MAX_LINE_LENGTH or not re.search("[A-Za-zµμ%]", line):
        return False
    content = content_of(line)
    if frame := printed.frame_of(content):
        value = frame.match
        padded = "  " in line.strip() if frame.marks else line.startswith("   ")
        is_labelled = frame.marks or re.search(r"[^ ] {4,}[0-9]", line)  # or after a time stamp
        is_plain = not _MAY_BE_GROUPED.fullmatch(value["digits"]) or value["unit"] not in ("g", "G")
        is_weight = (value["unit"] or "").casefold() in _SENT_UNITS
        return is_weight and bool(value["sign"] or padded or (is_labelled and is_plain))
    with suppress(NotAWeighing):
        return _of_any_maker(content) is not None
    return bool(_MT_SICS_REPLY.match(content))


def _of_any_maker(content: str) -> Weighing:
    if _MT_SICS_REPLY.match(content):
        return Weighing(mt_sics.read(content.upper()))
    if frame := printed.frame_of(content):
        return frame.weighing()
    if status := printed.stated(content):
        raise status.refusal()
    if re.match("[A-Za-z]+[0-9]+,", content):  # pack S1 of a CSV file, not a stable 1,…
        raise base.not_understood(content)
    refusals = []
    for maker in PROTOCOLS.values():
        try:
            grams = maker.read(content)
        except NotAWeighing as refusal:
            refusals.append(refusal)
        else:
            if all(earlier.code in _NOT_UNDERSTOOD for earlier in refusals):
                return Weighing(grams)
    raise next((r for r in refusals if r.code not in _NOT_UNDERSTOOD), base.not_understood(content))
