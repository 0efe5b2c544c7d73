"""The figures that a chart of a derivation draws, all in g."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from metrology.instruments.calibration.derivation import Derivation
from metrology.instruments.calibration.global_uncertainty import Estimate, stretches
from metrology.instruments.calibration.model_choice import Candidate
from metrology.instruments.calibration.table import Point

SAMPLES = 160

Path = list[tuple[float, float]]


@dataclass(frozen=True)
class Plot:
    points: tuple[Point, ...]  # error ± U over load
    models: list[tuple[Candidate, Path]]  # E(R) of each; Lagrange can run far off the chart
    band: list[Estimate]  # the chosen model; where d or s steps, a reading comes twice
    lines: list[Path]  # the two ends of a + b·R in each interval


def plot(derivation: Derivation) -> Plot:
    table = derivation.table
    reach = float(table.reach)
    band = []
    lines = []
    for (start, end), line in zip(table.spans, derivation.formula, strict=True):
        lines.append([(float(edge), float(line.at(edge))) for edge in (start, end)])
        for part in stretches(table, derivation.curve, start, end):
            count = ceil(SAMPLES * (part.end - part.start) / reach) + 1
            band += part.estimates(np.linspace(part.start, part.end, count))
    readings = np.union1d(np.linspace(0, reach, SAMPLES), derivation.curve.loads)
    models = [
        (each, list(zip(readings.tolist(), each.curve.error(readings).tolist(), strict=True)))
        for each in derivation.candidates
        if each.curve
    ]
    return Plot(table.points, models, band, lines)
