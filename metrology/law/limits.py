"""The limits that a rule set gives to one nominal quantity."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Limits:
    nominal: Decimal
    tne: Decimal  # the tolerable negative error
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
        return self.tne / 5  # 76/211/EEC, Annex II, 1
