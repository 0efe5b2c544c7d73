"""What page one holds. It alone tells the whole result, so it must never run over."""

from dataclasses import dataclass
from typing import NamedTuple

from budgets.report import particulars
from budgets.report.approval import Approval
from budgets.report.particulars import Fact
from metrology.evaluation import Evaluation
from metrology.findings import Finding


class Fit(NamedTuple):
    """What does not fit follows in full on the next page."""

    letters: int  # of one fact
    findings: int
    chart: int  # its height in pixels; with none it stands beside the readings


# Tried in turn, until page one fits.
FITS = (
    Fit(letters=160, findings=8, chart=220),
    Fit(letters=100, findings=6, chart=170),
    Fit(letters=100, findings=6, chart=0),
    Fit(letters=44, findings=2, chart=0),
)
LONGEST_FINDING = 400  # letters; only a balance's name can make one longer


@dataclass(frozen=True)
class FirstPage:
    fit: Fit
    columns: list[list[Fact]]
    shortened: list[Fact]  # in full
    warning: Finding | None  # it stands right below the verdict
    findings: list[Finding]
    further_findings: list[Finding]


def first_page(evaluation: Evaluation, approval: Approval | None, fit: Fit) -> FirstPage:
    record = evaluation.record
    columns = [particulars.goods(evaluation), particulars.occasion(record, approval)]
    columns = [facts for facts in columns if facts]
    every_fact = [*particulars.issuer(record), *(fact for facts in columns for fact in facts)]
    warning = evaluation.finding("newer-edition-differs") or evaluation.finding(
        "buoyancy-changes-verdict"
    )
    if warning and len(str(warning.message)) > LONGEST_FINDING:
        warning = None
    others = [finding for finding in evaluation.findings if finding is not warning]
    shown = [f for f in others if len(str(f.message)) <= LONGEST_FINDING][: fit.findings]
    return FirstPage(
        fit=fit,
        columns=columns,
        shortened=[fact for fact in every_fact if len(fact.text) > fit.letters],
        warning=warning,
        findings=shown,
        further_findings=[finding for finding in others if finding not in shown],
    )
