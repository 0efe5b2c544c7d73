"""The specification that a certificate states for each kind of instrument, stored as JSON."""

from decimal import Decimal
from typing import Any, Self

from pydantic import model_validator

from metrology.instruments.balances import CalibratedBalance, CoverageFactor, VerifiedBalance
from metrology.instruments.weights import WeightSet
from metrology.messages import BadInput
from metrology.schema import Positive, Strict, parse


class Uncertain(Strict):
    """This specification suffices for a density meter (U in g/ml) or a thermometer (U in K)."""

    U: Positive
    k: CoverageFactor


class Vessel(Uncertain):
    """A vessel is a pycnometer or a displacement sphere. Its volume is in ml at 20 °C."""

    volume: Positive

    @model_validator(mode="after")
    def _check_uncertainty(self) -> Self:
        _check_small(self.U, self.volume)
        return self


class Glassware(Uncertain):
    capacity: Positive
    division: Positive

    @model_validator(mode="after")
    def _check_scale(self) -> Self:
        _check_small(self.U, self.capacity)
        if self.division >= self.capacity:
            raise BadInput(
                "One division must be smaller than the capacity.",
                code="division-not-below-capacity",
            )
        return self


def _check_small(expanded: Decimal, volume: Decimal) -> None:
    if volume < 10 * expanded:
        raise BadInput(
            "U = %(U)s ml is more than a tenth of %(volume)s ml. Check both and their units.",
            code="uncertainty-implausible",
            U=expanded,
            volume=volume,
        )


def specification_of(instrument_kind: str, stored: dict[str, Any]) -> Any:
    if instrument_kind == "balance":
        verified = stored.get("status") == "verified"
        return parse(VerifiedBalance, stored) if verified else parse(CalibratedBalance, stored)
    models: dict[str, type[Strict]] = {
        "pycnometer": Vessel,
        "sphere": Vessel,
        "meter": Uncertain,
        "thermometer": Uncertain,
        "glassware": Glassware,
        "weights": WeightSet,
    }
    return parse(models[instrument_kind], stored)
