"""What a report says beside the numbers. Nothing here changes the result."""

import re
from datetime import date
from typing import Annotated, Literal

from pydantic import AwareDatetime, BeforeValidator, Field

from metrology.messages import BadInput, quoted
from metrology.record.parts import MAX_READINGS, Positions
from metrology.schema import Count, Flag, Number, Strict, Text

Use = Literal["gross", "tare", "density-balance", "density", "glassware", "thermometer", "weights"]
ReadingKind = Literal["tare", "own-tare", "density", "gross", "volume"]


def _written_out(value: object) -> object:
    """Left alone, pydantic would take a bare number for seconds since 1970."""
    if isinstance(value, date) or (isinstance(value, str) and re.match(r"\d{4}-", value)):
        return value
    raise BadInput("%(text)s is not a date like 2026-03-31.", text=quoted(value))


Day = Annotated[date, BeforeValidator(_written_out)]
Moment = Annotated[AwareDatetime, BeforeValidator(_written_out)]


class Party(Strict):
    name: Text
    address: Text = ""


class InstrumentUsed(Strict):
    uses: Annotated[list[Use], Field(max_length=7)]
    name: Text
    serial_number: Text = ""
    certificate_kind: Literal["verification", "calibration"]
    certificate_number: Text
    issuer: Text = ""
    valid_from: Day | None = None
    valid_until: Day | None = None
    derivation: Text = ""  # where the formula was not stated but derived: how, and from what


class Correction(Strict):
    """A reading that was replaced or, with no `new`, struck out. `entry` counts as entered."""

    kind: ReadingKind
    entry: Count
    position: Count | None = None  # among the readings that stand; striking one moves the later up
    old: Number
    new: Number | None = None
    reason: Text
    by: Text = ""
    at: Moment | None = None


class SetAside(Strict):
    """Readings that were taken, but that the method finally chosen does not use."""

    kind: ReadingKind
    readings: Annotated[list[Number], Field(max_length=MAX_READINGS)]


class Photo(Strict):
    caption: Text
    sha256: Text


class Change(Strict):
    what: Text
    before: Text
    after: Text


class Amendment(Strict):
    replaces: Text
    reason: Text
    changes: Annotated[list[Change], Field(max_length=MAX_READINGS)] = []


class Details(Strict):
    example: Flag = False
    language: Text | None = None
    reference: Text = ""
    department: Party | None = None
    trader: Party | None = None
    place: Text = ""
    measured_on: Day | None = None
    lot: Text = ""
    gtin: Text = ""
    conditions: Text = ""
    remarks: Text = ""
    measured_by: Annotated[list[Text], Field(max_length=100)] = []
    packs_drawn: Positions = []
    instruments: Annotated[list[InstrumentUsed], Field(max_length=100)] = []
    corrections: Annotated[list[Correction], Field(max_length=MAX_READINGS)] = []
    set_aside: Annotated[list[SetAside], Field(max_length=5)] = []
    photos: Annotated[list[Photo], Field(max_length=100)] = []
    follows: Text = ""
    amendment: Amendment | None = None
