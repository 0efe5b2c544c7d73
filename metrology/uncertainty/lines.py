"""The lines of a budget: one for each source of uncertainty."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from metrology.messages import Message

Distribution = Literal["rectangular", "normal", "t"]


@dataclass(frozen=True)
class Input:
    name: str
    part: str  # of the record
    unit: str


@dataclass(frozen=True)
class Line:
    input: Input
    name: str
    source: Message
    value: float  # a half-width, a certificate's U, or a standard deviation
    distribution: Distribution
    u: float
    equation: str  # empty where the guide has none
    dof: int | float = math.inf

    @property
    def key(self) -> str:
        return f"{self.input.name}.{self.name}"


def bound(of: Input, name: str, source: Message, half_width: Decimal | float, eq: str) -> Line:
    """A bound has a rectangular distribution, as in equation (3)."""
    value = float(half_width)
    return Line(of, name, source, value, "rectangular", value / math.sqrt(3), eq)


def certified(
    of: Input, source: Message, expanded: Decimal | Fraction, k: Decimal, eq: str
) -> Line:
    return Line(
        of, "certificate", source, float(expanded), "normal", float(expanded) / float(k), eq
    )


def scatter(of: Input, source: Message, variance: Fraction, n: int, eq: str) -> Line:
    """The line's u is the standard deviation of a mean."""
    s = math.sqrt(variance)
    return Line(of, "scatter", source, s, "t", s / math.sqrt(n), eq, dof=n - 1)
