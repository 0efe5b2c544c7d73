"""Liquids that are weighed: a pack's volume is its net mass over the density (WELMEC 6.9, 2.2)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from statistics import median_low
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import model_validator

from metrology import facts
from metrology.bench import Draft, ReadingKind, Use
from metrology.findings import Finding
from metrology.goods.mass import GROSS, OWN_TARE, TARE, Mass
from metrology.instruments.balances import CoverageFactor
from metrology.law.terms import Terms
from metrology.liquids import TEMPERATURE, THERMOMETER, require_temperature, temperature_findings
from metrology.messages import BadInput, Message, located
from metrology.record.parts import Measured
from metrology.rounding import significant, to_places
from metrology.schema import Flag, Number, Positive, Text
from metrology.series import Series
from metrology.tare import AverageTare
from metrology.uncertainty.density import (
    check_density_reading,
    density_of,
    density_of_reading,
    volume_of,
)
from metrology.uncertainty.lines import Input, Line, certified, scatter
from metrology.uncertainty.model import Model, Value
from metrology.uncertainty.weighing import weighing_lines

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation

USUAL_RUNS = 3  # as WELMEC 6.9 advises
DENSITY_PLACES = 6
METHODS = {
    "pycnometer": Message("Pycnometer"),
    "sphere": Message("Displacement sphere"),
    "meter": Message("Density meter"),
}
GAUGE = Use(
    "density",
    label=Message("Density"),
    purpose=Message("Density"),
    instruments=tuple(METHODS),
    field="liquid",
)
GAUGE_BALANCE = Use(
    "density-balance",
    label=Message("Balance for the density"),
    purpose=Message("Weighings for the density"),
    instruments=("balance",),
    field="density_balance",
    required=False,
    only_with=("pycnometer", "sphere"),
)
RUN = ReadingKind(
    "density",
    name=Message("Density run"),
    prompt=Message("Run"),
    part="density",
    step="density",
    step_label=Message("Density"),
    quantity="density",
    measured_with=(GAUGE_BALANCE.key, GAUGE.key),
    balance=GAUGE_BALANCE.key,
    stated=(TEMPERATURE,),
)
_CONTENT = Input("content", "density", "g")  # the liquid in the pycnometer, or displaced
_VESSEL = Input("vessel", "density", "ml")
_DENSITY = Input("density", "density", "g/ml")


class Density(Measured):
    """A meter reads densities; a pycnometer or sphere has the masses of its runs as readings."""

    method: Literal["pycnometer", "sphere", "meter"]
    balance: Text | None = None
    volume: Positive | None = None
    U: Positive
    k: CoverageFactor
    temperature: Number | None = None
    value: Positive | None = None
    buoyancy: Flag = False

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if self.method == "meter":
            if self.balance is not None or self.volume is not None:
                raise BadInput(
                    "A density meter has neither a balance nor a volume.",
                    code="part-of-other-method",
                )
        elif self.balance is None or self.volume is None:
            raise BadInput(
                "A pycnometer or a sphere needs its balance and its volume.", code="required"
            )
        elif self.volume <= self.U:
            raise BadInput("U must be smaller than the volume.", code="uncertainty-above-volume")
        return self

    @cached_property
    def densities(self) -> Series:
        """There is one for each run, or one for a summary's mean."""
        runs = [self.mean] if self.mean else self.readings or []
        return Series.of(density_of_reading(run, self.volume) for run in runs)

    @property
    def exact(self) -> Fraction | None:
        """The density is never rounded: the guide's 1.015 for 1.015474 moves a litre by 0.47 ml."""
        if self.summary is None:
            return None
        return Fraction(self.value) if self.value else self.densities.mean


class VolumeByDensity(Mass):
    key, unit, rank = "volume-by-density", "ml", 1
    reading_kinds = (TARE, OWN_TARE, RUN, GROSS)
    uses = (*Mass.uses, GAUGE_BALANCE, GAUGE, THERMOMETER)

    density: Density

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        gauge, balance = draft.uses[GAUGE.key], draft.uses.get(GAUGE_BALANCE.key)
        density = gauge.specification | {
            "method": gauge.kind,
            "balance": balance.name if balance else None,
            "temperature": draft.stated.get(TEMPERATURE.name),
            "buoyancy": draft.settings["buoyancy"],
            "readings": draft.values(RUN.key),
        }
        return super().parts_of(draft) | {"density": density}

    @classmethod
    def check_value(cls, draft: Draft, kind: str, value: Decimal) -> None:
        if kind == RUN.key:
            check_density_reading(value, vessel_volume(draft))

    @classmethod
    def nominal_mass(cls, draft: Draft) -> Decimal | None:
        if not (runs := draft.values(RUN.key)):
            return None
        density = density_of_reading(median_low(runs), vessel_volume(draft))
        return draft.nominal * significant(density, 6)

    @property
    def weighings(self) -> list[tuple[str, Measured, str]]:
        weighings = super().weighings
        if self.density.balance is not None:
            weighings.insert(1, ("density", self.density, self.density.balance))
        return weighings

    @property
    def per_gram(self) -> Fraction | None:
        rho = self.density.exact
        return volume_of(Fraction(1), rho, buoyancy=self.density.buoyancy) if rho else None

    def under_other_buoyancy(self) -> Self:
        flipped = self.density.model_copy(update={"buoyancy": not self.density.buoyancy})
        return self.model_copy(update={"density": flipped})

    def check_parts(self) -> None:
        density = self.density
        density.check_each("density", lambda run: check_density_reading(run, density.volume))
        for field, volume in (("mean", density.volume), ("value", None)):
            if stated := getattr(density, field):
                with located(f"density.{field}"):
                    check_density_reading(stated, volume)
        super().check_parts()
        with located("density"):
            density.check_scatter(in_progress=self.in_progress)
        if not self.in_progress:
            require_temperature(density.temperature, "density")

    def model(self) -> Model | None:
        mass, density = super().model(), self.density
        if mass is None or density.count < 2:
            return None
        estimates, lines = self._density_inputs()

        def liquid_density(x: Mapping[str, Value]) -> Value:
            if "vessel" not in x:
                return x["density"]
            return density_of(x["content"], x["vessel"]) + x["density"]

        return Model(
            lambda x: volume_of(mass.quantity(x), liquid_density(x), buoyancy=density.buoyancy),
            mass.estimates | estimates,
            mass.lines + lines,
            mass.steps | {"density": liquid_density},
        )

    def _density_inputs(self) -> tuple[dict[str, float], list[Line]]:
        density = self.density
        runs, rho = density.summary, density.exact
        assert runs and rho
        if density.balance is None or density.volume is None:
            eq, estimates = "", {"density": float(rho)}
            source = Message("Density meter, certificate")
            lines = [certified(_DENSITY, source, density.U, density.k, eq)]
        else:
            balance = self.balances[density.balance]
            eq = "21" if balance.status == "calibrated" else "11"
            estimates = {
                "content": float(runs.mean),
                "vessel": float(density.volume),
                # What a stated density adds to that of the runs; it also carries their scatter.
                "density": float(rho - density.densities.mean),
            }
            source = Message("Volume of the pycnometer, certificate")
            if density.method == "sphere":
                source = Message("Volume of the sphere, certificate")
            lines = [
                *weighing_lines(_CONTENT, balance, "content", runs),
                certified(_VESSEL, source, density.U, density.k, eq),
            ]
        # A summary states the s of ρ itself.
        variance = density.densities.variance if density.readings else runs.variance
        lines.append(scatter(_DENSITY, Message("Scatter of the runs, s/√n"), variance, runs.n, eq))
        return estimates, lines

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        density = self.density
        yield from super().findings(terms, average)
        yield from temperature_findings(density.temperature)
        if density.count < 2:
            text = Message("Measure the density at least twice; three runs are usual.")
            yield Finding("density-needed", "pending", text)
        if density.value and density.readings:
            text = Message(
                "The density %(value)s g/ml was stated, and replaces that of the runs.",
                value=density.value,
            )
            yield Finding("density-stated", "warning", text)

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        tare, packs = super().sections(evaluation)
        return [tare, _density_section(self.density), packs]


def vessel_volume(draft: Draft) -> Decimal | None:
    """A pycnometer or a sphere has a volume, and a density meter has none."""
    volume = draft.uses[GAUGE.key].specification.get("volume")
    return Decimal(volume) if volume else None


def _density_section(part: Density) -> facts.Section:
    rho, weighed = part.exact, part.volume is not None
    stated = facts.given(
        (Message("Method"), METHODS[part.method]),
        (Message("Balance"), part.balance),
        (Message("Volume"), facts.stated(part.volume, "ml")),
        facts.certificate(part.U, part.k, "ml" if weighed else "g/ml"),
        (Message("Temperature"), facts.stated(part.temperature, "°C")),
        facts.summary(part, "g" if weighed else "g/ml", unit_of_s="g/ml"),
        (
            Message("Stated density") if part.value else Message("Mean density"),
            facts.stated(to_places(rho, DENSITY_PLACES) if rho else None, "g/ml"),
        ),
    )
    columns, runs = [(Message("Density"), "g/ml")], [[run] for run in part.readings or ()]
    if weighed:
        columns.insert(0, (Message("Mass of the liquid"), "g"))
        for run in runs:
            run.append(to_places(density_of_reading(run[0], part.volume), DENSITY_PLACES))
    return facts.Section(Message("Density"), stated, columns=columns, runs=runs)


GOODS = VolumeByDensity
