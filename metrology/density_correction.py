"""Correcting a density from another temperature to 20 °C (76/211/EEC, Annex I, 2.2).

Constants stand as whole numbers, so that each formula serves exact fractions, derivatives and
Monte Carlo arrays alike.
"""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Literal, Self

from pydantic import model_validator

from metrology import facts
from metrology.bench import Stated
from metrology.messages import BadInput, Message
from metrology.rounding import to_places
from metrology.schema import NotNegative, Strict, Text
from metrology.uncertainty.model import Value

COLDEST, WARMEST = Decimal(0), Decimal(40)  # °C; the formula for water holds between them
WATERS_GREATEST_DENSITY = Fraction("0.99997495")  # g/ml
LIKE_WATER = Fraction("0.005")
LARGEST = {
    "expansion": Decimal("0.005"),
    "bound": Decimal("0.005"),
    "vessel": Decimal("0.0005"),
    "U_temperature": Decimal(10),
}
LIQUIDS = {"water": Message("Water"), "other": Message("Another liquid")}


def _figure(field: str, label: Message, hint: Message, *liquids: str) -> Stated:
    return Stated(
        f"correction_{field}",
        f"density.correction.{field}",
        "density",
        label=label,
        help=hint,
        kind="number" if field in LARGEST else "text",
        most=LARGEST.get(field),
        least=Decimal(0) if field in LARGEST else None,
        only_if=("correction_liquid", liquids or tuple(LIQUIDS)),
        group=_GROUP,
        measured=field in LARGEST,
        remembered=field in ("expansion", "bound", "source"),
        of_equipment=field in ("vessel", "U_temperature"),
    )


_GROUP = Message("Correct the density to 20 °C")
LIQUID = Stated(
    "correction_liquid",
    "density.correction.liquid",
    "density",
    label=Message("The liquid is"),
    help=Message("A correction holds from 0 °C to 40 °C."),
    kind="choice",
    choices=(("", Message("At 20 °C, so it needs no correction")), *LIQUIDS.items()),
    required=False,
    group=_GROUP,
)
VESSEL_EXPANSION = _figure(
    "vessel",
    Message("Expansion of the vessel γ, per K"),
    Message(
        "Unless its certificate says otherwise: borosilicate glass 0.0000099, soda-lime glass "
        "0.000026, stainless steel 0.00005, aluminium 0.000069."
    ),
)
THERMOMETERS_U = _figure(
    "U_temperature",
    Message("Expanded uncertainty of the thermometer, K"),
    Message("With a coverage factor of 2."),
)
FIGURES = (
    LIQUID,
    _figure(
        "expansion",
        Message("Mean expansion up to 20 °C β, per K"),
        Message(
            "For another liquid: milk about 0.0002 to 0.0004, oils 0.0007, spirits up to 0.0012."
        ),
        "other",
    ),
    _figure(
        "bound",
        Message("Bound for the expansion, ± per K"),
        Message("How far the liquid's real expansion may be from that, or from pure water's."),
    ),
    _figure(
        "source",
        Message("Source of the expansion"),
        Message("For another liquid. The report names it."),
        "other",
    ),
    VESSEL_EXPANSION,
    THERMOMETERS_U,
)


class Correction(Strict):
    liquid: Literal["water", "other"]
    expansion: NotNegative | None = None  # β, the mean between t and 20 °C, per K
    bound: NotNegative  # of δ, by which the real expansion may differ
    U_temperature: NotNegative
    vessel: NotNegative | None = None  # γ, per K
    source: Text | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.expansion is None) != (self.liquid == "water"):
            raise BadInput(
                "Another liquid needs its expansion, and water takes none.", code="one-of-two"
            ).at("expansion")
        for name, most in LARGEST.items():
            if (getattr(self, name) or 0) > most:
                raise BadInput(
                    "%(value)s is above the greatest value allowed here, %(limit)s.",
                    code="number-out-of-range",
                    value=getattr(self, name),
                    limit=most,
                ).at(name)
        return self

    def swelling(self, t: Value, number: Callable[[Decimal], Value]) -> Value:
        """The vessel holds so many times its volume at 20 °C. `number` converts the constants."""
        return 1 + number(self.vessel or Decimal(0)) * (t - 20)

    def factor(self, t: Value, delta: Value, number: Callable[[Decimal], Value]) -> Value:
        """The density at 20 °C is so many times that at t."""
        if self.expansion is None:
            return water(0 * t + 20) / water(t) + delta * (t - 20)
        return 1 + (number(self.expansion) + delta) * (t - 20)

    def check_liquid(self, density: Fraction, t: Decimal) -> None:
        waters = WATERS_GREATEST_DENSITY * water(Fraction(t))
        if self.liquid == "water" and abs(density - waters) > LIKE_WATER * waters:
            raise BadInput(
                "This liquid's density of %(density)s g/ml is too far from water's %(water)s g/ml "
                "for water's correction. State its own expansion.",
                code="not-water",
                density=to_places(density, 4),
                water=to_places(waters, 4),
            )

    def particulars(self) -> list[facts.Fact]:
        return facts.given(
            (Message("Corrected to 20 °C as"), LIQUIDS[self.liquid]),
            (Message("Expansion of the liquid"), facts.stated(self.expansion, "/K")),
            (Message("Bound of the expansion"), facts.bound(self.bound, "/K")),
            (Message("Source of the expansion"), self.source),
            (Message("Expansion of the vessel"), facts.stated(self.vessel, "/K")),
            (Message("Thermometer"), facts.certificate(self.U_temperature, Decimal(2), "K")[1]),
        )


def water(t: Value) -> Value:
    """Water's density is this share of its greatest (Tanaka and others, Metrologia 38, 2001).

    It is 1 − (t − 3.983035)²·(t + 301.797) / (522528.9·(t + 69.34881)).
    """
    above = (1_000_000 * t - 3_983_035) ** 2 * (1_000 * t + 301_797)
    return 1 - above / (5_225_289 * (100_000 * t + 6_934_881) * 1_000_000_000)
