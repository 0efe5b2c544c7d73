"""Liquids that are weighed, and whose density is measured on site (WELMEC 6.9, 2.2)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import model_validator

from metrology import density_correction, facts
from metrology.bench import Draft, ReadingKind, Stated, Use, stated_at
from metrology.density_correction import COLDEST, WARMEST, Correction
from metrology.findings import Finding
from metrology.goods.mass import GROSS, OWN_TARE, STATED_TARE, TARE, Mass
from metrology.instruments.balances import CoverageFactor
from metrology.law.terms import Terms
from metrology.liquids import THERMOMETER, stated_temperature, temperature_findings
from metrology.messages import BadInput, Message, located
from metrology.record.parts import Measured
from metrology.rounding import plain, significant, to_places
from metrology.schema import Flag, Number, Positive, Text
from metrology.series import Series
from metrology.tare import AverageTare
from metrology.uncertainty.density import (
    check_density_reading,
    density_of,
    density_of_reading,
)
from metrology.uncertainty.lines import Input, Line, bound, certified, scatter
from metrology.uncertainty.model import Model, Value
from metrology.uncertainty.weighing import weighing_lines
from metrology.weighed_liquid import WeighedLiquid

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
)
TEMPERATURE = stated_temperature(
    "density", "density", Message("Outside 19.5 °C to 20.5 °C the density needs a correction.")
)
_EXPANSION = Input("expansion", "density", "/K")  # δ, the error of the expansion that is assumed
_TEMPERATURE = Input("temperature", "density", "°C")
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
    buoyancy: Flag | None = None
    correction: Correction | None = None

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
        if self.correction:
            self._check_correction(self.correction)
        return self

    def _check_correction(self, correction: Correction) -> None:
        if (correction.vessel is None) != (self.method == "meter"):
            raise BadInput(
                "A pycnometer or a sphere needs its expansion, and a density meter takes none.",
                code="part-of-other-method",
            ).at("correction.vessel")
        if self.value:
            raise BadInput(
                "A value that replaces the runs is not corrected. Use the method “stated”.",
                code="one-of-two",
            ).at("correction")

    @property
    def correcting(self) -> tuple[Correction, Fraction] | None:
        """A correction applies, with its temperature, once that is known and within its range."""
        t, correction = self.temperature, self.correction
        if correction and t is not None and COLDEST <= t <= WARMEST:
            return correction, Fraction(t)
        return None

    def of_run(self, reading: Decimal) -> Fraction:
        """A run gives this density, at the temperature at which it was made."""
        if self.volume and self.correcting:
            correction, t = self.correcting
            volume = Fraction(self.volume) * correction.swelling(t, Fraction)
            return density_of(Fraction(reading), volume)
        return density_of_reading(reading, self.volume)

    @cached_property
    def densities(self) -> Series:
        """There is one for each run, or one for a summary's mean."""
        return Series.of(map(self.of_run, [self.mean] if self.mean else self.readings or []))

    @cached_property
    def at_20(self) -> Fraction | None:
        if self.summary is None:
            return None
        if self.correcting:
            correction, t = self.correcting
            return self.densities.mean * correction.factor(t, 0, Fraction)
        return Fraction(self.value) if self.value else self.densities.mean


class VolumeByDensity(WeighedLiquid):
    key, rank = "volume-by-density", 2
    reading_kinds = (TARE, OWN_TARE, RUN, GROSS)
    uses = (*Mass.uses, GAUGE_BALANCE, GAUGE, THERMOMETER)
    stated = (*STATED_TARE, TEMPERATURE, *density_correction.FIGURES)

    density: Density

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        return super().claims(data) and not cls.density_is_stated(data)

    @classmethod
    def stated_in(cls, draft: Draft) -> list[Stated]:
        """Nothing is asked that the instruments' certificates tell, or that frozen goods spare."""
        spared: list[Stated] = []
        if draft.frozen:
            spared += [TEMPERATURE, *density_correction.FIGURES]
        if GAUGE_BALANCE.key not in draft.uses:
            spared.append(density_correction.VESSEL_EXPANSION)
        if THERMOMETER.key in draft.uses:
            spared.append(density_correction.THERMOMETERS_U)
        return [figure for figure in super().stated_in(draft) if figure not in spared]

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        gauge, balance = draft.uses[GAUGE.key], draft.uses.get(GAUGE_BALANCE.key)
        density = gauge.specification | {
            "method": gauge.kind,
            "balance": balance.name if balance else None,
            "temperature": draft.stated.get(TEMPERATURE.name),
            "buoyancy": draft.settings["buoyancy"],
            "readings": draft.values(RUN.key),
            "correction": cls._correction_in(draft),
        }
        return super().parts_of(draft) | {"density": density}

    @classmethod
    def _correction_in(cls, draft: Draft) -> dict[str, Any] | None:
        """A change of instruments can leave it short of a figure; it then waits for that."""
        if density_correction.LIQUID.name not in draft.stated:
            return None
        asked = [each for each in cls.stated_in(draft) if each.group and each.applies(draft.stated)]
        correction = stated_at("density.correction", asked, draft)
        if not asked or len(correction) < len(asked):
            return None
        if thermometer := draft.uses.get(THERMOMETER.key):
            expanded, k = (Decimal(thermometer.specification[name]) for name in ("U", "k"))
            correction["U_temperature"] = plain(significant(2 * expanded / k, 6))
        return correction

    @classmethod
    def check_value(cls, draft: Draft, kind: str, value: Decimal) -> None:
        if kind == RUN.key:
            check_density_reading(value, vessel_volume(draft))

    def since_edition_2(self) -> dict[str, object]:
        return super().since_edition_2() | {"density.correction": self.density.correction}

    @property
    def weighings(self) -> list[tuple[str, Measured, str]]:
        weighings = super().weighings
        if self.density.balance is not None:
            weighings.insert(-1, ("density", self.density, self.density.balance))
        return weighings

    @property
    def rho(self) -> Fraction | None:
        return self.density.at_20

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
        if not self.product.frozen:
            self.require_stated("density", density, "temperature")
        elif density.correction:
            raise BadInput(
                "Frozen goods are measured as they are, with no correction.",
                code="frozen-corrected",
            ).at("density.correction")
        if density.correction and density.correcting and density.summary:
            with located("density.correction.liquid"):
                density.correction.check_liquid(
                    density.densities.mean, density.temperature or Decimal(0)
                )

    def density_model(self) -> Model | None:
        density = self.density
        if density.count < 2:
            return None
        estimates, lines = self._run_inputs()
        correction, t = density.correcting or (None, 20)

        def as_measured(x: Mapping[str, Value]) -> Value:
            if "vessel" not in x:
                return x["density"]
            swelling = correction.swelling(x["temperature"], float) if correction else 1
            return density_of(x["content"], x["vessel"] * swelling) + x["density"]

        if correction is None:
            return Model(as_measured, estimates, lines)
        lines += [
            bound(_EXPANSION, "bound", Message("Expansion of the liquid"), correction.bound, ""),
            certified(
                _TEMPERATURE, Message("Thermometer"), correction.U_temperature, Decimal(2), ""
            ),
        ]
        return Model(
            lambda x: as_measured(x) * correction.factor(x["temperature"], x["expansion"], float),
            estimates | {"expansion": 0.0, "temperature": float(t)},
            lines,
        )

    def _run_inputs(self) -> tuple[dict[str, float], list[Line]]:
        density = self.density
        runs, mean = density.summary, density.densities.mean
        assert runs
        rho = Fraction(density.value) if density.value else mean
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
                "density": float(rho - mean),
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
        if density.correction is None or density.temperature is None:
            yield from temperature_findings(self, density.temperature, correctable=self.edition > 1)
        elif not density.correcting:
            text = Message(
                "The liquid was at %(temperature)s °C. A density is corrected only from %(low)s °C "
                "to %(high)s °C.",
                temperature=density.temperature,
                low=COLDEST,
                high=WARMEST,
            )
            yield Finding("temperature-out-of-range", "error", text)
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
    weighed = part.volume is not None
    mean = (part.value or part.densities.mean) if part.summary else None
    stated = facts.given(
        (Message("Method"), METHODS[part.method]),
        (Message("Balance"), part.balance),
        (Message("Volume"), facts.stated(part.volume, "ml")),
        facts.certificate(part.U, part.k, "ml" if weighed else "g/ml"),
        (Message("Temperature"), facts.stated(part.temperature, "°C")),
        facts.summary(part, "g" if weighed else "g/ml", unit_of_s="g/ml"),
        (Message("Stated density") if part.value else Message("Mean density"), _shown(mean)),
    )
    if part.correcting:
        stated += part.correcting[0].particulars()
        stated += facts.given((Message("Density at 20 °C"), _shown(part.at_20)))
    columns, runs = [(Message("Density"), "g/ml")], [[run] for run in part.readings or ()]
    if weighed:
        columns.insert(0, (Message("Mass of the liquid"), "g"))
        for run in runs:
            run.append(to_places(part.of_run(run[0]), DENSITY_PLACES))
    return facts.Section(Message("Density"), stated, columns=columns, runs=runs)


def _shown(density: Decimal | Fraction | None) -> Message | None:
    return facts.stated(to_places(density, DENSITY_PLACES) if density else None, "g/ml")


GOODS = VolumeByDensity
