"""The Monte Carlo check of a budget (JCGM 101). It informs and never decides."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metrology.messages import Message
from metrology.rounding import significant
from metrology.uncertainty.budget import COVERAGE, Budget
from metrology.uncertainty.lines import Line
from metrology.uncertainty.model import Model

DRAWS = 1_000_000
SEED = 69
AGREEMENT = 0.05  # of U
BINS = 60
_BLOCK = 16_384  # draws at a time, so that the arrays stay in the processor's cache


@dataclass(frozen=True)
class MonteCarlo:
    """Everything is measured from the model's estimate."""

    budget: Budget
    draws: int
    seed: int
    low: float
    high: float
    edges: list[float]
    counts: list[int]

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2

    @property
    def agrees(self) -> bool:
        return abs(self.half_width - self.budget.U) <= AGREEMENT * self.budget.U

    def conclusion(self, unit: str) -> Message:
        figures = {
            "half_width": significant(self.half_width, 3),
            "U": significant(self.budget.U, 3),
            "unit": unit,
        }
        if self.agrees:
            return Message(
                "The Monte Carlo interval, ±%(half_width)s %(unit)s, agrees with the budget's "
                "±%(U)s %(unit)s within 5 per cent.",
                **figures,
            )
        if self.half_width < self.budget.U:
            return Message(
                "The Monte Carlo interval, ±%(half_width)s %(unit)s, is narrower than the "
                "budget's ±%(U)s %(unit)s: the budget errs on the safe side.",
                **figures,
            )
        return Message(
            "The Monte Carlo interval, ±%(half_width)s %(unit)s, is wider than the budget's "
            "±%(U)s %(unit)s. The scatter of only a few density runs or tares has heavy tails; "
            "more of them cure this.",
            **figures,
        )


def monte_carlo(
    model: Model, budget: Budget, *, draws: int = DRAWS, seed: int = SEED
) -> MonteCarlo:
    chance = np.random.Generator(np.random.SFC64(seed))
    lines = [line for line in model.lines if line.u]
    estimate = model.quantity(model.estimates)
    errors = np.empty(draws, dtype=np.float32)  # seven digits are plenty for an error
    for start in range(0, draws, _BLOCK):
        size = min(_BLOCK, draws - start)
        sums = {name: np.zeros(size, dtype=np.float32) for name in model.estimates}
        for line in lines:
            sums[line.input.name] += _draw(line, chance, size)
        inputs = {name: sums[name].astype(float) + x for name, x in model.estimates.items()}
        errors[start : start + size] = model.quantity(inputs) - estimate

    errors.sort()
    tail = round(draws * (1 - COVERAGE) / 2)
    low, high = float(errors[tail]), float(errors[-tail - 1])
    reach = 1.8 * max(-low, high, budget.U)
    edges = np.linspace(-reach, reach, BINS + 1, dtype=np.float32)
    counts = np.diff(np.searchsorted(errors, edges))
    return MonteCarlo(budget, draws, seed, low, high, edges.tolist(), counts.tolist())


def _draw(line: Line, chance: np.random.Generator, size: int) -> NDArray[np.float32]:
    uniform = chance.random(size, dtype=np.float32)
    if line.distribution == "rectangular":
        return (uniform - 0.5) * (2 * line.value)
    # Box–Muller, and Bailey's form of it for Student's t (Math. Comp. 62, 1994, 779): several
    # times quicker than NumPy's own samplers, which go number by number.
    squared_radius = -2 * np.log(1 - uniform)
    if line.distribution == "t":
        squared_radius = line.dof * np.expm1(squared_radius / line.dof)
    angle = chance.random(size, dtype=np.float32) * (2 * math.pi)
    return line.u * np.sqrt(squared_radius) * np.cos(angle)
