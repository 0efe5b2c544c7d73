"""Test weights of OIML R 111: their combinations, and which of them to put on the pan."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import hypot, sqrt
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from metrology.instruments.balances import CoverageFactor
from metrology.messages import BadInput
from metrology.schema import Flag, Positive, Strict

WeightClass = Literal["E1", "E2", "F1", "F2", "M1", "M2", "M3"]
CLASSES: tuple[WeightClass, ...] = get_args(WeightClass)

MAX_WEIGHTS = 200
MAX_MARK_LENGTH = 40
NEAR = Decimal("0.05")  # of the load
SMALLEST_USEFUL = Decimal("0.01")  # of the load
FURTHEST_FROM_NOMINAL = 10  # mpe; beyond it, the mass was typed in the wrong unit or row

# OIML R 111-1, table 1: nominal value in g, maximum permissible errors in mg.
# Nominal      E1      E2      F1      F2      M1      M2      M3
_TABLE_1 = """
  50000      25      80     250     800    2500    8000   25000
  20000      10      30     100     300    1000    3000   10000
  10000     5.0      16      50     160     500    1600    5000
   5000     2.5     8.0      25      80     250     800    2500
   2000     1.0     3.0      10      30     100     300    1000
   1000     0.5     1.6     5.0      16      50     160     500
    500    0.25     0.8     2.5     8.0      25      80     250
    200    0.10     0.3     1.0     3.0      10      30     100
    100    0.05    0.16     0.5     1.6     5.0      16      50
     50    0.03    0.10     0.3     1.0     3.0      10      30
     20   0.025    0.08    0.25     0.8     2.5     8.0      25
     10   0.020    0.06    0.20     0.6     2.0     6.0      20
      5   0.016    0.05    0.16     0.5     1.6     5.0      16
      2   0.012    0.04    0.12     0.4     1.2     4.0      12
      1   0.010    0.03    0.10     0.3     1.0     3.0      10
    0.5   0.008   0.025    0.08    0.25     0.8     2.5
    0.2   0.006   0.020    0.06    0.20     0.6     2.0
    0.1   0.005   0.016    0.05    0.16     0.5     1.6
   0.05   0.004   0.012    0.04    0.12     0.4
   0.02   0.003   0.010    0.03    0.10     0.3
   0.01   0.003   0.008   0.025    0.08    0.25
  0.005   0.003   0.006   0.020    0.06    0.20
  0.002   0.003   0.006   0.020    0.06    0.20
  0.001   0.003   0.006   0.020    0.06    0.20
"""
MPE: dict[Decimal, dict[WeightClass, Decimal]] = {  # all in g
    Decimal(nominal): {name: Decimal(mg) / 1000 for name, mg in zip(CLASSES, row, strict=False)}
    for nominal, *row in map(str.split, _TABLE_1.strip().splitlines())
}


class Weight(Strict):
    """A weight is calibrated if it has a conventional mass with U, and otherwise only verified."""

    nominal: Positive
    accuracy_class: WeightClass = Field(alias="class")
    mark: Annotated[str, Field(max_length=MAX_MARK_LENGTH)] = ""  # tells twins apart
    conventional_mass: Positive | None = None
    U: Positive | None = None
    k: CoverageFactor = Decimal(2)

    @model_validator(mode="after")
    def _is_a_weight_of_r111(self) -> Self:
        if self.accuracy_class not in MPE.get(self.nominal, {}):
            raise BadInput(
                "There is no weight of %(nominal)s g in class %(name)s. Nominal values are 1, 2 or"
                " 5 times a power of ten, from %(least)s g to %(most)s g.",
                code="unknown-weight",
                nominal=self.nominal,
                name=self.accuracy_class,
                least=min(nominal for nominal, row in MPE.items() if self.accuracy_class in row),
                most=max(MPE),
            )
        if (self.conventional_mass is None) != (self.U is None):
            raise BadInput(
                "A calibrated weight needs both its conventional mass and U.",
                code="weight-calibration-incomplete",
            )
        if abs(self.mass - self.nominal) > min(FURTHEST_FROM_NOMINAL * self.mpe, self.nominal / 2):
            raise BadInput(
                "%(mass)s g cannot be the mass of a %(nominal)s g weight of class %(name)s.",
                code="mass-far-from-nominal",
                mass=self.mass,
                nominal=self.nominal,
                name=self.accuracy_class,
            )
        return self

    @property
    def mpe(self) -> Decimal:
        return MPE[self.nominal][self.accuracy_class]

    @property
    def mass(self) -> Decimal:
        return self.conventional_mass or self.nominal

    @property
    def u(self) -> float:
        return float(self.U / self.k) if self.U else float(self.mpe) / sqrt(3)


class WeightSet(Strict):
    weights: Annotated[tuple[Weight, ...], Field(min_length=1, max_length=MAX_WEIGHTS)]
    separate_standards: Flag = False  # no two weights were verified against the same standard


@dataclass(frozen=True)
class Combination:
    """A combination has a mass and a standard uncertainty, worked out in three ways, all in g."""

    mass: Decimal
    u_model: float
    u_sum: float
    u_uncorrelated: float


def combine(weights: Sequence[Weight], *, separate_standards: bool = False) -> Combination:
    """Weights of one class combine as u² = Σ Σ r·uᵢ·uⱼ, where r is their correlation.

    For mixed classes, u is the plain sum of OIML R 111.
    """
    if not 1 <= len(weights) <= MAX_WEIGHTS:
        raise BadInput(
            "A combination has between 1 and %(limit)s weights.",
            code="weight-count-out-of-range",
            limit=MAX_WEIGHTS,
        )
    uncertainties = [weight.u for weight in weights]
    u_model = u_sum = sum(uncertainties)
    if len({weight.accuracy_class for weight in weights}) == 1:
        variance = sum(
            (1 if i == j else _correlation(weights[i], weights[j], separate_standards)) * u_i * u_j
            for i, u_i in enumerate(uncertainties)
            for j, u_j in enumerate(uncertainties)
        )
        u_model = sqrt(variance)
    mass = sum((weight.mass for weight in weights), Decimal(0))
    return Combination(mass, u_model, u_sum, hypot(*uncertainties))


def _correlation(one: Weight, other: Weight, separate_standards: bool) -> float:
    """Each verification triples u, so r is a ninth for each step from the shared standard."""
    steps = CLASSES.index(one.accuracy_class)
    if one.nominal == other.nominal and not separate_standards:
        steps = min(steps, 1)
    return 9.0**-steps


def suggest(
    weights: Sequence[Weight], load: Decimal, *, maximum: Decimal | None = None
) -> list[Weight]:
    """The suggestion is the fewest pieces within NEAR of the load, or else the nearest total.

    The heaviest piece comes first. The nominal values never add up to more than `maximum`. The list
    is empty only if no weight fits.
    """
    usable = [weight for weight in weights if maximum is None or weight.nominal <= maximum]
    if not usable:
        return []
    usable.sort(key=lambda weight: (-weight.nominal, weight.u))
    target = load if maximum is None else min(load, maximum)
    ceiling = 2 * target if maximum is None else min(2 * target, maximum)
    crumb = SMALLEST_USEFUL * next((w.nominal for w in usable if w.nominal <= target), 0)

    fewest: dict[Decimal, list[Weight]] = {Decimal(0): []}  # the pieces that make each total
    for weight in (weight for weight in usable if weight.nominal >= crumb):
        for total, pieces in list(fewest.items()):
            more = total + weight.nominal
            if more <= ceiling and (more not in fewest or len(pieces) + 1 < len(fewest[more])):
                fewest[more] = [*pieces, weight]
    del fewest[Decimal(0)]
    if not fewest:
        return [min(usable, key=lambda weight: weight.nominal)]

    def cost(total: Decimal) -> tuple[Decimal, int, Decimal]:
        distance = abs(total - target)
        return max(distance, NEAR * target), len(fewest[total]), distance

    return fewest[min(fewest, key=cost)]
