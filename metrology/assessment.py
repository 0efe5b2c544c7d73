"""From a record's readings to its criteria and its verdict."""

from dataclasses import dataclass, replace

from metrology import measurement
from metrology.balance_checks import CheckResult, judge_check
from metrology.findings import Finding
from metrology.law.criteria import CRITERIA, Case, Criterion, uncertainty
from metrology.law.procedures import PROCEDURES, Judgement
from metrology.law.sample_findings import progress_findings, sample_remarks
from metrology.law.screening import screen
from metrology.law.terms import Terms
from metrology.record.base import Record
from metrology.series import Series
from metrology.tare import AverageTare
from metrology.uncertainty.budget import Budget, budget_of, places_for
from metrology.verdicts import Verdict


@dataclass(frozen=True)
class Judged:
    """The law judges the packs' quantities, whatever is known of their measurement."""

    test: Judgement
    criteria: list[Criterion]
    verdict: Verdict


@dataclass(frozen=True)
class Assessment:
    record: Record
    terms: Terms
    contents: Series  # each pack's quantity, in the product's unit
    budget: Budget | None
    test: Judgement | None  # None where the record has only a summary of its packs
    criteria: list[Criterion]
    average_tare: AverageTare | None
    checks: list[CheckResult]
    findings: list[Finding]
    verdict: Verdict


def assess(record: Record, terms: Terms) -> Assessment:
    contents, model, average = record.contents(), record.model(), record.average_tare(terms)
    budget = budget_of(model, limit=terms.limits.greatest_uncertainty) if model else None
    judged = None
    if record.sample.readings is not None:
        judged = judge(record, terms, contents, places=places_for(budget))
    fitness = uncertainty(record, terms, budget)
    checks = [judge_check(check, record.balances[check.balance]) for check in record.checks]
    findings = [
        *measurement.stated_findings(record),
        *filter(None, [fitness.finding]),
        *record.findings(terms, average),
        *measurement.minimum_findings(record),
        *(_batch_findings(record, terms, judged) if judged else ()),
        *measurement.check_findings(record, checks),
    ]
    severities = {finding.severity for finding in findings}
    verdict: Verdict = judged.verdict if judged and "pending" not in severities else "incomplete"
    criteria = judged.criteria if judged else []
    if "error" in severities:
        verdict, criteria = "invalid", [replace(each, passed=None) for each in criteria]
    if verdict in ("invalid", "incomplete"):  # such a measurement accuses nobody
        findings = [
            replace(f, severity="warning") if f.severity == "breach" else f for f in findings
        ]
    return Assessment(
        record=record,
        terms=terms,
        contents=contents,
        budget=budget,
        test=judged.test if judged else None,
        criteria=[*criteria, fitness],
        average_tare=average,
        checks=checks,
        findings=findings,
        verdict=verdict,
    )


def judge(record: Record, terms: Terms, contents: Series, *, places: int = 2) -> Judged:
    plan = terms.plan
    if plan is None:
        test = screen(contents, terms.limits)
    else:
        test = PROCEDURES[plan.procedure](contents, terms.limits, plan, record.sample.mean_sample)
    case = Case(record, terms, contents, test, places)
    criteria = [criterion(case) for criterion in CRITERIA]
    return Judged(test, criteria, _verdict(test, criteria))


def _verdict(test: Judgement, criteria: list[Criterion]) -> Verdict:
    if not test.complete:
        return "incomplete"
    if test.stage is None:
        return "follow-up" if any(each.passed is False for each in criteria) else "no-concern"
    met = all(each.passed for each in criteria if each.role == "batch")
    return "accepted" if met else "rejected"


def _batch_findings(record: Record, terms: Terms, judged: Judged) -> list[Finding]:
    mean_first = sorted(judged.criteria, key=lambda criterion: criterion.code != "mean")
    return [
        *progress_findings(record, judged.test),
        *(criterion.finding for criterion in mean_first if criterion.finding),
        *sample_remarks(record, terms.plan, judged.test),
    ]
