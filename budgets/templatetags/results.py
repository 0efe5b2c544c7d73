"""The pieces of a result, for the pages and the report. `static/css/result.css` styles them."""

from typing import TYPE_CHECKING, Any

from django import template
from django.utils.safestring import SafeString

from budgets import charts, tables
from metrology.evaluation import Evaluation, PackState
from metrology.findings import Finding
from metrology.messages import Message
from metrology.rounding import plain, significant, to_places
from metrology.uncertainty.budget import COVERAGE
from metrology.verdicts import VERDICT_NAMES

if TYPE_CHECKING:
    from metrology.uncertainty.monte_carlo import MonteCarlo

register = template.Library()
Context = dict[str, Any]

VERDICT_TONES = {
    "accepted": "good",
    "no-concern": "good",
    "lawful": "good",
    "rejected": "bad",
    "unlawful": "bad",
    "inconclusive": "open",
    "follow-up": "caution",
    "invalid": "caution",
    "incomplete": "open",
}
SEVERITY_LABELS = {
    "error": tables.Outcome("bad", Message("Obstacle")),
    "breach": tables.Outcome("bad", Message("Breach")),
    "pending": tables.Outcome("open", Message("To do")),
    "warning": tables.Outcome("caution", Message("Warning")),
    "info": tables.Outcome("note", Message("Note")),
}
COVERAGE_PERCENT = to_places(100 * COVERAGE, 2)


@register.inclusion_tag("budgets/verdict.html")
def verdict(evaluation: Evaluation, doubts: object = None) -> Context:
    """Green says that nothing is wrong, so a breach, a caution or a doubt takes it away."""
    tone = VERDICT_TONES[evaluation.verdict]
    flawed = any(
        each.severity == "breach" or each.code == "caution" for each in evaluation.findings
    )
    unmet = any(each.passed is False for each in evaluation.criteria)
    if tone == "good" and (flawed or unmet or doubts):
        tone = "caution"
    return {
        "tone": tone,
        "name": VERDICT_NAMES[evaluation.verdict],
        "evaluation": evaluation,
    }


@register.inclusion_tag("budgets/findings.html")
def findings(evaluation: Evaluation, only: list[Finding] | None = None) -> Context:
    shown = evaluation.findings if only is None else only
    return {"findings": [(SEVERITY_LABELS[finding.severity], finding) for finding in shown]}


@register.inclusion_tag("budgets/test_table.html")
def test_table(evaluation: Evaluation) -> Context:
    return {
        "plan": evaluation.law.plan,
        "rows": tables.criterion_rows(evaluation),
    }


@register.simple_tag
def pack_chart(evaluation: Evaluation, height: int = charts.packs.HEIGHT) -> SafeString:
    return charts.pack_chart(evaluation, height=height)


@register.inclusion_tag("budgets/budget_table.html")
def budget_table(evaluation: Evaluation) -> Context:
    budget = evaluation.budget
    if budget is None:
        return {"budget": None}
    return {
        "budget": budget,
        "groups": list(tables.budget_groups(budget)),
        "unit": evaluation.record.product.unit,
        "u_c": significant(budget.u_c, 4),
        "dof": tables.degrees(budget.dof),
        "limit": plain(budget.limit),
        "outcome": tables.MET if budget.fit else tables.NOT_MET,
    }


@register.inclusion_tag("budgets/pack_table.html")
def pack_table(evaluation: Evaluation) -> Context:
    return {
        "record": evaluation.record,
        "own_tares": evaluation.record.own_tares is not None,
        "rows": list(tables.pack_rows(evaluation)),
    }


@register.filter
def state_name(state: PackState) -> Message:
    return tables.STATES[state]


@register.inclusion_tag("budgets/monte_carlo.html")
def monte_carlo(check: "MonteCarlo | None", unit: str) -> Context:
    if check is None:
        return {"check": None}
    U = check.budget.U
    places = max(0, -int(significant(U, 3).as_tuple().exponent))
    intervals = [
        (Message("Monte Carlo"), (check.low, check.high, check.half_width)),
        (Message("Budget (GUM)"), (-U, U, U)),
    ]
    return {
        "check": check,
        "unit": unit,
        "coverage": COVERAGE_PERCENT,
        "conclusion": check.conclusion(unit),
        "histogram": charts.histogram(check, unit),
        "intervals": [(name, [to_places(x, places) for x in xs]) for name, xs in intervals],
    }
