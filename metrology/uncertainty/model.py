"""Measurement models. The budget and the Monte Carlo check both read what is stated here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from metrology.messages import Message
from metrology.record import Record
from metrology.record.parts import Density, Volume
from metrology.uncertainty.density import Value, density_of, volume_of
from metrology.uncertainty.lines import Input, Line, bound, certified, scatter
from metrology.uncertainty.weighing import equation, weighing_lines

Function = Callable[[Mapping[str, Value]], Value]

GROSS = Input("gross", "gross", "g")
TARE = Input("tare", "tare", "g")
CONTENT = Input("content", "density", "g")  # the liquid in the pycnometer, or displaced
VESSEL = Input("vessel", "density", "ml")
DENSITY = Input("density", "density", "g/ml")
VOLUME = Input("volume", "volume", "ml")


@dataclass(frozen=True)
class Model:
    """A pack's quantity as a function of inputs, whose errors are the lines."""

    quantity: Function
    estimates: dict[str, float]
    lines: list[Line]
    steps: dict[str, Function] = field(default_factory=dict)  # results on the way


def exact_density(density: Density | None) -> Fraction | None:
    """Never rounded: the guide's 1.015 for 1.015474 moves a litre by 0.47 ml."""
    if density is None or density.summary is None:
        return None
    return Fraction(density.value) if density.value else density.densities.mean


def model_of(record: Record) -> Model | None:
    """None while a part has too few readings for a budget."""
    if record.volume:
        return _volume_read_directly(record.volume)
    mass = _net_mass(record)
    return _volume_by_density(mass, record.density, record) if mass and record.density else mass


def _net_mass(record: Record) -> Model | None:
    tare, gross = record.tare, record.gross
    if not (tare and gross and tare.summary and gross.summary):
        return None
    tare_balance = record.balances[tare.balance]
    lines = [
        *weighing_lines(GROSS, record.balances[gross.balance], "gross", gross.summary),
        *weighing_lines(TARE, tare_balance, tare.method, tare.summary),
    ]
    if tare.method == "average":
        if tare.count < 2:
            return None
        source, eq = Message("Scatter of the tares, s/√n"), equation(tare_balance, "average")
        lines.append(scatter(TARE, source, tare.summary.variance, tare.count, eq))

    def net(x: Mapping[str, Value]) -> Value:  # (8), (9), (20)
        return x["gross"] - x["tare"]

    estimates = {"gross": float(gross.summary.mean), "tare": float(tare.summary.mean)}
    steps: dict[str, Function] = {"tare": lambda x: x["tare"], "gross": lambda x: x["gross"]}
    return Model(net, estimates, lines, steps | {"net": net})


def _volume_by_density(mass: Model, density: Density, record: Record) -> Model | None:
    runs, rho = density.summary, exact_density(density)
    if runs is None or rho is None or runs.n < 2:
        return None
    # A summary states the s of ρ itself.
    variance = density.densities.variance if density.readings else runs.variance

    if density.balance is None or density.volume is None:
        eq, estimates = "", {"density": float(rho)}
        lines = [
            certified(DENSITY, Message("Density meter, certificate"), density.U, density.k, eq)
        ]
    else:
        balance = record.balances[density.balance]
        eq = "21" if balance.status == "calibrated" else "11"
        estimates = {
            "content": float(runs.mean),
            "vessel": float(density.volume),
            # What a stated density adds to that of the runs; it also carries their scatter.
            "density": float(rho - density.densities.mean),
        }
        vessel = Message("Volume of the pycnometer, certificate")
        if density.method == "sphere":
            vessel = Message("Volume of the sphere, certificate")
        lines = [
            *weighing_lines(CONTENT, balance, "content", runs),
            certified(VESSEL, vessel, density.U, density.k, eq),
        ]
    lines.append(scatter(DENSITY, Message("Scatter of the runs, s/√n"), variance, runs.n, eq))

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


def _volume_read_directly(volume: Volume) -> Model | None:
    """The guide has no budget for this; it is Fillcheck's own."""
    if volume.summary is None:
        return None
    mean = float(volume.summary.mean)
    expansion = mean * float(volume.expansion * volume.temperature_bound)
    lines = [
        certified(VOLUME, Message("Glassware, certificate"), volume.U, volume.k, ""),
        bound(
            VOLUME,
            "scale",
            Message("Reading of the scale, half a division"),
            volume.division / 2,
            "",
        ),
        bound(VOLUME, "temperature", Message("Temperature of the liquid"), expansion, ""),
        bound(VOLUME, "residue", Message("Residue left in the pack"), volume.residue, ""),
    ]
    return Model(lambda x: x["volume"], {"volume": mean}, lines)
