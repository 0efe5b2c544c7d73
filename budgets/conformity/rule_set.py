"""A rule set as a country module states it, and its conversion to and from a rule file's."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from budgets.conformity.tolerance import SMALLEST_NOMINAL, Tolerance
from metrology.law import library, plan_tables, rule_set, tables
from metrology.law.limits import Limits
from metrology.law.sampling import Plan, Stage
from metrology.messages import Message

LARGEST_BATCH = 10_000
_SOURCED: dict[str, Any] = {"clause": "–", "read": "secondary"}  # a module has them in comments


@dataclass(frozen=True)
class TareRule:
    share_of_tne: str | None = None
    share_of_nominal: str | None = None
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
    single: tuple[Plan, ...] = ()
    destructive_e_marked: tuple[Plan, ...] = ()
    smallest_batch: int = 1
    small_batch_share: str | None = None
    tare: TareRule = TareRule()
    twice_tne_rounded_alone: bool = False
    twice_tne_binds_unmarked: bool = False

    def limits(self, nominal: Decimal) -> Limits:
        return self.as_data.limits(nominal)

    def plan(self, **batch: Any) -> Plan | None:
        return self.as_data.ordinary.plan(**batch)

    @cached_property
    def as_data(self) -> rule_set.RuleSet:
        """The tables are taken unchecked, as release 1.0.0 took them."""
        rows = [
            tables.ToleranceRow.model_construct(
                up_to=Decimal(row.up_to), percent=_exact(row.percent), amount=_exact(row.amount)
            )
            for row in self.tolerances
        ]
        return rule_set.RuleSet.model_construct(
            key=self.key,
            name=str(self.name),
            source=str(self.source),
            version=str(self.text_date),
            valid_from=date.min,
            tolerances=tables.Tolerances.model_construct(
                smallest=Decimal(SMALLEST_NOMINAL),
                round_up_to=Decimal("0.1"),
                rows=rows,
                **_SOURCED,
            ),
            double_limit=tables.DoubleLimit(
                binds="every-pack" if self.twice_tne_binds_unmarked else "e-marked",
                rounded_alone=self.twice_tne_rounded_alone,
                **_SOURCED,
            ),
            uncertainty=tables.Sourced(**_SOURCED),
            batch=tables.BatchLimits(
                smallest=self.smallest_batch, largest=LARGEST_BATCH, **_SOURCED
            ),
            tare=tables.TareRule.model_construct(
                share_of_tne=_exact(self.tare.share_of_tne),
                share_of_nominal=_exact(self.tare.share_of_nominal),
                count=self.tare.advised_count,
                count_at_filling_site=self.tare.advised_count_at_line,
                **_SOURCED,
            ),
            e_mark=library.rule_set("eu-76-211").e_mark,
            tests=list(self._tests()),
        )

    def _tests(self) -> Iterator[plan_tables.PlanTable]:
        for plans, option in ((self.non_destructive, None), (self.single, "single")):
            largest = plans[0].from_size - 1 if plans else tables.MAX_PACKS
            if largest and (plans or not option):
                share = _exact(self.small_batch_share)
                row = plan_tables.PlanRow.model_construct(batch=[1, largest], defective_share=share)
                yield _table([row], kind="non-destructive", option=option, procedure="whole-batch")
            if plans:
                yield _table(_rows(plans), kind="non-destructive", option=option)
        for plans, e_mark in ((self.destructive, None), (self.destructive_e_marked, True)):
            if plans:
                yield _table(_rows(plans), kind="destructive", e_mark=e_mark)


def released(key: str) -> RuleSet:
    """A rule set of edition 1 is given in a module's form, for other modules to build on."""
    rules = library.rule_set(key, edition=1)
    [whole] = (table.plans[0] for table in rules.tests if table.procedure == "whole-batch")
    tare = rules.tare

    def plans(
        kind: str, *, option: str | None = None, e_mark: bool | None = None
    ) -> tuple[Plan, ...]:
        return tuple(
            _plan(row)
            for table in rules.tests
            if (table.kind, table.option, table.e_mark) == (kind, option, e_mark)
            for row in table.plans
            if row.mean
        )

    return RuleSet(
        key=key,
        name=rules.wording(rules.name),
        source=rules.wording(rules.source),
        text_date=rules.wording(rules.version),
        tolerances=tuple(
            Tolerance(int(row.end), _text(row.percent), _text(row.amount))
            for row in rules.tolerances.rows
        ),
        non_destructive=plans("non-destructive"),
        destructive=plans("destructive"),
        single=plans("non-destructive", option="single"),
        destructive_e_marked=plans("destructive", e_mark=True),
        smallest_batch=whole.batch[0],
        small_batch_share=_text(whole.defective_share),
        tare=TareRule(
            _text(tare.share_of_tne),
            _text(tare.share_of_nominal),
            tare.count,
            tare.count_at_filling_site,
        )
        if tare
        else TareRule(),
        twice_tne_rounded_alone=rules.double_limit.rounded_alone,
        twice_tne_binds_unmarked=rules.double_limit.binds == "every-pack",
    )


def _table(rows: list[plan_tables.PlanRow], **fields: Any) -> plan_tables.PlanTable:
    fields.setdefault("procedure", "mean-of-first-sample")
    return plan_tables.PlanTable.model_construct(plans=rows, **_SOURCED, **fields)


def _rows(plans: tuple[Plan, ...]) -> list[plan_tables.PlanRow]:
    ends = [*([plan.from_size - 1] for plan in plans[1:]), []]
    return [
        plan_tables.PlanRow.model_construct(
            batch=[plan.from_size, *end],
            samples=[
                plan_tables.SampleSize.model_construct(**vars(stage))
                for stage in (plan.first, plan.second)
                if stage
            ],
            mean=plan_tables.MeanCheck.model_construct(
                factor=plan.mean_factor, n=plan.mean_n or None
            ),
        )
        for plan, end in zip(plans, ends, strict=True)
    ]


def _plan(row: plan_tables.PlanRow) -> Plan:
    assert row.mean
    first, second, *_ = [*(Stage(**dict(sample)) for sample in row.samples), None]
    assert first
    return Plan(row.batch[0], first, second, row.mean.n or 0, f"{row.mean.factor:f}")


def _exact(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(str(text))


def _text(number: Decimal | None) -> str | None:
    return None if number is None else f"{number:f}"
