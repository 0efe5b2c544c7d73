"""Balances as their certificates describe them (OIML R 76-1, EURAMET cg-18). Masses in g."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Generic, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from metrology.messages import BadInput
from metrology.rounding import plain
from metrology.schema import NotNegative, Number, Positive, Strict

MAX_INTERVALS = 6
MOST_STEPS = Decimal("1e20")  # in a reading; a `Decimal` remainder fails beyond 28 digits

AccuracyClass = Literal["I", "II", "III", "IIII"]

# R 76-1, table 6: the greatest load, counted in e, with an mpe of 0.5 e, 1 e and 1.5 e.
MPE_BANDS: dict[AccuracyClass, tuple[int, int, int | None]] = {
    "I": (50_000, 200_000, None),
    "II": (5_000, 20_000, 100_000),
    "III": (500, 2_000, 10_000),
    "IIII": (50, 200, 1_000),
}


def _one_two_or_five(step: Decimal) -> Decimal:
    first, *others = step.as_tuple().digits
    if first not in (1, 2, 5) or any(others):
        raise BadInput(
            "%(step)s g is not 1, 2 or 5 times a power of ten.", code="step-not-1-2-5", step=step
        )
    return step


def _coverage_factor(k: Decimal) -> Decimal:
    if not 1 <= k <= 15:
        raise BadInput(
            "A coverage factor lies between 1 and 15, usually at 2; not %(k)s.",
            code="coverage-factor-out-of-range",
            k=k,
        )
    return k


Step = Annotated[Positive, AfterValidator(_one_two_or_five)]
CoverageFactor = Annotated[Number, AfterValidator(_coverage_factor)]


class Interval(Strict):
    max: Positive
    d: Step


class VerifiedInterval(Interval):
    e: Step


class CalibratedInterval(Interval):
    """The uncertainty in use is U = a + b·m."""

    a: Number
    b: Number


def check_intervals(intervals: Sequence[Interval]) -> None:
    for lower, upper in pairwise(intervals):
        if upper.max <= lower.max or upper.d < lower.d:
            raise BadInput(
                "Max must grow from one interval to the next, and d cannot shrink.",
                code="intervals-out-of-order",
            )
    for interval in intervals:
        if interval.d >= interval.max:
            raise BadInput(
                "d must be smaller than Max, %(max)s g.", code="d-not-below-max", max=interval.max
            )


IntervalT = TypeVar("IntervalT", bound=Interval)


class _Balance(Strict, Generic[IntervalT]):
    intervals: Annotated[list[IntervalT], Field(min_length=1, max_length=MAX_INTERVALS)]
    min: NotNegative | None = None

    @property
    def capacity(self) -> Decimal:
        return self.intervals[-1].max

    @property
    def finest_step(self) -> Decimal:
        return self.intervals[0].d

    def interval_at(self, load: Decimal) -> IntervalT:
        for interval in self.intervals:
            if load <= interval.max:
                return interval
        raise BadInput(
            "%(load)s g is above this balance's Max of %(max)s g.",
            code="above-max",
            load=load,
            max=self.capacity,
        )

    def check_reading(self, reading: Decimal) -> None:
        """A reading is refused if this balance cannot have shown it."""
        step = self.interval_at(reading).d
        if reading > step * MOST_STEPS or reading % step:
            raise BadInput(
                "%(reading)s g cannot come from this balance, which shows steps of %(step)s g.",
                code="not-a-scale-step",
                reading=reading,
                step=step,
            )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        check_intervals(self.intervals)
        if self.min is not None and self.min >= self.intervals[0].max:
            raise BadInput("Min must be smaller than Max.", code="min-not-below-max")
        return self


class VerifiedBalance(_Balance[VerifiedInterval]):
    status: Literal["verified"]
    accuracy_class: AccuracyClass = Field(alias="class")

    def mpe(self, load: Decimal) -> Decimal:
        """This is the maximum permissible error (mpe) at verification.

        The whole load is counted in the e of its interval. A load on an edge belongs to the band
        below.
        """
        e = self.interval_at(load).e
        first, second, _ = MPE_BANDS[self.accuracy_class]
        return e * Decimal("0.5" if load <= first * e else "1" if load <= second * e else "1.5")

    def tolerance(self, load: Decimal) -> Decimal:
        """The tolerance is the mpe in service, twice that at verification (R 76-1, 3.5.2)."""
        return plain(2 * self.mpe(load))

    @model_validator(mode="after")
    def _check_class(self) -> Self:
        most_divisions = MPE_BANDS[self.accuracy_class][-1]
        for interval in self.intervals:
            e, d = interval.e, interval.d
            analytical = self.accuracy_class == "I" and e == Decimal("0.001")  # R 76-1, 3.4.2
            if d > e or (e > 10 * d and not analytical):
                raise BadInput(
                    "e = %(e)s g must lie between d = %(d)s g and 10 d.",
                    code="e-out-of-range",
                    e=e,
                    d=d,
                )
            if d < e and self.accuracy_class not in ("I", "II"):
                raise BadInput(
                    "Only classes I and II may have a d finer than e.", code="d-too-fine-for-class"
                )
            if most_divisions and interval.max > most_divisions * e:
                raise BadInput(
                    "Max/e is %(n)s, but class %(name)s allows at most %(limit)s.",
                    code="too-many-divisions",
                    n=plain(interval.max / e),
                    name=self.accuracy_class,
                    limit=most_divisions,
                )
        if any(upper.e <= lower.e for lower, upper in pairwise(self.intervals)):
            raise BadInput(
                "e must grow from one interval to the next.", code="intervals-out-of-order"
            )
        return self


class CalibratedBalance(_Balance[CalibratedInterval]):
    status: Literal["calibrated"]
    k: CoverageFactor

    def expanded_uncertainty(self, *, mean: Fraction, largest: Decimal) -> Fraction:
        """The largest reading picks the formula, which is evaluated at the mean."""
        interval = self.interval_at(largest)
        if interval.a < 0:  # such a line says nothing below its own interval
            mean = max(mean, Fraction(self._start_of(interval)))
        return Fraction(interval.a) + Fraction(interval.b) * mean

    def tolerance(self, load: Decimal) -> Decimal:
        """The tolerance is the U that the certificate's formula gives at this load."""
        interval = self.interval_at(load)
        return plain(interval.a + interval.b * load)

    def _start_of(self, interval: CalibratedInterval) -> Decimal:
        return max((i.max for i in self.intervals if i.max < interval.max), default=Decimal(0))

    @model_validator(mode="after")
    def _check_formulas(self) -> Self:
        for interval in self.intervals:
            start = self._start_of(interval)
            at_start = interval.a + interval.b * start
            at_max = interval.a + interval.b * interval.max
            if at_start < 0 or (start and not at_start) or not 0 < at_max < interval.max:
                raise BadInput(
                    "Up to %(max)s g the formula must give an uncertainty above zero and below "
                    "the load. Check its signs and its power of ten.",
                    code="formula-out-of-range",
                    max=interval.max,
                )
        return self


Balance = Annotated[VerifiedBalance | CalibratedBalance, Field(discriminator="status")]
