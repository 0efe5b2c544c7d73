"""An evaluation for a terminal."""

from collections.abc import Iterator

from budgets.tables import criterion_rows, degrees
from metrology.evaluation import Evaluation
from metrology.messages import quoted
from metrology.rounding import plain
from metrology.uncertainty.budget import Budget
from metrology.verdicts import VERDICT_NAMES


def describe(evaluation: Evaluation) -> Iterator[str]:
    record = evaluation.record
    unit = record.product.unit
    goods = f"{evaluation.limits.nominal:f} {unit}, TNE {evaluation.limits.tne} {unit}"
    if record.product.legal_kind != "fixed":
        goods = str(record.labelled)
    law = f"{evaluation.law.name}, edition {evaluation.edition}"
    yield f"{quoted(record.product.name)}, {goods}, {law}"
    yield f"{VERDICT_NAMES[evaluation.verdict]}. {evaluation.sentence}"
    for criterion, outcome in criterion_rows(evaluation):
        if criterion.role != "measurement":  # the budget ends with that one
            yield f"{criterion.in_words} {outcome.name} ({criterion.clause})"
    if evaluation.budget:
        yield ""
        yield from _budget(evaluation.budget, unit)
    yield ""
    for finding in evaluation.findings:
        yield f"{finding.severity}: {finding.message}"
    for reading in evaluation.law.readings:
        yield f"reading: {reading}"


def _budget(budget: Budget, unit: str) -> Iterator[str]:
    row = "{:<48} {:>14} {:<12} {:>10} {:>11} {!s:>4} {:>7}  {}".format
    yield row("Source", "Value", "Distribution", "u", "Sensitivity", "dof", "Share", "Eq.")
    for contribution in budget.contributions:
        line = contribution.line
        yield row(
            f"{line.input.part}: {line.source}",
            f"{line.value:.4g} {line.input.unit}",
            line.distribution,
            f"{line.u:.4g}",
            f"{contribution.sensitivity:.5g}",
            degrees(line.dof),
            f"{100 * contribution.share:.1f} %",
            line.equation and f"({line.equation})",
        )
    yield (
        f"u_c = {budget.u_c:.6g} {unit}, degrees of freedom = {degrees(budget.dof)}, "
        f"k = {budget.k}, U = {budget.U_reported:f} {unit}: {'within' if budget.fit else 'above'} "
        f"TNE/5 = {plain(budget.limit):f} {unit}"
    )
