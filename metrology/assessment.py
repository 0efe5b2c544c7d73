"""From a record's readings to its criteria and its verdict."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from metrology import measurement
from metrology.balance_checks import CheckResult, judge_check
from metrology.findings import Finding
from metrology.law.criteria import CRITERIA, Case, Criterion, uncertainty
from metrology.law.procedures import PROCEDURES, Judgement, single_packs, unjudged
from metrology.law.sample_findings import progress_findings, sample_remarks
from metrology.law.scope_findings import drying_findings, scope_findings
from metrology.law.screening import screen
from metrology.law.terms import Terms
from metrology.law.unclear_law import unclear_findings
from metrology.outliers import deciding_finding, outliers_among
from metrology.record.base import Record
from metrology.record.parts import Test
from metrology.series import Series
from metrology.tare import AverageTare
from metrology.uncertainty.budget import Budget, budget_of, places_for
from metrology.verdicts import VERDICT_NAMES, Verdict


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
    judged: Judged | None  # None where the record has only a summary of its packs
    fitness: Criterion | None  # counted goods are not measured
    average_tare: AverageTare | None
    checks: list[CheckResult]
    basic: list[Finding]
    further: list[Finding]  # of the rules that apply after the models of buoyancy are compared

    @property
    def test(self) -> Judgement | None:
        return self.judged.test if self.judged else None

    @property
    def outcome(self) -> Verdict:
        """The outcome is the verdict before the further rules apply."""
        return self._verdict_with(self.basic)

    @cached_property
    def verdict(self) -> Verdict:
        return self._verdict_with(self.basic + self.further)

    @property
    def criteria(self) -> list[Criterion]:
        criteria = self.judged.criteria if self.judged else []
        if self.verdict == "invalid":
            criteria = [replace(each, passed=None) for each in criteria]
        return [*criteria, *filter(None, [self.fitness])]

    @property
    def findings(self) -> list[Finding]:
        """A measurement without a verdict accuses nobody, though a label still may."""
        found = self.basic + self.further
        if self.verdict not in ("invalid", "incomplete") or self.judged is None:
            return found
        measured = [each.finding for each in self.judged.criteria]
        return [replace(f, severity="warning") if f in measured else f for f in found]

    def _verdict_with(self, findings: list[Finding]) -> Verdict:
        severities = {finding.severity for finding in findings}
        if "error" in severities:
            return "invalid"
        return self.judged.verdict if self.judged and "pending" not in severities else "incomplete"


def assess(record: Record, terms: Terms) -> Assessment:
    contents, model, average = record.contents(), record.model(), record.average_tare(terms)
    budget = budget_of(model, limit=terms.limits.greatest_uncertainty) if model else None
    further = list(record.further_findings(terms, average))
    judged = None
    if record.sample.readings is not None:
        judged = judge(record, terms, contents, places=places_for(budget))
        if terms.plan and record.is_measured and record.method.outliers_need_confirming:
            outliers = outliers_among(contents, judged.test.in_mean, terms.limits.tne / 5)
            judged = replace(judged, test=replace(judged.test, outliers=outliers))
            further += _deciding_outliers(record, terms, contents, judged)
    fitness = uncertainty(record, terms, budget) if record.is_measured else None
    checks = [judge_check(check, record.balances[check.balance]) for check in record.checks]
    basic = [
        *measurement.stated_findings(record),
        *filter(None, [fitness.finding if fitness else None]),
        *record.findings(terms, average),
        *measurement.minimum_findings(record),
        *(_batch_findings(record, terms, judged) if judged else ()),
        *scope_findings(record, terms),
        *measurement.check_findings(record, checks),
    ]
    return Assessment(
        record, terms, contents, budget, judged, fitness, average, checks, basic, further
    )


def judge(
    record: Record,
    terms: Terms,
    contents: Series,
    *,
    places: int = 2,
    left_out: Collection[int] = (),
) -> Judged:
    """`left_out` names packs that the mean does without, though they still count as defectives."""
    plan, limits, marks = terms.plan, terms.limits, record.sample.mean_sample
    if terms.not_covered:
        return Judged(unjudged(contents), [], "invalid")
    if plan:
        test = PROCEDURES[plan.procedure](contents, limits, plan, marks, left_out)
    elif record.batch.test == "single-packs":
        test = single_packs(contents, limits)
    else:
        test = screen(contents, limits, record.method.screening)
    case = Case(record, terms, contents, test, places)
    criteria = [criterion for check in CRITERIA if (criterion := check(case))]
    return Judged(test, criteria, _verdict(record.batch.test, test, criteria))


def _verdict(kind: Test, test: Judgement, criteria: list[Criterion]) -> Verdict:
    if not test.complete:
        return "incomplete"
    if kind == "screening":
        if any(each.passed is False for each in criteria):
            return "follow-up"
        return "inconclusive" if test.assured is False else "no-concern"
    met = all(each.passed for each in criteria if each.role == "batch")
    if kind == "single-packs":
        return "lawful" if met else "unlawful"
    return "accepted" if met else "rejected"


def _deciding_outliers(
    record: Record, terms: Terms, contents: Series, judged: Judged
) -> list[Finding]:
    outliers = judged.test.outliers
    if not outliers or judged.test.mean_passed is None:
        return []
    without = judge(record, terms, contents, left_out=outliers).verdict
    if without == judged.verdict:
        return []
    return [deciding_finding(outliers, record.sample.confirmed or (), VERDICT_NAMES[without])]


def remarks_on_the_law(found: Assessment) -> list[Finding]:
    """These findings change no verdict."""
    record, terms, contents = found.record, found.terms, found.contents
    if not (found.test and record.method.names_unclear_law):
        return []

    def verdict_under(other: Terms) -> Verdict:
        return judge(record, other, contents).verdict

    return [
        *unclear_findings(terms, contents, found.test, found.verdict, verdict_under),
        *drying_findings(record, terms, found.findings),
    ]


def _batch_findings(record: Record, terms: Terms, judged: Judged) -> list[Finding]:
    mean_first = sorted(judged.criteria, key=lambda criterion: criterion.code != "mean")
    return [
        *progress_findings(record, judged.test),
        *(criterion.finding for criterion in mean_first if criterion.finding),
        *sample_remarks(record, terms.plan, judged.test),
    ]
