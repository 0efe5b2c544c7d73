"""What a report says beside the numbers. Nothing here changes the result."""

from collections.abc import Callable, Iterable
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from metrology.goods import instrument_uses, reading_kinds
from metrology.messages import BadInput, quoted
from metrology.record.parts import MAX_READINGS, Positions
from metrology.schema import Count, Day, Flag, Moment, Number, Strict, Text

MAX_KINDS = 20
MAX_REPLACEMENTS = 100


def _among(known: Callable[[], Iterable[str]]) -> AfterValidator:
    """The kinds of goods declare these names, and are imported only when one is checked."""

    def check(name: str) -> str:
        if name not in known():
            raise BadInput(
                "%(text)s is none of %(known)s.",
                code="unknown-name",
                text=quoted(name),
                known=", ".join(known()),
            )
        return name

    return AfterValidator(check)


Use = Annotated[str, _among(lambda: [*instrument_uses(), "weights"])]
ReadingKind = Annotated[str, _among(reading_kinds)]
TimeInHour = Annotated[str, Field(pattern=r"^[0-5][0-9]:[0-5][0-9]$")]  # minutes and seconds


class Party(Strict):
    name: Text
    address: Text = ""


class InstrumentUsed(Strict):
    uses: Annotated[list[Use], Field(max_length=MAX_KINDS)]
    name: Text
    serial_number: Text = ""
    certificate_kind: Literal["verification", "calibration"]
    certificate_number: Text
    issuer: Text = ""
    valid_from: Day | None = None
    valid_until: Day | None = None
    derivation: Text = ""  # where the formula was not stated but derived: how, and from what


class Correction(Strict):
    """A reading was replaced or, with no `new`, struck out. `entry` counts in order of entry."""

    kind: ReadingKind
    entry: Count
    position: Count | None = None  # among the readings that stand; striking one moves the later up
    old: Number
    new: Number | None = None
    reason: Text
    by: Text = ""
    at: Moment | None = None


class Replacement(Strict):
    """A drawn pack was lost before it was measured, and another was drawn for its position."""

    position: Count
    old: Count | TimeInHour
    new: Count | TimeInHour
    reason: Text
    by: Text = ""
    at: Moment | None = None


class SetAside(Strict):
    """These readings were taken, but the method finally chosen does not use them."""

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
    # These three are None by default, so that a record of release 1.0.0 is written as it was.
    times_drawn: Annotated[list[TimeInHour], Field(max_length=MAX_READINGS)] | None = None
    drawn_among: Count | None = None  # the size of the batch at the draw, if corrected since
    packs_replaced: Annotated[list[Replacement], Field(max_length=MAX_REPLACEMENTS)] | None = None
    instruments: Annotated[list[InstrumentUsed], Field(max_length=100)] = []
    corrections: Annotated[list[Correction], Field(max_length=MAX_READINGS)] = []
    set_aside: Annotated[list[SetAside], Field(max_length=MAX_KINDS)] = []
    photos: Annotated[list[Photo], Field(max_length=100)] = []
    follows: Text = ""
    amendment: Amendment | None = None
