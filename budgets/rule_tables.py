"""A rule set's tables, made ready for `rules/text.html`."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.models import Department
from budgets.charts.acceptance import Figure, figures_of
from metrology.law import descriptions
from metrology.law.rule_set import RuleSet
from metrology.law.tables import PlanRow, PlanTable, Sourced
from metrology.messages import Message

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


@dataclass(frozen=True)
class Table:
    heading: Message
    procedure: Message
    source: Source | None
    rows: list[Row]
    figures: list[Figure]

    @property
    def double(self) -> bool:
        return any(len(row.plan.samples) > 1 for row in self.rows)

    @property
    def mean_of_both(self) -> bool:
        return any(row.plan.mean and row.plan.mean.factor_of_both is not None for row in self.rows)


def text_context(rules: RuleSet, department: Department) -> dict[str, Any]:
    tolerances, tare = rules.tolerances, rules.tare
    edges = [tolerances.smallest, *(row.up_to for row in tolerances.rows)]
    parts = ("tolerances", "double_limit", "uncertainty", "batch", "tare", "e_mark")
    return {
        "rules": rules,
        "origin": rules.wording(rules.source),
        "version": rules.wording(rules.version),
        "dated": rules.valid_from != date.min,
        "sources": {part: _source(rules, getattr(rules, part)) for part in parts},
        "tolerances": list(zip(edges, tolerances.rows, strict=False)),
        "rounded_by_row": any(row.round_up_to for row in tolerances.rows),
        "tare_percent": 100 * ((tare and tare.share_of_tne) or department.tare_limit),
        "light_tare_percent": 100 * ((tare and tare.share_of_nominal) or 0),
        "tables": [_table(rules, table, department) for table in rules.tests],
        "yardsticks": descriptions.yardsticks(),
    }


def _table(rules: RuleSet, table: PlanTable, department: Department) -> Table:
    def row(plan: PlanRow) -> Row:
        own = plan.defective_share
        share = department.small_batch_share if own is None else own
        return Row(descriptions.batches_of(plan), plan, 100 * share)

    return Table(
        heading=descriptions.heading_of(table),
        procedure=descriptions.procedure_of(table),
        source=_source(rules, table, table.mean_clause),
        rows=[row(plan) for plan in table.plans],
        figures=list(figures_of(table)),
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
