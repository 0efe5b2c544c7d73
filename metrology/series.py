"""A series of exact values, for everything that is compared with a legal limit.

In floats 512.3 − 27.3 < 485, which would condemn a lawful pack. Whole numbers over one common
denominator are exact, and far quicker than a `Fraction` for each pack.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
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
        size = len(self)
        return Series([self.numerators[p - 1] for p in positions if p <= size], self.denominator)

    def below(self, limit: Exact) -> list[int]:
        """The result lists the positions, from 1, of the values strictly below the limit."""
        above, below = limit.as_integer_ratio()
        threshold = -(-above * self.denominator // below)  # rounded up
        if min(self.numerators, default=threshold) >= threshold:
            return []
        return [p for p, n in enumerate(self.numerators, start=1) if n < threshold]

    def between(self, low: Exact, high: Exact) -> list[int]:
        """The result lists the positions of the values from `low` to `high`, both included."""
        first = math.ceil(Fraction(low) * self.denominator)
        last = math.floor(Fraction(high) * self.denominator)
        return [p for p, n in enumerate(self.numerators, start=1) if first <= n <= last]

    def within(self, centre: Exact, squared_distance: Fraction) -> list[int]:
        """These positions have values no further from `centre` than the root of that square."""
        offsets = self.plus(-centre)
        most = math.isqrt(math.floor(squared_distance * offsets.denominator**2))
        return [p for p, n in enumerate(offsets.numerators, start=1) if abs(n) <= most]

    def floats(self) -> list[float]:
        return [n / self.denominator for n in self.numerators]

    @property
    def mean(self) -> Fraction:
        return Fraction(sum(self.numerators), len(self) * self.denominator)

    @property
    def variance(self) -> Fraction:
        """The variance has the divisor n − 1, and is zero for a single value."""
        n = len(self)
        spread = n * sum(map(mul, self.numerators, self.numerators)) - sum(self.numerators) ** 2
        return Fraction(spread, n * max(n - 1, 1) * self.denominator**2)
