"""From masses to densities and volumes.

The guide's 0.99985 and 0.0012 g/ml stand here as whole numbers over 100 000, so that each
formula is written once and serves exact fractions, derivatives and Monte Carlo arrays alike.
"""

from decimal import Decimal
from fractions import Fraction

from metrology.messages import BadInput
from metrology.rounding import significant
from metrology.uncertainty.model import Value

_ONE = 100_000
_CONVENTIONAL = 99_985  # 1 − ρ(air)/ρ(steel weights)
_AIR = 120

LIGHTEST, HEAVIEST = Decimal("0.1"), Decimal(25)  # g/ml; nothing packed lies outside


def density_of(mass: Value, volume: Value) -> Value:
    """This is equation (10): ρ = 0.99985·m/V + 0.0012."""
    return (_CONVENTIONAL * mass / volume + _AIR) / _ONE


def volume_of(mass: Value, density: Value, *, buoyancy: bool) -> Value:
    """This is (15.1), V = m/ρ, or with air buoyancy V = 0.99985·m/(ρ − 0.0012)."""
    return _CONVENTIONAL * mass / (_ONE * density - _AIR) if buoyancy else mass / density


def density_of_reading(reading: Decimal | Fraction, volume: Decimal | None) -> Fraction:
    """A density meter, which has no volume, reads the density itself."""
    return density_of(Fraction(reading), Fraction(volume)) if volume else Fraction(reading)


def check_density_reading(reading: Decimal, volume: Decimal | None) -> None:
    density = density_of_reading(reading, volume)
    if not LIGHTEST <= density <= HEAVIEST:
        raise BadInput(
            "This means a density of %(density)s g/ml, outside %(low)s to %(high)s g/ml.",
            code="impossible-density",
            density=significant(density, 4),
            low=LIGHTEST,
            high=HEAVIEST,
        )
