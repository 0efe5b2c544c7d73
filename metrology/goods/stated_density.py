"""Weighed liquids whose density at 20 °C a laboratory, the packer or a table states."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from metrology import facts
from metrology.bench import Draft, Stated, stated_at
from metrology.findings import Finding
from metrology.goods.mass import STATED_TARE
from metrology.instruments.balances import CoverageFactor
from metrology.law.terms import Terms
from metrology.messages import Message, located, one_line
from metrology.schema import Flag, Positive, Strict, Text
from metrology.tare import AverageTare
from metrology.uncertainty.density import check_density_reading
from metrology.uncertainty.lines import Input, certified
from metrology.uncertainty.model import Model
from metrology.weighed_liquid import WeighedLiquid

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation

FIGURES = (
    Stated(
        "stated_density",
        "density.value",
        "density",
        label=Message("Density at 20 °C, g/ml"),
        help=Message("The true density. For frozen goods, that of the frozen product."),
        kind="density",
        measured=True,
        remembered=True,
    ),
    Stated(
        "density_U",
        "density.U",
        "density",
        label=Message("Its expanded uncertainty U, g/ml"),
        help=Message("As the source states it, with a coverage factor of 2."),
        kind="number",
        most=Decimal("0.1"),
        remembered=True,
    ),
    Stated(
        "density_source",
        "density.source",
        "density",
        label=Message("Source of the density"),
        help=Message("A laboratory's report, the packer or a table. The report names it."),
        kind="text",
        remembered=True,
    ),
)


class StatedDensity(Strict):
    method: Literal["stated"]
    value: Positive | None = None  # all four may be missing only while it is in progress
    U: Positive | None = None
    k: CoverageFactor | None = None
    source: Text | None = None
    buoyancy: Flag | None = None


class VolumeByStatedDensity(WeighedLiquid):
    key, rank = "stated-density", 1
    stated = (*STATED_TARE, *FIGURES)

    density: StatedDensity

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        return super().claims(data) and cls.density_is_stated(data)

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        density = {"method": "stated", "k": 2, "buoyancy": draft.settings["buoyancy"]}
        return super().parts_of(draft) | {"density": density | stated_at("density", FIGURES, draft)}

    def since_edition_2(self) -> dict[str, object]:
        return super().since_edition_2() | {"density.method": True}

    @property
    def rho(self) -> Fraction | None:
        return Fraction(self.density.value) if self.density.value else None

    def check_parts(self) -> None:
        super().check_parts()
        self.require_stated("density", self.density, "value", "U", "k", "source")
        if self.density.value:
            with located("density.value"):
                check_density_reading(self.density.value, None)

    def density_model(self) -> Model | None:
        part = self.density
        if not (part.value and part.U and part.k):
            return None
        of, source = Input("density", "density", "g/ml"), Message("Stated density")
        lines = [certified(of, source, part.U, part.k, "")]
        return Model(lambda x: x["density"], {"density": float(part.value)}, lines)

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        yield from super().findings(terms, average)
        part = self.density
        if not (part.value and part.U and part.k and part.source):
            text = Message("State the density, its uncertainty and its source.")
            yield Finding("density-needed", "pending", text)
            return
        text = Message(
            "The density %(value)s g/ml was stated, not measured here. Its source: %(source)s",
            value=part.value,
            source=one_line(part.source),
        )
        yield Finding("density-stated", "warning", text)

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        (tare, packs), part = super().sections(evaluation), self.density
        uncertainty = facts.certificate(part.U, part.k, "g/ml")[1] if part.U and part.k else None
        stated = facts.given(
            (Message("Stated density"), facts.stated(part.value, "g/ml")),
            (Message("Uncertainty"), uncertainty),
            (Message("Source"), part.source),
        )
        return [tare, facts.Section(Message("Density"), stated), packs]


GOODS = VolumeByStatedDensity
