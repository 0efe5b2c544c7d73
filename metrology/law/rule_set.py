"""What a country's rules consist of, and how a batch finds its limits and its plan in them."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from metrology.law.sampling import Plan, whole_batch
from metrology.law.tolerance import SMALLEST_NOMINAL, Limits, Tolerance
from metrology.messages import BadInput, Message

Test = Literal["non-destructive", "destructive", "screening"]

LARGEST_BATCH = 10_000  # except at the end of the packing line (76/211/EEC, Annex II, 2.1.2)


@dataclass(frozen=True)
class TareRule:
    """Average tare is allowed while either share holds."""

    share_of_tne: str | None = None  # for s; None leaves it to the department
    share_of_nominal: str | None = None  # for the mean
    advised_count: int = 10
    advised_count_at_line: int = 10


@dataclass(frozen=True)
class RuleSet:
    key: str
    name: Message
    source: Message
    text_date: Message
    tolerances: tuple[Tolerance, ...]
    non_destructive: tuple[Plan, ...]
    destructive: tuple[Plan, ...]
    single: tuple[Plan, ...] = ()  # an option beside a double plan
    destructive_e_marked: tuple[Plan, ...] = ()  # wins over `destructive` where it has a row
    smallest_batch: int = 1
    small_batch_share: str | None = None  # None leaves it to the department
    tare: TareRule = TareRule()
    twice_tne_rounded_alone: bool = False
    twice_tne_binds_unmarked: bool = False

    def limits(self, nominal: Decimal) -> Limits:
        largest = self.tolerances[-1].up_to
        if not SMALLEST_NOMINAL <= nominal <= largest:
            raise BadInput(
                "These rules cover nominal quantities from %(low)s to %(high)s g or ml, "
                "not %(nominal)s.",
                low=SMALLEST_NOMINAL,
                high=largest,
                nominal=nominal,
            )
        row = next(row for row in self.tolerances if nominal <= row.up_to)
        tne = row.error(nominal)
        twice = row.error(nominal, times=2) if self.twice_tne_rounded_alone else 2 * tne
        return Limits(nominal, tne, twice)

    def plan(
        self,
        *,
        size: int,
        test: Test,
        single: bool = False,
        e_mark: bool = True,
        end_of_line: bool = False,
        department_share: Decimal = Decimal("0.025"),
    ) -> Plan | None:
        """The row that applies; none for a screening."""
        if test == "screening":
            return None
        self._check_batch(size=size, single=single, end_of_line=end_of_line)
        if test == "destructive":
            marked = _row(self.destructive_e_marked, size) if e_mark else None
            if plan := marked or _row(self.destructive, size):
                return plan
            raise BadInput(
                "These rules allow no destructive test on fewer than %(size)s packs.",
                size=self.destructive[0].from_size,
            )
        table = self.single if single and self.single else self.non_destructive
        share = Decimal(self.small_batch_share or department_share)
        return _row(table, size) or whole_batch(
            size, share, departments_rule=self.small_batch_share is None
        )

    def _check_batch(self, *, size: int, single: bool, end_of_line: bool) -> None:
        if size < self.smallest_batch:
            raise BadInput(
                "These rules have no reference test for fewer than %(size)s packs. "
                "Choose a screening.",
                size=self.smallest_batch,
            )
        if size > LARGEST_BATCH and not end_of_line:
            raise BadInput(
                "A batch has at most %(size)s packs, except at the end of the packing line.",
                size=LARGEST_BATCH,
            )
        if single and not self.single and any(plan.second for plan in self.non_destructive):
            raise BadInput("These rules offer no single sampling plan.")


def _row(table: tuple[Plan, ...], size: int) -> Plan | None:
    return next((plan for plan in reversed(table) if size >= plan.from_size), None)
