"""This model leads from true quantities to readings. It imports nothing of the product."""

from dataclasses import dataclass
from random import Random

STEEL, CONVENTIONAL_AIR = 8.0, 0.0012  # g/ml: they define conventional mass
SOLID_DENSITY, PACKAGING_DENSITY = 1.2, 1.4
E, GLASS_EXPANSION, PYCNOMETER = 0.1, 9.9e-6, 100.0
U_METER, U_PYCNOMETER, U_THERMOMETER, U_ANALYTICAL = 0.0001, 0.01, 0.2, 0.002  # for k = 2
RUNS, RUN_SCATTER = 3, 0.00002  # the scatter is in g/ml
BALANCES = {
    "A": {
        "status": "verified",
        "class": "II",
        "intervals": [{"max": "2000", "e": str(E), "d": str(E)}],
    },
    "B": {
        "status": "calibrated",
        "k": "2",
        "intervals": [{"max": "220", "d": "0.001", "a": str(U_ANALYTICAL), "b": "0"}],
    },
}


def water_density(t: float) -> float:
    """This polynomial is not the formula that the product uses."""
    terms = (999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12)
    return sum(a * t**power for power, a in enumerate(terms)) / (1 + 16.87985e-3 * t) / 1000


@dataclass(frozen=True)
class Liquid:
    density: float  # at 20 °C
    expansion: float | None  # as the inspector states it; water has none
    bound: float
    method: str

    def density_at(self, t: float, error_of_expansion: float) -> float:
        if self.expansion is None:
            shape = water_density(20) / water_density(t)
        else:
            shape = 1 + self.expansion * (t - 20)
        return self.density / (shape + error_of_expansion * (t - 20))


WATER = Liquid(0.9985, None, 0.00001, "pycnometer")
MILK = Liquid(1.0295, 0.0003, 0.00005, "meter")
OIL = Liquid(0.9150, 0.0007, 0.00005, "pycnometer")
LIQUIDS = (WATER, MILK, OIL)


class Visit:
    """The air and the errors of the instruments are drawn once, and all packs share them."""

    def __init__(self, chance: Random, liquid: Liquid | None = None, t: float = 20) -> None:
        self.chance, self.liquid, self.t = chance, liquid, t
        pressure, room = chance.uniform(97_000, 103_000), chance.uniform(15, 25)
        self.air = pressure / (287.05 * (273.15 + room)) / 1000
        self.tare = 30.0 if liquid else 12.0
        self.tare_error, self.gross_error = chance.uniform(-1, 1), chance.uniform(-1, 1)
        self.density = SOLID_DENSITY
        if liquid:
            self.density = liquid.density_at(t, chance.uniform(-liquid.bound, liquid.bound))

    def packaging(self) -> float:
        return self.chance.gauss(self.tare, 0.5)

    def weigh_empty(self, packaging: float) -> str:
        return self._shown(self._load(packaging, PACKAGING_DENSITY), self.tare_error)

    def weigh_full(self, quantity: float, packaging: float) -> str:
        """The quantity is a volume at 20 °C, or a solid's conventional mass."""
        if self.liquid:
            mass = quantity * self.liquid.density
        else:
            mass = quantity * (1 - CONVENTIONAL_AIR / STEEL) / (1 - CONVENTIONAL_AIR / self.density)
        load = self._load(mass, self.density) + self._load(packaging, PACKAGING_DENSITY)
        return self._shown(load, self.gross_error)

    def measure_density(self, corrected: bool) -> dict:
        liquid, gauss = self.liquid, self.chance.gauss
        runs = [gauss(self.density, RUN_SCATTER) for _ in range(RUNS)]
        t = gauss(self.t, U_THERMOMETER / 2)
        part = {"method": liquid.method, "k": "2", "temperature": f"{t:.1f}"}
        correction = {"bound": f"{liquid.bound:f}", "U_temperature": str(U_THERMOMETER)}
        if liquid.expansion is None:
            correction["liquid"] = "water"
        else:
            correction |= {"liquid": "other", "expansion": f"{liquid.expansion:f}"}
        if liquid.method == "meter":
            error = gauss(0, U_METER / 2)
            part |= {"U": f"{U_METER:f}", "readings": [f"{run + error:.5f}" for run in runs]}
        else:
            volume = gauss(PYCNOMETER, U_PYCNOMETER / 2) * (1 + GLASS_EXPANSION * (self.t - 20))
            error = gauss(0, U_ANALYTICAL / 2)
            part |= {
                "balance": "B",
                "volume": str(PYCNOMETER),
                "U": str(U_PYCNOMETER),
                "readings": [f"{self._load(volume * run, run) + error:.3f}" for run in runs],
            }
            correction["vessel"] = f"{GLASS_EXPANSION:.7f}"
        return part | ({"correction": correction} if corrected else {})

    def _load(self, mass: float, density: float) -> float:
        """A balance shows the mass of the steel weights that would press as hard in this air."""
        return mass * (1 - self.air / density) / (1 - self.air / STEEL)

    @staticmethod
    def _shown(load: float, share_of_allowed_error: float) -> str:
        allowed_in_service = E if load <= 5000 * E else 2 * E
        return f"{load + share_of_allowed_error * allowed_in_service:.1f}"
