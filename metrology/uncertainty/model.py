"""A measurement model, which the budget and the Monte Carlo check both read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from metrology.uncertainty.lines import Line

Value = Any  # a Fraction, a float, a complex number or an array
Function = Callable[[Mapping[str, Value]], Value]


@dataclass(frozen=True)
class Model:
    """A model gives a pack's quantity as a function of inputs, whose errors are the lines."""

    quantity: Function
    estimates: dict[str, float]
    lines: list[Line]
    steps: dict[str, Function] = field(default_factory=dict)  # results on the way
