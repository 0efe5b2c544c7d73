"""An evaluation as JSON. `docs/reference/record.md` describes its fields, which are public."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from metrology.evaluation import Evaluation
from metrology.law.criteria import Criterion
from metrology.law.procedures import Judgement
from metrology.uncertainty.budget import Budget, Contribution

if TYPE_CHECKING:
    from metrology.uncertainty.monte_carlo import MonteCarlo


def result_of(evaluation: Evaluation, check: "MonteCarlo | None" = None) -> dict[str, Any]:
    result = {
        "edition": evaluation.edition,
        "tne": float(evaluation.limits.tne),
        "budget": evaluation.budget and _budget(evaluation.budget),
        "test": evaluation.test and _test(evaluation.test),
        "verdict": evaluation.verdict,
        "criteria": [_criterion(criterion) for criterion in evaluation.criteria],
        "findings": [
            {"code": f.code, "severity": f.severity, "message": str(f.message)}
            for f in evaluation.findings
        ],
        "readings_of_law": [str(reading) for reading in evaluation.law.readings],
        "near_limit": evaluation.near_limit,
        "firmness": evaluation.firmness and asdict(evaluation.firmness),
        "buoyancy": evaluation.buoyancy and asdict(evaluation.buoyancy),
    }
    if check:
        fields = ("half_width", "draws", "seed", "agrees")
        result["monte_carlo"] = {name: getattr(check, name) for name in fields}
    return result


def _criterion(criterion: Criterion) -> dict[str, Any]:
    figures = {name: getattr(criterion, name) for name in ("code", "found", "limit", "passed")}
    return figures | {"clause": str(criterion.clause)}


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def _budget(budget: Budget) -> dict[str, Any]:
    return {
        "u_tare": budget.u_of("tare"),
        "u_gross": budget.u_of("gross"),
        "u_net": budget.u_of("net"),
        "density": budget.estimate_of("density"),
        "u_density": budget.u_of("density"),
        "u_c": budget.u_c,
        "dof": _finite(budget.dof),
        "k": float(budget.k),
        "U": budget.U,
        "U_reported": f"{budget.U_reported:f}",
        "U_limit": float(budget.limit),
        "fit": budget.fit,
        "lines": [_line(contribution) for contribution in budget.contributions],
    }


def _line(contribution: Contribution) -> dict[str, Any]:
    line = contribution.line
    return {
        "key": line.key,
        "source": str(line.source),
        "value": line.value,
        "unit": line.input.unit,
        "distribution": line.distribution,
        "u": line.u,
        "sensitivity": contribution.sensitivity,
        "dof": _finite(line.dof),
        "share": contribution.share,
        "equation": line.equation or None,
    }


def _test(test: Judgement) -> dict[str, Any]:
    return {
        "defectives": len(test.defective),
        "below_twice_tne": len(test.below_twice),
        "short": test.below_twice,
        "outliers": test.outliers,
        "mean": test.mean,
        "s": test.s,
        "mean_limit" if test.stage else "screening_limit": test.mean_limit,
        "more_needed": test.more_needed,
    }
