"""The tolerable negative error (TNE)."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

SMALLEST_NOMINAL = 5


@dataclass(frozen=True)
class Tolerance:
    """One row of the table: a percentage of the nominal quantity, or an amount in g or ml."""

    up_to: int
    percent: str | None = None
    amount: str | None = None

    def error(self, nominal: Decimal, *, times: int = 1) -> Decimal:
        """Percentages are rounded up to a tenth (76/211/EEC, Annex I, 2.4)."""
        if self.percent is None:
            return times * Decimal(str(self.amount))
        exact = times * nominal * Decimal(self.percent) / 100
        return exact.quantize(Decimal("0.1"), ROUND_CEILING)


@dataclass(frozen=True)
class Limits:
    nominal: Decimal
    tne: Decimal
    twice_tne: Decimal

    @property
    def minimum(self) -> Decimal:
        """A pack strictly below this is defective."""
        return self.nominal - self.tne

    @property
    def double_minimum(self) -> Decimal:
        return self.nominal - self.twice_tne

    @property
    def greatest_uncertainty(self) -> Decimal:
        """76/211/EEC, Annex II, 1."""
        return self.tne / 5
