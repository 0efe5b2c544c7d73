"""The parts that records of all goods share. Masses are in g, volumes in ml, densities in g/ml."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from metrology.labels import unit_name
from metrology.messages import BadInput, Message
from metrology.schema import Count, Flag, Moment, NotNegative, Positive, Strict, Text
from metrology.series import Series

MAX_READINGS = 2_000
MAX_STATEMENTS = 100
NOMINAL_DECIMALS = 9
LARGEST_SMALL_BATCH_SHARE = Decimal("0.1")

Test = Literal["non-destructive", "destructive", "screening", "single-packs"]
WITHOUT_BATCH = ("screening", "single-packs")  # these tests have no plan, and need no batch size
Readings = Annotated[list[Positive], Field(max_length=MAX_READINGS)]
Positions = Annotated[list[Count], Field(max_length=MAX_READINGS)]


class Product(Strict):
    name: Text
    nominal: Positive | None = None  # unequal packs have labels instead
    unit: Literal["g", "ml", "pieces"]
    kind: Literal["fixed", "drained", "unequal"] | None = None
    category: Text | None = None
    e_mark: Flag | None = None
    frozen: Flag | None = None

    @field_validator("nominal")
    @classmethod
    def _check_decimals(cls, nominal: Decimal | None) -> Decimal | None:
        """No limit that is derived from it may outgrow the 28 digits of a `Decimal`."""
        if (Fraction(nominal or 0) * 10**NOMINAL_DECIMALS).denominator > 1:
            raise BadInput(
                "A nominal quantity has at most %(n)s decimals.",
                code="too-many-decimals",
                n=NOMINAL_DECIMALS,
            )
        return nominal

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if self.nominal is None and self.kind != "unequal":
            raise BadInput("This field is missing.", code="required").at("nominal")
        if self.nominal is not None and self.kind == "unequal":
            raise BadInput(
                "Unequal packs have no one nominal quantity. Give each pack's label.",
                code="nominal-of-unequal",
            ).at("nominal")
        if self.kind in ("drained", "unequal") and self.unit != "g":
            raise BadInput("Such goods are tested by weight only.", code="weight-only").at("unit")
        return self

    @property
    def legal_kind(self) -> Literal["fixed", "drained", "unequal", "pieces"]:
        return "pieces" if self.unit == "pieces" else self.kind or "fixed"

    @property
    def unit_name(self) -> Message:
        return unit_name(self.unit)


class Batch(Strict):
    size: Count | None = None
    test: Test
    end_of_line: Flag = False
    plan: Literal["single"] | None = None
    small_batch_share: NotNegative = Decimal("0.025")
    site: Literal["filling", "elsewhere"] | None = None
    why_opened: Text | None = None
    sample: Count | None = None  # where the law lets the inspector choose it

    @property
    def at_filling_site(self) -> bool:
        return self.site == "filling" if self.site else self.end_of_line

    @model_validator(mode="after")
    def _check_share(self) -> Self:
        if self.small_batch_share > LARGEST_SMALL_BATCH_SHARE:
            raise BadInput(
                "small_batch_share is at most 0.1; write 2.5 % as 0.025.",
                code="number-out-of-range",
            )
        return self


@dataclass(frozen=True)
class Summary:
    mean: Fraction
    largest: Decimal
    variance: Fraction
    n: int


class Measured(Strict):
    """A part has either every reading or their summary, which is how a visit is planned."""

    readings: Readings | None = None
    mean: Positive | None = None
    s: NotNegative | None = None
    n: Count | None = None

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if self.readings is None and self.mean is None:
            raise BadInput("Give the readings, or their mean.", code="required")
        if self.readings is not None and (self.mean, self.s, self.n) != (None, None, None):
            raise BadInput(
                "Give the readings or a summary (mean, s, n), not both.", code="one-of-two"
            )
        return self

    @cached_property
    def series(self) -> Series:
        return Series.of(self.readings or ())

    @cached_property
    def summary(self) -> Summary | None:
        """There is no summary until the first reading."""
        if self.mean is not None:
            return Summary(Fraction(self.mean), self.mean, Fraction(self.s or 0) ** 2, self.n or 1)
        if not self.readings:
            return None
        return Summary(self.series.mean, max(self.readings), self.series.variance, len(self.series))

    @property
    def count(self) -> int:
        return self.summary.n if self.summary else 0

    def check_each(self, name: str, check: Callable[[Decimal], object]) -> None:
        """A refusal by `check` names the reading's place in the part of this name."""
        for position, reading in enumerate(self.readings or (), start=1):
            try:  # `located` for each reading would take longer than the evaluation
                check(reading)
            except BadInput as refusal:
                raise refusal.at(f"{name}.readings[{position}]") from None

    def check_scatter(self, *, in_progress: bool) -> None:
        """A part whose s/√n is a line of the budget must have a standard deviation."""
        if self.readings is None and (self.s is None or self.n is None):
            raise BadInput("This summary needs s and n beside its mean.", code="required")
        if self.count < 2 and not in_progress:
            raise BadInput("At least two readings are needed.", code="too-few-readings")


class Sample(Measured):
    mean_sample: Positions | None = None
    confirmed: Positions | None = None  # packs that were weighed again, and found right

    @model_validator(mode="after")
    def _check_confirmed(self) -> Self:
        if max(self.confirmed or [0]) > len(self.readings or ()):
            raise BadInput("There is no such pack.", code="no-such-pack").at("confirmed")
        return self


class Check(Strict):
    """A balance weighed test weights of conventional mass `mass` and standard uncertainty `u`."""

    balance: Text
    moment: Literal["before", "during", "after"]
    mass: Positive
    u: NotNegative
    reading: NotNegative
    weights: Text = ""
    at: Moment | None = None
