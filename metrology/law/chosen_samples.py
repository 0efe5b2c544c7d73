"""Plans whose sample the inspector may enlarge, so that their numbers go by its size."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from metrology.law.sampling import Plan, Stage
from metrology.law.tables import MAX_ROWS, Factor, Packs, Percent
from metrology.messages import BadInput
from metrology.rounding import to_places
from metrology.schema import Strict

Size = Annotated[Packs, Field(ge=2)]


class LeastSample(Strict):
    """The sample has at least `n` packs, and at least this percentage of the batch."""

    n: Size = 2
    percent: Percent | None = None

    def of(self, size: int) -> int:
        return min(size, max(self.n, math.ceil(size * (self.percent or 0) / 100)))


class FactorRow(Strict):
    n: Size
    t: Factor
    printed: Factor | None = None  # t/√n, where the law allows a rounded one too


class RejectionRow(Strict):
    up_to: Size
    reject: Annotated[Packs, Field(ge=1)]


class ChosenSamples(Strict):
    factors: Annotated[list[FactorRow], Field(min_length=1, max_length=2 * MAX_ROWS)]
    rejections: Annotated[list[RejectionRow], Field(min_length=1, max_length=MAX_ROWS)]
    opened_percent: Percent | None = None  # the most of a batch that may be destroyed

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        sizes, ends = [row.n for row in self.factors], [row.up_to for row in self.rejections]
        in_order = all(a < b for each in (sizes, ends) for a, b in pairwise(each))
        if not in_order or sizes[0] != 2 or sizes[-1] != ends[-1]:
            raise BadInput(
                "The factors must rise from 2 packs, and the rejections must end where they do.",
                code="rows-out-of-order",
            )
        return self

    def sizes(self, least: LeastSample, size: int, *, opened: bool) -> range:
        largest = self.factors[-1].n
        if opened:
            return range(2, min(largest, int(size * (self.opened_percent or 0) / 100)) + 1)
        return range(max(2, min(least.of(size), largest)), min(size, largest) + 1)

    def plan(self, n: int, size: int) -> Plan:
        """Where the whole batch is measured, nothing is allowed for chance."""
        reject = next(row.reject for row in self.rejections if n <= row.up_to)
        t = self._t(n) if n < size else Fraction(0)
        printed = next((row.printed for row in self.factors if row.n == n), None)
        return Plan(
            size,
            Stage(n, reject - 1, reject),
            factor=f"{to_places(float(t) / math.sqrt(n), 4) if t else Decimal(0):f}",
            t=str(t),
            other_factor=f"{printed:f}" if printed and t else None,
        )

    def _t(self, n: int) -> Fraction:
        """Between two rows, t is interpolated in 1/n."""
        for low, high in pairwise(self.factors):
            if low.n <= n < high.n:
                share = (Fraction(1, low.n) - Fraction(1, n)) / (
                    Fraction(1, low.n) - Fraction(1, high.n)
                )
                return Fraction(low.t) + share * (Fraction(high.t) - Fraction(low.t))
        return Fraction(self.factors[-1].t)
