"""The part of a rule set that holds for one product: its limits, and the plans for its batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING

from metrology.law.limits import Limits
from metrology.law.plan_tables import PlanRow, PlanTable
from metrology.law.sampling import Plan
from metrology.law.special_goods import GoodsKind, SpecialGoods
from metrology.law.tables import DoubleLimit, Tolerances
from metrology.messages import BadInput, Message, joined, quoted
from metrology.record.parts import WITHOUT_BATCH, Test

if TYPE_CHECKING:
    from metrology.law.rule_set import RuleSet

_ANY_LABEL = Decimal(10_000)  # until a label is known; it leaves every tare allowed


@dataclass(frozen=True)
class Regime:
    rules: "RuleSet"
    kind: GoodsKind = "fixed"
    special: SpecialGoods | None = None

    @classmethod
    def of(
        cls, rules: "RuleSet", kind: GoodsKind, category: str | None, nominal: Decimal | None
    ) -> "Regime":
        if category and category not in rules.categories:
            raise BadInput(
                "These rules have no category %(category)s. They have: %(known)s.",
                code="unknown-category",
                category=quoted(category),
                known=", ".join(rules.categories) or "–",
            )
        fitting = (each for each in rules.goods or () if each.fits(kind, category, nominal))
        return cls(rules, kind, next(fitting, None))

    @property
    def is_left_out(self) -> bool:
        """Such goods are measured and reported, but get neither a verdict nor advice."""
        return not self.special.covered if self.special else self.kind == "pieces"

    @property
    def has_legal_tests(self) -> bool:
        return not self.is_left_out and (self.special is not None or self.kind == "fixed")

    @property
    def condition(self) -> Message | None:
        """The inspector must confirm this of the goods."""
        text = self.special and self.special.condition
        return self.rules.wording(text) if text else None

    @property
    def tolerances(self) -> Tolerances | None:
        """Without a table of their own, counted goods may not be short at all."""
        own = self.special.tolerances if self.special else None
        return own or (None if self.kind == "pieces" else self.rules.tolerances)

    @cached_property
    def absolute_limit(self) -> DoubleLimit:
        special, usual = self.special, self.rules.double_limit
        if not self.has_legal_tests:
            return usual.model_copy(
                update={"binds": "none", "rejects_batch": False, "reading": None}
            )
        if special and not special.absolute_limit and self.kind in ("unequal", "pieces"):
            return DoubleLimit(
                clause=special.clause, read=special.read, binds="every-pack", times=1
            )
        return (special and special.absolute_limit) or usual

    @property
    def offers_single_packs(self) -> bool:
        return self.absolute_limit.binds == "every-pack"

    @cached_property
    def tests(self) -> list[PlanTable]:
        if not self.has_legal_tests:
            return []
        if not (special := self.special):
            return self.rules.tests
        return special.tests + [t for t in self.rules.tests if t.kind in special.ordinary_tests]

    def limits(self, nominal: Decimal) -> Limits:
        table, rule = self.tolerances, self.absolute_limit
        if table is None:
            return Limits(nominal, Decimal(0), Decimal(0), times=1)
        self._check_scope(table, nominal)
        tne = table.error(nominal)
        most = table.error(nominal, times=rule.times) if rule.rounded_alone else rule.times * tne
        return Limits(nominal, tne, most, rule.times)

    def limits_of_labels(self, labels: Sequence[Decimal]) -> Limits:
        assert self.tolerances
        meanwhile = self.limits(min(_ANY_LABEL, self.tolerances.largest))
        return Limits.of_labels(list(map(self.limits, labels)), meanwhile=meanwhile)

    def _check_scope(self, table: Tolerances, nominal: Decimal) -> None:
        if self.special and self.special.only and nominal not in self.special.only:
            raise BadInput(
                "These goods may be sold only in these quantities, in g or ml: %(allowed)s.",
                code="nominal-out-of-scope",
                allowed=joined(self.special.only, "; "),
            )
        if table.smallest <= nominal <= table.largest:
            return
        scope = Message(
            "These rules cover nominal quantities from %(low)s to %(high)s g or ml, "
            "not %(nominal)s.",
            low=table.smallest,
            high=table.largest,
            nominal=nominal,
        )
        goods = self.rules.goods or ()
        names = [
            self.rules.wording(each.name)
            for each in goods
            if each.name and each.tolerances and each.fits(self.kind, each.category, nominal)
        ]
        if names and not self.special:
            others = Message("They cover it only for: %(names)s.", names=joined(names, "; "))
            scope = joined([scope, others], " ")
        raise BadInput(scope.template, code="nominal-out-of-scope", **scope.values)

    def plan(
        self,
        *,
        size: int | None,
        test: Test,
        single: bool = False,
        e_mark: bool = True,
        end_of_line: bool = False,
        department_share: Decimal = Decimal("0.025"),
        sample: int | None = None,
    ) -> Plan | None:
        """Screenings and single packs have no plan. A batch that fits no plan is refused."""
        if test in WITHOUT_BATCH or size is None or self.is_left_out:
            return None
        self._check_batch(size=size, single=single, end_of_line=end_of_line)
        for table, row in self._rows(size, test, single=single, e_mark=e_mark):
            opened = test == "destructive"
            plan = table.plan(
                row, size=size, department_share=department_share, sample=sample, opened=opened
            )
            return replace(plan, judges_mean=self.special.judges_mean) if self.special else plan
        tables = self._tables(test, single=single, e_mark=e_mark)
        least = min((row.batch[0] for table in tables for row in table.plans), default=0)
        if test == "destructive" and size < least:
            raise BadInput(
                "These rules allow no destructive test on fewer than %(size)s packs.",
                code="no-plan",
                size=least,
            )
        raise BadInput(
            "These rules have no such test for a batch of %(size)s packs.",
            code="no-plan",
            size=size,
        )

    def offers(self, test: Test, size: int | None, *, e_mark: bool) -> bool:
        """Without a size, the answer is whether any batch has such a test."""
        if self.is_left_out or test == "screening":
            return not self.is_left_out
        if test == "single-packs":
            return self.offers_single_packs
        if size is None:
            return bool(self._tables(test, single=False, e_mark=e_mark))
        is_too_small = self.rules.batch and size < self.rules.batch.smallest
        return not is_too_small and any(self._rows(size, test, single=False, e_mark=e_mark))

    def _tables(self, test: Test, *, single: bool, e_mark: bool) -> list[PlanTable]:
        tables = (
            table
            for table in self.tests
            if table.kind in (None, test)
            and table.e_mark in (None, e_mark)
            and (single or not table.option)
        )
        return sorted(tables, key=lambda table: (not table.option, table.e_mark is None))

    def _rows(
        self, size: int, test: Test, *, single: bool, e_mark: bool
    ) -> Iterator[tuple[PlanTable, PlanRow]]:
        for table in self._tables(test, single=single, e_mark=e_mark):
            for row in table.plans:
                if row.holds(size) and table.has_sample(row, size, opened=test == "destructive"):
                    yield table, row

    def _check_batch(self, *, size: int, single: bool, end_of_line: bool) -> None:
        batch, tests = self.rules.batch, self.rules.tests
        if batch and size < batch.smallest:
            raise BadInput(
                "These rules have no reference test for fewer than %(size)s packs. "
                "Choose a screening.",
                code="no-plan",
                size=batch.smallest,
            )
        if batch and size > (batch.largest or size) and not end_of_line:
            raise BadInput(
                "A batch has at most %(size)s packs, except at the end of the packing line.",
                code="batch-too-large",
                size=batch.largest,
            )
        has_double_plan = any(len(row.samples) > 1 for table in tests for row in table.plans)
        if single and has_double_plan and not any(table.option for table in tests):
            raise BadInput("These rules offer no single sampling plan.", code="no-single-plan")
