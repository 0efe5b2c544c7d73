"""The formula for inspections, derived from a certificate's table of errors."""

from dataclasses import dataclass, replace
from decimal import Decimal

from metrology.instruments.balances import CalibratedBalance
from metrology.instruments.calibration import global_uncertainty, model_choice
from metrology.instruments.calibration.curves import Curve
from metrology.instruments.calibration.global_uncertainty import Estimate, K
from metrology.instruments.calibration.model_choice import Candidate
from metrology.instruments.calibration.raising import Raising, covering
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import BadInput, Message
from metrology.schema import parse

LARGEST_MAX_TREATED = 30_000
USUAL_POINTS = 5


@dataclass(frozen=True)
class Derivation:
    table: ErrorTable
    candidates: tuple[Candidate, ...]
    chosen: Candidate
    curve: Curve
    formula: tuple[Line, ...]
    explanation: tuple[Message, ...]
    warnings: tuple[Message, ...]
    raising: Raising | None = None

    def with_formula(self, lines: tuple[Line, ...]) -> "Derivation":
        """The curves are set beside a formula from elsewhere: a stated one, or a stored one."""
        return replace(self, formula=lines, raising=None)

    def at(self, reading: Decimal) -> Estimate:
        if not 0 <= reading <= self.table.reach:
            raise BadInput(
                "The certificate covers readings from 0 to %(reach)s g, not %(reading)s g.",
                code="outside-calibrated-range",
                reach=self.table.reach,
                reading=reading,
            )
        return global_uncertainty.estimate(self.table, self.curve, reading)

    def formula_at(self, reading: Decimal) -> Decimal:
        return next(line for line in self.formula if reading <= line.max).at(reading)

    def balance(self) -> CalibratedBalance:
        return balance_of(self.table, self.formula)


def derive(table: ErrorTable, model: str | None = None) -> Derivation:
    """`model` is a key of `model_names.MODELS`; without one, the choice is automatic."""
    fitted = fit(table, model)
    formula, raising = covering(table, fitted.formula)
    return replace(fitted, formula=formula, raising=raising)


def fit(table: ErrorTable, model: str | None = None) -> Derivation:
    """The formula of a fit covers U_gl, but not always the table, so inspections never use it."""
    offered = model_choice.candidates(table)
    chosen, explanation = model_choice.choose(offered, model)
    curve = chosen.curve
    assert curve, "a usable model has a curve"
    formula = [global_uncertainty.covering_line(table, curve, *span) for span in table.spans]
    warnings = [*_cautions(table), *model_choice.swings(table, curve)]
    return Derivation(
        table, offered, chosen, curve, tuple(formula), tuple(explanation), tuple(warnings)
    )


def balance_of(table: ErrorTable, formula: tuple[Line, ...]) -> CalibratedBalance:
    """The balance is built as a record holds it, from a derived or an accepted stated formula."""
    intervals = [line.model_dump() | {"d": table.interval_of(line.max).d} for line in formula]
    return parse(CalibratedBalance, {"status": "calibrated", "k": K, "intervals": intervals})


def _cautions(table: ErrorTable) -> list[Message]:
    cautions = []
    if table.max > LARGEST_MAX_TREATED:
        cautions.append(
            Message("The method was published for balances up to 30 kg, and this one is larger.")
        )
    if len(table.points) < USUAL_POINTS:
        cautions.append(
            Message(
                "A calibration usually has at least %(usual)s loads; this table has %(count)s.",
                usual=USUAL_POINTS,
                count=len(table.points),
            )
        )
    if table.reach < table.max:
        cautions.append(
            Message(
                "The last load is under nine tenths of Max, so the formula ends at %(reach)s g.",
                reach=table.reach,
            )
        )
    if not table.w:
        cautions.append(
            Message("No conditions of use are included, such as eccentricity or temperature.")
        )
    return cautions
