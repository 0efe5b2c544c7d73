"""The rows of a country module's tolerable negative errors."""

from dataclasses import dataclass

SMALLEST_NOMINAL = 5


@dataclass(frozen=True)
class Tolerance:
    """A row gives a percentage of the nominal quantity, or an amount in g or ml."""

    up_to: int
    percent: str | None = None
    amount: str | None = None
