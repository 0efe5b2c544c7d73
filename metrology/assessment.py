"""From readings to a verdict, under one way of turning grams into the product's unit."""

from dataclasses import dataclass
from fractions import Fraction

from metrology import measurement
from metrology.balance_checks import CheckResult, judge_check
from metrology.findings import Finding
from metrology.law.batch_findings import batch_findings
from metrology.law.reference_test import Judgement, Verdict, reference_test
from metrology.law.screening import screen
from metrology.record import Record
from metrology.series import Series
from metrology.tare import AverageTare, average_tare
from metrology.uncertainty.budget import Budget, budget_of, places_for
from metrology.uncertainty.density import volume_of
from metrology.uncertainty.model import exact_density, model_of


@dataclass(frozen=True)
class Assessment:
    record: Record
    contents: Series  # each pack's quantity, in the product's unit
    budget: Budget | None
    test: Judgement | None  # None where the record has only a summary of its packs
    average_tare: AverageTare | None
    checks: list[CheckResult]
    findings: list[Finding]
    verdict: Verdict


def assess(record: Record) -> Assessment:
    factor = per_gram(record)
    contents = record.volume.series if record.volume else Series.of(())
    if factor and record.gross:
        contents = record.net_masses.times(factor)
    model = model_of(record)
    budget = budget_of(model, limit=record.limits.greatest_uncertainty) if model else None
    test = None if record.sample.readings is None else judge(record, contents)
    average = average_tare(record, factor)
    checks = [judge_check(check, record.balances[check.balance]) for check in record.checks]
    findings = [
        *measurement.stated_findings(record),
        *measurement.uncertainty_findings(record, budget),
        *measurement.tare_findings(record, average),
        *measurement.liquid_findings(record),
        *measurement.minimum_findings(record),
        *(batch_findings(record, test, places=places_for(budget)) if test else ()),
        *measurement.check_findings(record, checks),
    ]
    severities = {finding.severity for finding in findings}
    verdict: Verdict = test.verdict if test and "pending" not in severities else "incomplete"
    if "error" in severities:
        verdict = "invalid"
    if verdict in ("invalid", "incomplete"):  # such a measurement accuses nobody
        findings = [
            Finding(f.code, "warning", f.message) if f.severity == "breach" else f for f in findings
        ]
    return Assessment(record, contents, budget, test, average, checks, findings, verdict)


def judge(record: Record, contents: Series) -> Judgement:
    if record.plan is None:
        return screen(contents, record.limits)
    return reference_test(contents, record.limits, record.plan, record.sample.mean_sample)


def per_gram(record: Record) -> Fraction | None:
    """The product's unit for each gram on the balance; None until there is a density."""
    if record.density is None:
        return Fraction(1)
    density = exact_density(record.density)
    return volume_of(Fraction(1), density, buoyancy=record.density.buoyancy) if density else None
