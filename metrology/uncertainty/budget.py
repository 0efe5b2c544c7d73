"""The law of propagation of uncertainty (GUM 5.1, G.4), applied to a model's lines."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from metrology.distributions import t_quantile
from metrology.rounding import round_up_uncertainty, to_places, without_noise
from metrology.uncertainty.lines import Line
from metrology.uncertainty.model import Function, Model

COVERAGE = 0.9545  # the guide says 95 %, but its k of 2.15 is this
ENOUGH_DEGREES_OF_FREEDOM = 50  # WELMEC 6.9, footnote g


@dataclass(frozen=True)
class Contribution:
    line: Line
    sensitivity: float
    share: float  # of the variance

    @property
    def u(self) -> float:
        return abs(self.sensitivity) * self.line.u


@dataclass(frozen=True)
class Step:
    """A step is a result on the way to a pack's quantity, such as the net mass."""

    estimate: float
    u: float


@dataclass(frozen=True)
class Budget:
    steps: dict[str, Step]
    contributions: list[Contribution]
    u_c: float
    dof: float
    k: Decimal
    limit: Decimal  # TNE/5

    @property
    def U(self) -> float:
        """U is that of equation (16), with k as it is stated."""
        return float(self.k) * self.u_c

    @cached_property
    def U_reported(self) -> Decimal:
        return round_up_uncertainty(self.U)

    @property
    def fit(self) -> bool:
        return without_noise(self.U) <= self.limit

    @property
    def dominant(self) -> Contribution:
        return max(self.contributions, key=lambda contribution: contribution.share)

    def estimate_of(self, step: str) -> float | None:
        return self.steps[step].estimate if step in self.steps else None

    def u_of(self, step: str) -> float | None:
        return self.steps[step].u if step in self.steps else None


def places_for(budget: Budget | None) -> int:
    """A quantity is shown with the decimals of the reported U (GUM 7.2.6)."""
    return max(1, -int(budget.U_reported.as_tuple().exponent)) if budget else 2


def budget_of(model: Model, *, limit: Decimal) -> Budget:
    slopes = sensitivities(model.quantity, model.estimates)
    terms = [slopes[line.input.name] * line.u for line in model.lines]
    u_c = math.hypot(*terms)
    contributions = [
        Contribution(line, slopes[line.input.name], (term / u_c) ** 2)
        for line, term in zip(model.lines, terms, strict=True)
    ]
    # Welch–Satterthwaite, divided through by u_c⁴.
    reciprocal = sum(c.share**2 / c.line.dof for c in contributions)
    dof = 1 / reciprocal if reciprocal else math.inf
    steps = {name: _step(function, model) for name, function in model.steps.items()}
    return Budget(steps, contributions, u_c, dof, coverage_factor(dof), limit)


def _step(function: Function, model: Model) -> Step:
    slopes = sensitivities(function, model.estimates)
    u = math.hypot(*(slopes[line.input.name] * line.u for line in model.lines))
    return Step(function(model.estimates), u)


def sensitivities(function: Function, estimates: dict[str, float]) -> dict[str, float]:
    """The model itself gives equations (13), (14), (15.2) and (15.3).

    The complex step, Im f(x + ih)/h, subtracts nothing and so is exact to the last digit.
    """
    h = 2.0**-200
    return {
        name: function({**estimates, name: complex(value, h)}).imag / h
        for name, value in estimates.items()
    }


def coverage_factor(dof: float) -> Decimal:
    if round(dof, 9) >= ENOUGH_DEGREES_OF_FREEDOM:
        return Decimal(2)
    return to_places(t_quantile((1 + COVERAGE) / 2, dof), 2)
