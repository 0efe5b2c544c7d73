"""Checks of a balance with test weights, on site."""

from dataclasses import dataclass
from decimal import Decimal

from metrology.instruments.balances import Balance
from metrology.record.parts import Check
from metrology.rounding import plain, significant


@dataclass(frozen=True)
class CheckResult:
    check: Check
    tolerance: Decimal

    @property
    def error(self) -> Decimal:
        return self.check.reading - self.check.mass

    @property
    def passed(self) -> bool:
        return abs(self.error) <= self.tolerance

    @property
    def shown_tolerance(self) -> Decimal:
        """A formula gives many digits. Three will do, unless they would contradict the outcome."""
        shown = significant(self.tolerance, 3)
        misleads = (abs(self.error) <= shown) != self.passed
        return self.tolerance if misleads else plain(shown)

    @property
    def weights_suitable(self) -> bool:
        """Weights are suitable while twice their u is at most a third of the tolerance."""
        return 6 * self.check.u <= self.tolerance


def judge_check(check: Check, balance: Balance) -> CheckResult:
    return CheckResult(check, balance.tolerance(check.mass))
