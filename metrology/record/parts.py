"""The parts of a record. Masses are in g, volumes in ml, densities in g/ml."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from metrology.instruments.balances import CoverageFactor
from metrology.law.rule_set import Test
from metrology.messages import BadInput
from metrology.schema import Count, Flag, NotNegative, Number, Positive, Strict, Text
from metrology.series import Series
from metrology.uncertainty.density import density_of_reading

MAX_READINGS = 2_000
MAX_STATEMENTS = 100
NOMINAL_DECIMALS = 9
LOOSEST_TARE_LIMIT = Decimal("0.25")
LARGEST_SMALL_BATCH_SHARE = Decimal("0.1")

Readings = Annotated[list[Positive], Field(max_length=MAX_READINGS)]
Positions = Annotated[list[Count], Field(max_length=MAX_READINGS)]


class Product(Strict):
    name: Text
    nominal: Positive
    unit: Literal["g", "ml"]
    e_mark: Flag = True

    @field_validator("nominal")
    @classmethod
    def _check_decimals(cls, nominal: Decimal) -> Decimal:
        """So that no limit derived from it outgrows the 28 digits of a `Decimal`."""
        if (Fraction(nominal) * 10**NOMINAL_DECIMALS).denominator > 1:
            raise BadInput("A nominal quantity has at most %(n)s decimals.", n=NOMINAL_DECIMALS)
        return nominal


class Batch(Strict):
    size: Count
    test: Test
    end_of_line: Flag = False
    plan: Literal["single"] | None = None
    small_batch_share: NotNegative = Decimal("0.025")

    @model_validator(mode="after")
    def _check_share(self) -> Self:
        if self.small_batch_share > LARGEST_SMALL_BATCH_SHARE:
            raise BadInput("small_batch_share is at most 0.1; write 2.5 % as 0.025.")
        return self


@dataclass(frozen=True)
class Summary:
    mean: Fraction
    largest: Decimal
    variance: Fraction
    n: int


class Measured(Strict):
    """Either every reading, or their summary, which is how a visit is planned."""

    readings: Readings | None = None
    mean: Positive | None = None
    s: NotNegative | None = None
    n: Count | None = None

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if self.readings is None and self.mean is None:
            raise BadInput("Give the readings, or their mean.")
        if self.readings is not None and (self.mean, self.s, self.n) != (None, None, None):
            raise BadInput("Give the readings or a summary (mean, s, n), not both.")
        return self

    @cached_property
    def series(self) -> Series:
        return Series.of(self.readings or ())

    @cached_property
    def summary(self) -> Summary | None:
        """None until the first reading."""
        if self.mean is not None:
            return Summary(Fraction(self.mean), self.mean, Fraction(self.s or 0) ** 2, self.n or 1)
        if not self.readings:
            return None
        return Summary(self.series.mean, max(self.readings), self.series.variance, len(self.series))

    @property
    def count(self) -> int:
        return self.summary.n if self.summary else 0


class Tare(Measured):
    method: Literal["average", "individual"]
    balance: Text
    # A wrapper may be lighter than one step of the balance.
    readings: Annotated[list[NotNegative], Field(max_length=MAX_READINGS)] | None = None
    mean: NotNegative | None = None
    limit: Positive = Decimal("0.1")

    @model_validator(mode="after")
    def _check_limit(self) -> Self:
        if self.limit > LOOSEST_TARE_LIMIT:
            raise BadInput("limit is a share of the TNE, and at most 0.25.")
        return self


class Density(Measured):
    """A meter reads densities; a pycnometer or sphere has the masses of its runs as readings."""

    method: Literal["pycnometer", "sphere", "meter"]
    balance: Text | None = None
    volume: Positive | None = None
    U: Positive
    k: CoverageFactor
    temperature: Number | None = None
    value: Positive | None = None
    buoyancy: Flag = False

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if self.method == "meter":
            if self.balance is not None or self.volume is not None:
                raise BadInput("A density meter has neither a balance nor a volume.")
        elif self.balance is None or self.volume is None:
            raise BadInput("A pycnometer or a sphere needs its balance and its volume.")
        elif self.volume <= self.U:
            raise BadInput("U must be smaller than the volume.")
        return self

    @cached_property
    def densities(self) -> Series:
        """Of each run, or of a summary's mean."""
        runs = [self.mean] if self.mean else self.readings or []
        return Series.of(density_of_reading(run, self.volume) for run in runs)


class Sample(Measured):
    mean_sample: Positions | None = None


class Gross(Sample):
    balance: Text


class Volume(Sample):
    """The packs' contents, poured into calibrated glassware and read there."""

    capacity: Positive
    division: Positive
    U: Positive
    k: CoverageFactor
    temperature: Number | None = None
    temperature_bound: NotNegative  # K
    expansion: NotNegative  # of the liquid, per K
    residue: NotNegative

    def check_reading(self, reading: Decimal) -> None:
        if reading > self.capacity:
            raise BadInput(
                "%(reading)s ml is more than this glassware's %(capacity)s ml.",
                reading=reading,
                capacity=self.capacity,
            )


class Check(Strict):
    """Test weights of conventional mass `mass` and standard uncertainty `u`, on a balance."""

    balance: Text
    moment: Literal["before", "during", "after"]
    mass: Positive
    u: NotNegative
    reading: NotNegative
    weights: Text = ""
