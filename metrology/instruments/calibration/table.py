"""A calibration certificate's table of errors, and the conditions of the balance's use, in g."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from math import hypot, sqrt
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from metrology.instruments.balances import MAX_INTERVALS, CoverageFactor, Interval, check_intervals
from metrology.messages import BadInput
from metrology.schema import NotNegative, Number, Positive, Strict

MIN_POINTS = 3
MAX_POINTS = 100
MAX_CONDITIONS = 20
MAX_NAME_LENGTH = 200
FINEST_PLACE = Decimal("1e-12")  # exported doubles go on to 17 digits
SAME_LOAD = Decimal("1e-9")  # of the largest; a curve through closer loads overflows
SHARE_THAT_REACHES_MAX = Decimal("0.9")


class TableInterval(Interval):
    s: NotNegative | None = None


def check_table_intervals(intervals: Sequence[TableInterval], *, has_tests: bool) -> None:
    """Repeatability tests at several loads stand in for each interval's own s."""
    check_intervals(intervals)
    for interval in intervals:
        if interval.s is None and not has_tests:
            raise BadInput(
                "The repeatability s is missing for the interval up to %(max)s g.",
                code="repeatability-missing",
                max=interval.max,
            )


class Point(Strict):
    load: NotNegative
    error: Number
    U: Number
    k: CoverageFactor = Decimal(2)

    @model_validator(mode="after")
    def _can_be_weighted(self) -> Self:
        if self.U <= 0:
            raise BadInput(
                "U at %(load)s g must be more than zero: no calibration is exact.",
                code="uncertainty-not-positive",
                load=self.load,
            )
        return self

    @property
    def uncorrected(self) -> Decimal:
        """A reading that is not corrected may be wrong by U + |E|."""
        return self.U + abs(self.error)


class Repeatability(Strict):
    load: Positive
    s: NotNegative


class Eccentricity(Strict):
    load: Positive
    difference: Number  # ΔI, the largest against the centre

    @property
    def relative_u(self) -> float:
        return float(abs(self.difference) / self.load) / sqrt(3)


class Temperature(Strict):
    coefficient: Number  # of the sensitivity, per kelvin
    span: NotNegative  # ΔT, from the coldest to the warmest use

    @property
    def relative_u(self) -> float:
        return float(abs(self.coefficient) * self.span) / sqrt(12)


class Condition(Strict):
    """A condition is any other influence in use, such as drift.

    It is stated as a relative standard uncertainty.
    """

    name: Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]
    relative_u: NotNegative


class Line(Strict):
    """The uncertainty in use up to `max` is a + b·R at the reading R, with k = 2."""

    max: Positive
    a: Number
    b: Number

    def at(self, reading: Decimal) -> Decimal:
        return self.a + self.b * reading


class ErrorTable(Strict):
    intervals: Annotated[tuple[TableInterval, ...], Field(min_length=1, max_length=MAX_INTERVALS)]
    points: Annotated[tuple[Point, ...], Field(max_length=MAX_POINTS)]
    repeatability: Annotated[tuple[Repeatability, ...], Field(max_length=MAX_POINTS)] = ()
    relative_u: NotNegative = Decimal(0)
    eccentricity: Eccentricity | None = None
    temperature: Temperature | None = None
    conditions: Annotated[tuple[Condition, ...], Field(max_length=MAX_CONDITIONS)] = ()

    @field_validator("points")
    @classmethod
    def _by_load(cls, points: tuple[Point, ...]) -> tuple[Point, ...]:
        if len(points) < MIN_POINTS:
            raise BadInput(
                "Too few points: at least %(least)s loads are needed, and the table has %(count)s.",
                code="too-few-loads",
                least=MIN_POINTS,
                count=len(points),
            )
        ordered = tuple(sorted(points, key=lambda point: point.load))
        for lower, upper in pairwise(ordered):
            if upper.load - lower.load <= SAME_LOAD * ordered[-1].load:
                raise BadInput(
                    "The load %(load)s g is repeated. Keep one row, the one with the larger error.",
                    code="load-repeated",
                    load=upper.load,
                )
        return ordered

    @model_validator(mode="after")
    def _describes_one_balance(self) -> Self:
        check_table_intervals(self.intervals, has_tests=bool(self.repeatability))
        heaviest = max([self.points[-1].load, *(test.load for test in self.repeatability)])
        if heaviest > self.max:
            raise BadInput(
                "The load %(load)s g is above Max, %(max)s g.",
                code="above-max",
                load=heaviest,
                max=self.max,
            )
        return self

    @property
    def max(self) -> Decimal:
        return self.intervals[-1].max

    @property
    def reach(self) -> Decimal:
        """The reach is the largest reading for which the table gives an uncertainty."""
        last = self.points[-1].load
        return self.max if last >= SHARE_THAT_REACHES_MAX * self.max else last

    @property
    def spans(self) -> list[tuple[Decimal, Decimal]]:
        """Each span is the start and the end of one of the balance's intervals, up to the reach."""
        edges = [interval.max for interval in self.intervals if interval.max < self.reach]
        return list(pairwise([Decimal(0), *edges, self.reach]))

    @property
    def w(self) -> float:
        """w combines all the conditions of use into one relative standard uncertainty."""
        parts = [self, self.eccentricity, self.temperature, *self.conditions]
        return hypot(*(float(part.relative_u) for part in parts if part))

    def interval_of(self, reading: Decimal) -> TableInterval:
        return next(interval for interval in self.intervals if reading <= interval.max)

    def u_reading(self, reading: Decimal) -> float:
        """The uncertainty of a reading combines rounding, at zero and at load, and repeatability.

        This is equation (29).
        """
        d_zero, d = self.intervals[0].d, self.interval_of(reading).d
        return sqrt((d_zero**2 + d**2) / 12 + self._s(reading) ** 2)

    def _s(self, reading: Decimal) -> Decimal:
        """The repeatability s is the greater of the two tests whose loads enclose the reading.

        Only the tests in the reading's own interval count, if it has any.
        """
        interval = self.interval_of(reading)
        tests = [test for test in self.repeatability if self.interval_of(test.load) is interval]
        if not tests and interval.s is None:
            tests = list(self.repeatability)
        below = max((test.load for test in tests if test.load <= reading), default=None)
        above = min((test.load for test in tests if test.load >= reading), default=None)
        enclosing = [test.s for test in tests if test.load in (below, above)]
        return max([interval.s or Decimal(0), *enclosing])
