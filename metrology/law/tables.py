"""The tables of a rule file, each of which a lawyer can hold beside the statute."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from metrology.law.faults import Fault, refuse
from metrology.messages import BadInput
from metrology.schema import Count, Flag, NotNegative, Positive, Strict

MAX_ROWS = 30
MAX_PACKS = 2_000  # of a plan; a record holds no more readings
MAX_DECIMALS = 6  # of a tolerance, so that no limit outgrows the 28 digits of a `Decimal`
ENDLESS = Decimal("Infinity")
ROUNDING_STEPS = tuple(Decimal(1).scaleb(-places) for places in range(4))


def _printable(text: str) -> str:
    """Text that is copied from a statute brings soft hyphens, line ends and unusual spaces."""
    text = " ".join(text.replace("\N{SOFT HYPHEN}", "").split())
    if not text:
        raise BadInput("This text is empty.", code="empty-text")
    if hidden := [letter for letter in text if not letter.isprintable()]:
        raise BadInput(
            "This text holds an invisible character, %(character)s. Type it anew.",
            code="invisible-character",
            character=f"U+{ord(hidden[0]):04X}",
        )
    return text


def _few_decimals(value: Decimal) -> Decimal:
    if value != round(value, MAX_DECIMALS):
        raise BadInput(
            "This number may have at most %(n)s decimals.", code="too-many-decimals", n=MAX_DECIMALS
        )
    return value


def _half_at_most(share: Decimal) -> Decimal:
    if share > Decimal("0.5"):
        raise BadInput(
            "A share is at most 0.5. Write 2.5 per cent as 0.025.", code="number-out-of-range"
        )
    return share


def _rounding_step(step: Decimal) -> Decimal:
    if step not in ROUNDING_STEPS:
        raise BadInput("A tolerance is rounded up to 1, 0.1, 0.01 or 0.001.", code="bad-rounding")
    return ROUNDING_STEPS[ROUNDING_STEPS.index(step)]


def _at_most(limit: str) -> AfterValidator:
    def check(value: Decimal) -> Decimal:
        if value > Decimal(limit):
            raise BadInput(
                "%(value)s is above the greatest value allowed here, %(limit)s.",
                code="number-out-of-range",
                value=value,
                limit=Decimal(limit),
            )
        return value

    return AfterValidator(check)


Line = Annotated[str, Field(max_length=300), AfterValidator(_printable)]
Sentences = Annotated[str, Field(max_length=900), AfterValidator(_printable)]
Step = Annotated[Positive, AfterValidator(_rounding_step)]
Tolerance = Annotated[Positive, AfterValidator(_few_decimals)]
Share = Annotated[NotNegative, AfterValidator(_half_at_most)]
Batches = Annotated[list[Count], Field(min_length=1, max_length=2)]  # from, and up to
Packs = Annotated[int, Field(strict=True, ge=0, le=MAX_PACKS)]
Factor = Annotated[NotNegative, _at_most("100")]
Percent = Annotated[Positive, _at_most("100")]
Key = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9-]{0,35}$")]


class Sourced(Strict):
    """Every table says where it comes from, and how an unclear clause was read."""

    clause: Line
    read: Literal["text", "secondary"]
    reading: Sentences | None = None


class ToleranceRow(Strict):
    """A row gives a percentage of the nominal quantity, or an amount in g or ml."""

    up_to: Positive | None = None  # the last row may have no end
    below: Positive | None = None  # in place of `up_to`, if that quantity belongs to the next row
    percent: Annotated[Tolerance, _at_most("50")] | None = None
    amount: Tolerance | None = None
    round_up_to: Step | None = None  # in place of the table's

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if (self.percent is None) == (self.amount is None):
            raise BadInput("Give either percent or amount.", code="one-of-two")
        if self.up_to and self.below:
            raise BadInput("Give either up_to or below.", code="one-of-two")
        if self.amount and self.amount >= self.end:
            raise BadInput(
                "The amount must be less than the nominal quantities of its row.",
                code="amount-above-nominal",
            )
        return self

    @property
    def end(self) -> Decimal:
        return self.up_to or self.below or ENDLESS

    def holds(self, nominal: Decimal) -> bool:
        return nominal < self.end or nominal == self.up_to


def rows_out_of_order(edges: Sequence[Decimal]) -> Iterator[Fault]:
    """`edges` are the table's smallest quantity, and then the end of each row."""
    for index, (low, high) in enumerate(pairwise(edges)):
        if high <= low:
            refusal = BadInput(
                "This row ends at %(high)s, which is not above %(low)s.",
                code="rows-out-of-order",
                high=high,
                low=low,
            )
            yield ("rows", index, "up_to"), refusal


class Tolerances(Sourced):
    smallest: NotNegative
    round_up_to: Step | None = None
    whole_bands: Flag | None = None  # the law prints 5–50, 51–100, and so leaves gaps
    rows: Annotated[list[ToleranceRow], Field(min_length=1, max_length=MAX_ROWS)]

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        refuse(rows_out_of_order([self.smallest, *(row.end for row in self.rows)]))
        if self.rows[-1].below:
            raise BadInput("The last row has up_to, or no end.", code="rows-out-of-order")
        return self

    @property
    def largest(self) -> Decimal:
        return self.rows[-1].end

    def error(self, nominal: Decimal, *, times: int = 1) -> Decimal:
        """A multiple of a percentage is taken before it is rounded up."""
        return self._error(next(row for row in self.rows if row.holds(nominal)), nominal, times)

    def error_below(self, nominal: Decimal) -> Decimal | None:
        """A quantity that is less than one above a row's end would have this error by that row."""
        row = next((row for row in self.rows if row.end < nominal < row.end + 1), None)
        return self._error(row, nominal, 1) if row else None

    def _error(self, row: ToleranceRow, nominal: Decimal, times: int) -> Decimal:
        if row.percent is None:
            return times * (row.amount or Decimal(0))
        exact, step = times * nominal * row.percent / 100, row.round_up_to or self.round_up_to
        return exact.quantize(step, ROUND_CEILING) if step else exact


class DoubleLimit(Sourced):
    """This table says what follows when a pack is short by more than `times` the TNE."""

    binds: Literal["every-pack", "e-marked", "none"]
    times: Annotated[Count, Field(le=5)] = 2
    other_times: Annotated[Count, Field(le=5)] | None = None  # on another reading
    rounded_alone: Flag = False
    rejects_batch: Flag = False
    accepted: Packs = 0  # so many such packs do not yet reject the batch

    @model_validator(mode="after")
    def _check_reach(self) -> Self:
        if self.rejects_batch and self.binds != "every-pack" and not self.accepted:
            raise BadInput(
                "A limit that rejects the batch must bind every pack.", code="limit-must-bind"
            )
        return self


class Drying(Sourced):
    """The law knows that goods may dry after packing. A breach then comes with this caution."""

    caution: Sentences


class BatchLimits(Sourced):
    smallest: Count = 1
    largest: Count | None = None  # except at the end of the packing line

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.largest and self.largest < self.smallest:
            raise BadInput("largest must not be less than smallest.", code="rows-out-of-order")
        return self


class TareRule(Sourced):
    """An average tare is allowed while either share holds."""

    # For s. Without it, the department's setting holds.
    share_of_tne: Annotated[Positive, AfterValidator(_half_at_most)] | None = None
    share_of_nominal: Share | None = None  # for the mean
    count: Annotated[Packs, Field(ge=2)] = 10
    count_at_filling_site: Annotated[Packs, Field(ge=2)] = 10
    count_binds: Flag = False  # else fewer tares give only a warning


class EMark(Sourced):
    """The law knows the ℮ mark, and allows it on these nominal quantities."""

    smallest: Positive
    largest: Positive

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.largest < self.smallest:
            raise BadInput("largest must not be less than smallest.", code="rows-out-of-order")
        return self
