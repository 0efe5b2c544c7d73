"""The curves that a table of errors allows, the choice among them, and its reasons."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from metrology.instruments.calibration.curves import Curve, Interpolation, Lagrange, LeastSquares
from metrology.instruments.calibration.model_names import MODELS
from metrology.instruments.calibration.table import ErrorTable
from metrology.messages import BadInput, Message, quoted
from metrology.rounding import significant, to_places

POWERS = {"through-zero": [1]} | {f"degree-{n}": list(range(n + 1)) for n in range(1, 5)}
MAX_LAGRANGE_POINTS = 15
SAMPLES_BETWEEN_LOADS = 65


@dataclass(frozen=True)
class Candidate:
    model: str
    curve: Curve | None  # None if the table cannot carry this model
    usable: bool
    reason: Message

    @property
    def label(self) -> Message:
        return MODELS[self.model]

    @property
    def fit(self) -> LeastSquares | None:
        """Only a least-squares model has a fit, which holds its coefficients, χ² and ν."""
        return self.curve if isinstance(self.curve, LeastSquares) else None

    @property
    def verdict(self) -> Message:
        return Message("%(model)s: %(reason)s", model=self.label, reason=self.reason)


def candidates(table: ErrorTable) -> tuple[Candidate, ...]:
    """Every model is offered, in the order of MODELS. Interpolation is always usable."""
    exact = Message("passes through every point, so there is nothing to test.")
    lagrange = Candidate("lagrange", Lagrange(table.points), True, exact)
    if len(table.points) > MAX_LAGRANGE_POINTS:
        wild = Message("swings too far through more than %(n)s points.", n=MAX_LAGRANGE_POINTS)
        lagrange = Candidate("lagrange", None, False, wild)
    return (
        *(_fitted(table, model) for model in POWERS),
        Candidate("interpolation", Interpolation(table.points), True, exact),
        lagrange,
    )


def _fitted(table: ErrorTable, model: str) -> Candidate:
    needed = 2 * len(POWERS[model])
    if len(table.points) < needed:
        return Candidate(model, None, False, Message("needs at least %(n)s points.", n=needed))
    try:
        fit = LeastSquares(table.points, POWERS[model])
    except np.linalg.LinAlgError:
        reason = Message("the loads are too close together or too unequal in U to determine it.")
        return Candidate(model, None, False, reason)
    test = Message(
        "χ² = %(chi2)s, limit %(limit)s for ν = %(dof)s",
        chi2=to_places(fit.chi2, 2),
        limit=to_places(fit.chi2_limit, 2),
        dof=fit.dof,
    )
    if fit.chi2 <= fit.chi2_limit:
        return Candidate(model, fit, True, Message("agrees with the table (%(test)s).", test=test))
    return Candidate(model, fit, False, Message("contradicts the table (%(test)s).", test=test))


def choose(offered: tuple[Candidate, ...], model: str | None) -> tuple[Candidate, list[Message]]:
    """The named model is chosen, or else the first usable one. The reasons follow in order."""
    automatic = next(candidate for candidate in offered if candidate.usable)
    if model in (None, automatic.model):
        reasons = [candidate.verdict for candidate in offered[: offered.index(automatic) + 1]]
        if automatic.fit:
            return automatic, [*reasons, Message("The simplest model that agrees is used.")]
        return automatic, [*reasons, Message("No fit agrees, so the points are interpolated.")]
    chosen = next((candidate for candidate in offered if candidate.model == model), None)
    if chosen is None:
        raise BadInput(
            "There is no model %(model)s. Choose one of: %(models)s.",
            code="unknown-model",
            model=quoted(model),
            models=", ".join(MODELS),
        )
    if not chosen.usable:
        raise BadInput(
            "This model cannot be used. %(verdict)s", code="model-unusable", verdict=chosen.verdict
        )
    instead = Message(
        "It was chosen in place of the automatic choice (%(model)s).", model=automatic.label
    )
    return chosen, [chosen.verdict, instead]


def swings(table: ErrorTable, curve: Curve) -> list[Message]:
    """A warning is given wherever the curve leaves the band of two neighbouring points ± U."""
    warnings = []
    for left, right in pairwise(table.points):
        lowest = float(min(left.error - left.U, right.error - right.U))
        highest = float(max(left.error + left.U, right.error + right.U))
        errors = curve.error(
            np.linspace(float(left.load), float(right.load), SAMPLES_BETWEEN_LOADS)
        )
        beyond = max(lowest - errors.min(), errors.max() - highest)
        if beyond > 0:
            warnings.append(
                Message(
                    "Between %(left)s g and %(right)s g the curve leaves the neighbouring points"
                    " by %(beyond)s g more than their uncertainty.",
                    left=left.load,
                    right=right.load,
                    beyond=significant(beyond, 2),
                )
            )
    return warnings
