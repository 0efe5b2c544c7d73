"""Checks of a balance with test weights, on site."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from metrology.instruments.balances import Balance
from metrology.messages import Message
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


def missing_checks(balances: Iterable[str], results: list[CheckResult]) -> list[tuple[str, str]]:
    """Each balance comes with the moments at which no check with suitable weights was made."""
    done = {(r.check.balance, r.check.moment) for r in results if r.weights_suitable}
    wanted = ((key, moment) for key in dict.fromkeys(balances) for moment in ("before", "after"))
    return [each for each in wanted if each not in done]


def check_asked_for(balance: str, moment: str) -> Message:
    if moment == "before":
        return Message("Check balance %(balance)s with test weights first.", balance=balance)
    return Message("Check balance %(balance)s again after the last reading.", balance=balance)
