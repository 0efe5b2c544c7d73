"""What a report says beside the numbers. Nothing here changes the result."""

from collections.abc import Callable, Iterable
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from metrology.goods import instrument_uses, reading_kinds
from metrology.labels import LABEL_UNITS
from metrology.messages import BadInput, Message, one_line, quoted, verbatim
from metrology.record.parts import MAX_READINGS, Positions
from metrology.schema import Count, Day, Flag, Moment, Number, Positive, Strict, Text

MAX_KINDS = 20
MAX_REPLACEMENTS = 100
MAX_QUERIES = 500
CHECK = "check"  # what is queried, if it is no kind of reading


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
LabelUnit = Annotated[
    str, _among(lambda: [name for units in LABEL_UNITS.values() for name in units.values()])
]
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


class NotKept(Strict):
    """A value was entered and queried. Another was entered `instead`, or it was withdrawn."""

    kind: Annotated[str, _among(lambda: [*reading_kinds(), CHECK])]
    position: Count | None = None
    value: Number
    instead: Number | None = None
    reason: Text = ""
    by: Text = ""
    at: Moment | None = None


class Period(Strict):
    """The readings were taken from `first` to `last` or, if `entered_later`, only entered then."""

    first: Moment
    last: Moment
    entered_later: Flag = False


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
    """What release 1.0.0 lacked is None by default, so that its records are written unchanged."""

    example: Flag = False
    language: Text | None = None
    reference: Text = ""
    department: Party | None = None
    trader: Party | None = None
    packer: Text | None = None  # of goods that were tested in a shop
    place: Text = ""
    measured_on: Day | None = None
    measured_during: Period | None = None
    lot: Text = ""
    date_mark: Day | None = None  # as the barcode gives it
    gtin: Text = ""
    label_unit: LabelUnit | None = None
    piece_name: Text | None = None  # the label's word for counted goods
    net_weight: Positive | None = None  # on the label, beside a drained or deglazed weight
    conditions: Text = ""
    remarks: Text = ""
    measured_by: Annotated[list[Text], Field(max_length=100)] = []
    packs_drawn: Positions = []
    times_drawn: Annotated[list[TimeInHour], Field(max_length=MAX_READINGS)] | None = None
    drawn_among: Count | None = None  # the size of the batch at the draw, if corrected since
    drawn_on_device: Flag | None = None  # by the inspector's browser, without a network
    packs_replaced: Annotated[list[Replacement], Field(max_length=MAX_REPLACEMENTS)] | None = None
    instruments: Annotated[list[InstrumentUsed], Field(max_length=100)] = []
    corrections: Annotated[list[Correction], Field(max_length=MAX_READINGS)] = []
    not_kept: Annotated[list[NotKept], Field(max_length=MAX_QUERIES)] | None = None
    set_aside: Annotated[list[SetAside], Field(max_length=MAX_KINDS)] = []
    photos: Annotated[list[Photo], Field(max_length=100)] = []
    follows: Text = ""
    amendment: Amendment | None = None
    translations: Annotated[dict[Text, dict[Text, Text]], Field(max_length=10)] | None = None

    @property
    def changes(self) -> list[dict[str, Message]]:
        """An amendment's changes are given for a reader of any language."""
        changes = self.amendment.changes if self.amendment else []
        return [{name: self.in_each_language(text) for name, text in each} for each in changes]

    def in_each_language(self, text: str) -> Message:
        """The record's own sentences are in the report's language, and may have translations."""
        others = {
            language: one_line(texts[text]).replace("%", "%%")
            for language, texts in (self.translations or {}).items()
            if text in texts
        }
        return verbatim(one_line(text)).with_translations(others)
