"""The law of propagation of uncertainty (GUM 5.1, G.4), applied to a model's lines."""

import math
from dataclasses import dataclass
from decimal import Decimal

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
class Budget:
    model: Model
    contributions: list[Contribution]
    u_c: float
    dof: float
    k: Decimal
    limit: Decimal  # TNE/5

    @property
    def U(self) -> float:
        """Equation (16), with k as it is stated."""
        return float(self.k) * self.u_c

    @property
    def U_reported(self) -> Decimal:
        return round_up_uncertainty(self.U)

    @property
    def fit(self) -> bool:
        return without_noise(self.U) <= self.limit

    @property
    def dominant(self) -> Contribution:
        return max(self.contributions, key=lambda contribution: contribution.share)

    def estimate_of(self, step: str) -> float | None:
        """A result on the way: "tare", "gross", "net" or "density"."""
        function = self.model.steps.get(step)
        return function(self.model.estimates) if function else None

    def u_of(self, step: str) -> float | None:
        if step not in self.model.steps:
            return None
        slopes = sensitivities(self.model.steps[step], self.model.estimates)
        return math.hypot(*(slopes[line.input.name] * line.u for line in self.model.lines))


def places_for(budget: Budget | None) -> int:
    """Decimals for a quantity: those of the reported U (GUM 7.2.6)."""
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
    return Budget(model, contributions, u_c, dof, coverage_factor(dof), limit)


def sensitivities(function: Function, estimates: dict[str, float]) -> dict[str, float]:
    """Equations (13), (14), (15.2) and (15.3), taken from the model itself.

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
    from scipy.special import stdtrit

    return to_places(float(stdtrit(dof, (1 + COVERAGE) / 2)), 2)
