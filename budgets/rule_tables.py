"""A rule set's tables, made ready for `rules/text.html`."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.models import Department
from budgets.charts.acceptance import Figure, figures_of
from metrology.law import descriptions
from metrology.law import goods_descriptions as words
from metrology.law.checklist import WORDING
from metrology.law.chosen_samples import ChosenSamples
from metrology.law.plan_tables import PlanRow, PlanTable
from metrology.law.rule_set import RuleSet
from metrology.law.special_goods import SpecialGoods
from metrology.law.tables import Sourced, Tolerances
from metrology.messages import Message, joined

NO_CLAUSE = "–"  # a country module has its clauses in comments


@dataclass(frozen=True)
class Source:
    clause: Message
    secondary: bool
    reading: Message | None
    mean_clause: Message | None


@dataclass(frozen=True)
class Row:
    batches: Message
    plan: PlanRow
    defective_percent: Decimal  # of a whole batch
    least: Message | None  # of a chosen sample


@dataclass(frozen=True)
class Table:
    heading: Message
    procedure: Message
    source: Source | None
    rows: list[Row]
    figures: list[Figure]
    chosen: ChosenSamples | None
    place: str

    @property
    def has_samples(self) -> bool:
        return bool(self.rows[0].plan.samples)

    @property
    def double(self) -> bool:
        return any(len(row.plan.samples) > 1 for row in self.rows)

    @property
    def mean_of_both(self) -> bool:
        return any(row.plan.mean and row.plan.mean.factor_of_both is not None for row in self.rows)


@dataclass(frozen=True)
class Goods:
    heading: Message
    source: Source | None
    sentences: list[Message]
    tolerances: dict[str, Any] | None
    tables: list[Table]


def text_context(rules: RuleSet, department: Department) -> dict[str, Any]:
    tare, covered = rules.tare, [each for each in rules.goods or () if each.covered]
    parts = ("double_limit", "uncertainty", "batch", "tare", "e_mark", "drying")
    return {
        "rules": rules,
        "checklist": [
            (WORDING[each.item], each.heights_in_words, _source(rules, each))
            for each in (rules.checklist.items if rules.checklist else ())
        ],
        "origin": rules.wording(rules.source),
        "version": rules.wording(rules.version),
        "dated": rules.valid_from != date.min,
        "sources": {part: _source(rules, getattr(rules, part)) for part in parts},
        "tolerances": _tolerances(rules, rules.tolerances),
        "absolute_limit": words.absolute_limit_in_words(rules.double_limit),
        "drying": rules.drying and rules.wording(rules.drying.caution),
        "exempt": rules.exempt and rules.wording(rules.exempt),
        "lacking": list(words.goods_lacking(rules)),
        "goods": [_goods(rules, each, department, n) for n, each in enumerate(covered, start=1)],
        "tare_percent": 100 * ((tare and tare.share_of_tne) or department.tare_limit),
        "light_tare_percent": 100 * ((tare and tare.share_of_nominal) or 0),
        "tables": [_table(rules, table, department) for table in rules.tests],
        "yardsticks": descriptions.yardsticks(),
    }


def _tolerances(rules: RuleSet, table: Tolerances, *, counted: bool = False) -> dict[str, Any]:
    starts = [table.smallest, *(row.end for row in table.rows)]
    return {
        "source": _source(rules, table),
        "rows": [
            (words.quantities_of(start, row), row)
            for start, row in zip(starts, table.rows, strict=False)
        ],
        "counted": counted,
        "step": table.round_up_to,
        "rounded_by_row": counted or any(row.round_up_to for row in table.rows),
        "has_borders": any(row.up_to for row in table.rows[:-1]),
        "has_percentages": any(row.percent for row in table.rows),
    }


def _goods(rules: RuleSet, goods: SpecialGoods, department: Department, number: int) -> Goods:
    heading, own = words.heading_of_goods(rules, goods), goods.tolerances
    tables = [_table(rules, table, department) for table in goods.tests]
    return Goods(
        heading=heading,
        source=_source(rules, goods),
        sentences=list(words.sentences_on(rules, goods)),
        tolerances=_tolerances(rules, own, counted=goods.kind == "pieces") if own else None,
        tables=[
            replace(table, heading=joined([heading, table.heading], ": "), place=f"{number}-{n}")
            for n, table in enumerate(tables, start=1)
        ],
    )


def _table(rules: RuleSet, table: PlanTable, department: Department) -> Table:
    def row(plan: PlanRow) -> Row:
        own = plan.defective_share
        share = department.small_batch_share if own is None else own
        return Row(descriptions.batches_of(plan), plan, 100 * share, descriptions.least_of(plan))

    return Table(
        heading=descriptions.heading_of(table),
        procedure=descriptions.procedure_of(table),
        source=_source(rules, table, table.mean_clause),
        rows=[row(plan) for plan in table.plans],
        figures=list(figures_of(table)),
        chosen=table.chosen,
        place="",
    )


def _source(rules: RuleSet, table: Sourced | None, mean_clause: str | None = None) -> Source | None:
    if table is None or (table.clause == NO_CLAUSE and not table.reading):
        return None
    return Source(
        clause=rules.wording(table.clause),
        secondary=table.read == "secondary",
        reading=rules.wording(table.reading) if table.reading else None,
        mean_clause=rules.wording(mean_clause) if mean_clause else None,
    )
