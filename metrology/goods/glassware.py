"""Liquids that are poured into calibrated glassware, and read there.

The Directive allows this, but WELMEC 6.9 has no budget for it; this one is Fillcheck's own.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from metrology import facts
from metrology.bench import Draft, ReadingKind, Stated, Use, sample_in, stated_at
from metrology.findings import Finding
from metrology.instruments.balances import CoverageFactor
from metrology.law.terms import Terms
from metrology.liquids import THERMOMETER, stated_temperature, temperature_findings
from metrology.messages import BadInput, Message, amount, located
from metrology.record.base import Record
from metrology.record.parts import Sample
from metrology.schema import NotNegative, Number, Positive
from metrology.series import Series
from metrology.tare import AverageTare
from metrology.uncertainty.lines import Input, bound, certified
from metrology.uncertainty.model import Model

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation

VESSEL = Use(
    "glassware",
    label=Message("Measuring glassware"),
    purpose=Message("Volume"),
    instruments=("glassware",),
    field="liquid",
    holds_a_pack=True,
)
TEMPERATURE = stated_temperature(
    "volume", "weighing", Message("The method holds from 19.5 °C to 20.5 °C.")
)
BOUNDS = (
    Stated(
        "temperature_bound",
        "volume.temperature_bound",
        "weighing",
        label=Message("Bound for the temperature, ± K"),
        help=Message("How far from 20 °C the liquid may really have been."),
        kind="number",
        least=Decimal(0),
        most=Decimal(10),
    ),
    Stated(
        "expansion",
        "volume.expansion",
        "weighing",
        label=Message("Expansion of the liquid, per K"),
        help=Message("Water 0.00021, edible oil 0.0007, ethanol 0.0011."),
        kind="number",
        most=Decimal("0.005"),
    ),
    Stated(
        "residue",
        "volume.residue",
        "weighing",
        label=Message("Bound for the residue, ml"),
        help=Message("The most that may stay behind in a drained pack."),
        kind="volume",
        least=Decimal(0),
        most=Decimal(1000),
    ),
)
VOLUME = ReadingKind(
    "volume",
    name=Message("Volume"),
    prompt=Message("Pack"),
    part="volume",
    step="weighing",
    step_label=Message("Volumes"),
    quantity="volume",
    measured_with=(VESSEL.key,),
    per_pack=True,
)
_VOLUME = Input("volume", "volume", "ml")


class Volume(Sample):
    capacity: Positive
    division: Positive
    U: Positive
    k: CoverageFactor
    temperature: Number | None = None
    temperature_bound: NotNegative  # K
    expansion: NotNegative  # of the liquid, per K
    residue: NotNegative


class Glassware(Record):
    key, unit, rank, packs = "glassware", "ml", 3, VOLUME
    reading_kinds = (VOLUME,)
    uses = (VESSEL, THERMOMETER)
    stated = (TEMPERATURE, *BOUNDS)
    opens_packs = True
    budget_origin = Message(
        "By the GUM. WELMEC guide 6.9 has no budget for glassware; this is Fillcheck's."
    )

    volume: Volume

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        return data.get("volume") is not None

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        volume = {
            **draft.uses[VESSEL.key].specification,
            **{figure.name: 0 for figure in BOUNDS},
            **stated_at("volume", cls.stated, draft),
            **sample_in(draft, VOLUME),
        }
        return {"volume": volume}

    @classmethod
    def check_value(cls, draft: Draft, kind: str, value: Decimal) -> None:
        _check_capacity(value, Decimal(draft.uses[VESSEL.key].specification["capacity"]))

    def scale(self, kind: str, position: int) -> tuple[Fraction, Fraction]:
        return Fraction(0), Fraction(1)

    def check_parts(self) -> None:
        volume = self.volume
        if self.product.unit != self.unit:
            raise BadInput(
                "A volume read directly is for goods sold in ml.", code="part-of-other-goods"
            ).at("volume")
        if self.batch.test == "non-destructive":
            raise BadInput(
                "Pouring packs out is a destructive test.", code="method-opens-packs"
            ).at("batch.test")
        volume.check_each("volume", lambda reading: _check_capacity(reading, volume.capacity))
        with located("volume.mean"):
            _check_capacity(volume.mean or Decimal(0), volume.capacity)
        if not self.product.frozen:
            self.require_stated("volume", volume, "temperature")

    def contents(self) -> Series:
        return self.volume.series

    def model(self) -> Model | None:
        volume = self.volume
        if volume.summary is None:
            return None
        mean, half = float(volume.summary.mean), volume.division / 2
        expansion = mean * float(volume.expansion * volume.temperature_bound)
        lines = [
            certified(_VOLUME, Message("Glassware, certificate"), volume.U, volume.k, ""),
            bound(_VOLUME, "scale", Message("Reading of the scale, half a division"), half, ""),
            bound(_VOLUME, "temperature", Message("Temperature of the liquid"), expansion, ""),
            bound(_VOLUME, "residue", Message("Residue left in the pack"), volume.residue, ""),
        ]
        return Model(lambda x: x["volume"], {"volume": mean}, lines)

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        return temperature_findings(self, self.volume.temperature)

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        part = self.volume
        stated = facts.given(
            (Message("Method"), Message("Volume read directly in calibrated glassware")),
            (Message("Capacity"), amount(part.capacity, "ml")),
            (Message("Scale division"), amount(part.division, "ml")),
            facts.certificate(part.U, part.k, "ml"),
            (Message("Temperature"), facts.stated(part.temperature, "°C")),
            (Message("Bound of the temperature"), facts.bound(part.temperature_bound, "K")),
            (Message("Expansion of the liquid"), amount(part.expansion, "/K")),
            (Message("Bound of the residue"), amount(part.residue, "ml")),
            facts.summary(part, "ml"),
        )
        return [facts.Section(Message("Packs"), stated)]


def _check_capacity(reading: Decimal, capacity: Decimal) -> None:
    if reading > capacity:
        raise BadInput(
            "%(reading)s ml is more than this glassware's %(capacity)s ml.",
            code="above-capacity",
            reading=reading,
            capacity=capacity,
        )


GOODS = Glassware
