"""Kern's four families of lines, which cannot be mistaken for one another."""

import re
from decimal import Decimal

from metrology.reading.protocols import base, mt_sics
from metrology.reading.protocols.base import UNIT, VALUE

# EW, EG, PES: two capitals for the unit, one character for the kind, one for the status.
_WITH_STATUS = re.compile(
    rf"{VALUE} *(?P<unit>(?<= )[G%]|[A-Z]{{2}})(?:(?P<kind>[ LGHTUd1-5])(?P<status>[SUE])?)?"
)
# GAB, KFB, KXS and other indicators: ST,GS,+001.250 kg
_WITH_HEADERS = re.compile(r"(?P<status>ST|US|OL) *, *(?P<kind>[A-Z]{1,2})[ ,]*(?P<rest>.*)")
_AFTER_HEADERS = re.compile(rf"{VALUE}[ ,]*{UNIT}")
# FKB, KDE and other models with the commands s, w and t: a unit only when stable.
_PLAIN = re.compile(rf"(?:M *)?{VALUE} *{UNIT}?")


def read(line: str) -> Decimal:
    if line.upper().startswith("ERR"):
        raise base.error(line)
    if frame := _WITH_STATUS.fullmatch(line):
        return _read_with_status(frame)
    if frame := _WITH_HEADERS.fullmatch(line):
        return _read_with_headers(frame)
    if frame := _PLAIN.fullmatch(line):
        return base.weighing(frame)
    return mt_sics.read(line)  # the Kern Communications Protocol has the same replies


def _read_with_status(frame: re.Match[str]) -> Decimal:
    if frame["status"] == "E":  # the digits mean nothing
        raise base.OUT_OF_RANGE.refusal()
    if frame["kind"] == "T":
        raise base.TOTAL.refusal()
    if frame["kind"] == "U":
        raise base.labelled("U")
    objections = {"S": None, "U": base.UNSTABLE, None: base.STABILITY_UNKNOWN}
    return base.weighing(frame, objection=objections[frame["status"]])


def _read_with_headers(headers: re.Match[str]) -> Decimal:
    if headers["status"] == "OL":
        raise base.OUT_OF_RANGE.refusal()
    if headers["kind"] in ("T", "TR", "TW", "PT"):
        raise base.TARE.refusal()
    frame = _AFTER_HEADERS.fullmatch(headers["rest"])
    if not frame or headers["kind"] not in ("G", "GS", "GW", "N", "NT"):
        raise base.UnknownLine(headers.string)
    return base.weighing(frame, objection=base.UNSTABLE if headers["status"] == "US" else None)


# Kern's manuals insist that no line end follows the request.
PROTOCOL = base.Protocol("Kern", "s", base.Port(9600, 8, "none", 1), read)
# The EW/EG-N manual, § 8.2: 8 data bits and 2 stop bits, from 1200 baud.
EW_PROTOCOL = base.Protocol("Kern EW/EG", "s", base.Port(1200, 8, "none", 2), read)
