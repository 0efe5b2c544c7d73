"""A series of exact values, for everything that is compared with a legal limit.

In floats 512.3 − 27.3 < 485, which would condemn a lawful pack. Whole numbers over one common
denominator are exact, and far quicker than a `Fraction` for each pack.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from operator import mul

Exact = Decimal | Fraction | int


@dataclass(frozen=True)
class Series:
    numerators: Sequence[int]
    denominator: int

    @classmethod
    def of(cls, values: Iterable[Exact]) -> "Series":
        ratios = [value.as_integer_ratio() for value in values]
        common = math.lcm(*{below for _, below in ratios})
        return cls([above * (common // below) for above, below in ratios], common)

    def __len__(self) -> int:
        return len(self.numerators)

    def plus(self, amount: Exact) -> "Series":
        above, below = amount.as_integer_ratio()
        shift = above * self.denominator
        return Series([n * below + shift for n in self.numerators], self.denominator * below)

    def minus_each(self, other: "Series") -> "Series":
        """The values are subtracted pair by pair, as far as the shorter series reaches."""
        pairs = zip(self.numerators, other.numerators, strict=False)
        return Series(
            [a * other.denominator - b * self.denominator for a, b in pairs],
            self.denominator * other.denominator,
        )

    def times(self, factor: Exact) -> "Series":
        above, below = factor.as_integer_ratio()
        return Series([n * above for n in self.numerators], self.denominator * below)

    def at(self, positions: Iterable[int]) -> "Series":
        """The values at these positions, counted from 1, are picked, as far as they exist yet."""
        values, size = self.numerators, len(self)
        return Series([values[p - 1] for p in positions if p <= size], self.denominator)

    def below(self, limit: Exact) -> list[int]:
        """The result lists the positions, from 1, of the values strictly below the limit."""
        above, below = limit.as_integer_ratio()
        threshold = -(-above * self.denominator // below)  # rounded up
        if self._least >= threshold:
            return []
        if threshold not in self._below:
            self._below[threshold] = [p for p, n in enumerate(self.numerators, 1) if n < threshold]
        return list(self._below[threshold])

    def between(self, low: Exact, high: Exact) -> list[int]:
        """The result lists the positions of the values from `low` to `high`, both included."""
        first = math.ceil(Fraction(low) * self.denominator)
        return self._from_to(first, math.floor(Fraction(high) * self.denominator))

    def within(self, centre: Exact, squared_distance: Fraction) -> list[int]:
        """These positions have values no further from `centre` than the root of that square."""
        above, below = centre.as_integer_ratio()
        common = self.denominator * below
        most = math.isqrt(math.floor(squared_distance * common**2))
        middle = above * self.denominator
        return self._from_to(-((most - middle) // below), (middle + most) // below)

    def _from_to(self, first: int, last: int) -> list[int]:
        if self._least > last:
            return []
        return [p for p, n in enumerate(self.numerators, start=1) if first <= n <= last]

    @cached_property
    def _least(self) -> float:
        return min(self.numerators, default=math.inf)

    @cached_property
    def _below(self) -> dict[int, list[int]]:
        """One test asks for the same limit several times."""
        return {}

    def floats(self) -> list[float]:
        return [n / self.denominator for n in self.numerators]

    @cached_property
    def mean(self) -> Fraction:
        return Fraction(sum(self.numerators), len(self) * self.denominator)

    @property
    def range(self) -> Fraction:
        spread = max(self.numerators, default=0) - min(self.numerators, default=0)
        return Fraction(spread, self.denominator)

    @cached_property
    def variance(self) -> Fraction:
        """The variance has the divisor n − 1, and is zero for a single value."""
        n = len(self)
        spread = n * sum(map(mul, self.numerators, self.numerators)) - sum(self.numerators) ** 2
        return Fraction(spread, n * max(n - 1, 1) * self.denominator**2)
