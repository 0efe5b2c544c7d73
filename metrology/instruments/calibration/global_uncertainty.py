"""The uncertainty U_gl of a reading that is not corrected, and a line that covers it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from metrology.instruments.calibration.curves import Curve, Floats
from metrology.instruments.calibration.table import FINEST_PLACE, ErrorTable, Line
from metrology.messages import BadInput
from metrology.schema import MAX_MAGNITUDE

K = 2
FORMULA_DIGITS = 3
CELLS = 512  # per stretch; more cells make the line tighter, never safer
FLOAT_MARGIN = 1e-9


@dataclass(frozen=True)
class Estimate:
    """An estimate holds the error and the uncertainties at one reading, in g.

    The expanded uncertainties have k = 2.
    """

    reading: float
    error: float
    U_error: float
    u_reading: float
    U_global: float


@dataclass(frozen=True)
class Stretch:
    """A stretch is a range of readings in which neither d nor s steps and the curve has no kink."""

    curve: Curve
    start: float
    end: float
    u_reading: float
    w: float

    def estimates(self, readings: Floats) -> list[Estimate]:
        errors = self.curve.error(readings)
        u_errors = np.linalg.norm(self.curve.components(readings, self.u_reading), axis=0)
        totals = _global(self._terms(readings))
        return [
            Estimate(float(reading), float(error), K * float(u), self.u_reading, float(total))
            for reading, error, u, total in zip(readings, errors, u_errors, totals, strict=True)
        ]

    def highest_above(self, slope: float) -> float:
        """The result is an upper bound of U_gl(R) − slope·R for every reading R of the stretch.

        The bound also holds between the readings of the grid. In a cell of width h, a term is
        within h²/8·max|term″| of its chord. U_gl is a norm of the terms, so it differs from the
        norm of the chords by at most the same norm of those gaps. The norm of the chords is convex,
        and hence greatest at an end of the cell.
        """
        readings = np.linspace(self.start, self.end, CELLS + 1)
        totals = _global(self._terms(readings))
        gap = _global((2 / CELLS) ** 2 / 8 * self._greatest_curvatures())
        return float(np.max(totals - slope * readings) + gap + FLOAT_MARGIN * np.max(totals))

    def _terms(self, readings: Floats) -> Floats:
        """The first row holds the error E, and each further row a standard uncertainty.

        All of them are polynomials in the reading R.
        """
        return np.vstack(
            [
                self.curve.error(readings),
                self.curve.components(readings, self.u_reading),
                np.full_like(readings, self.u_reading),
                self.w * readings,
            ]
        )

    def _greatest_curvatures(self) -> Floats:
        """The size of each term's second derivative is bounded by its Chebyshev coefficients.

        The stretch is mapped to [−1, 1], where no Chebyshev polynomial Tₙ exceeds 1 in size.
        """
        nodes = chebyshev.chebpts1(self.curve.degree + 1)
        terms = self._terms(self.start + (nodes + 1) / 2 * (self.end - self.start))
        series = chebyshev.chebfit(nodes, terms.T, self.curve.degree)
        return np.abs(chebyshev.chebder(series, 2)).sum(axis=0)


def _global(terms: Floats) -> Floats:
    """The global uncertainty is U_gl = 2·√(u²(E) + u²(R) + (w·R)²) + |E|."""
    return K * np.linalg.norm(terms[1:], axis=0) + np.abs(terms[0])


def estimate(table: ErrorTable, curve: Curve, reading: Decimal) -> Estimate:
    at = float(reading)
    return Stretch(curve, at, at, table.u_reading(reading), table.w).estimates(np.array([at]))[0]


def stretches(table: ErrorTable, curve: Curve, start: Decimal, end: Decimal) -> Iterator[Stretch]:
    """The readings of one interval are cut at every kink of the curve and every step of s."""
    cuts = {point.load for point in table.points if float(point.load) in curve.kinks}
    cuts |= {test.load for test in table.repeatability}
    edges = [start, *sorted(cut for cut in cuts if start < cut < end), end]
    for low, high in pairwise(edges):
        yield Stretch(curve, float(low), float(high), table.u_reading((low + high) / 2), table.w)


def covering_line(table: ErrorTable, curve: Curve, start: Decimal, end: Decimal) -> Line:
    """The line is the chord of U_gl, raised until it is nowhere below U_gl.

    The slope is rounded first and the line raised afterwards, so no rounding can undo that.
    """
    parts = list(stretches(table, curve, start, end))
    [left] = parts[0].estimates(np.array([float(start)]))
    [right] = parts[-1].estimates(np.array([float(end)]))
    b = rounded_up((right.U_global - left.U_global) / float(end - start))
    a = rounded_up(max(part.highest_above(float(b)) for part in parts))
    return checked_line(end, a, b)


def checked_line(end: Decimal, a: Decimal, b: Decimal) -> Line:
    if a + b * end >= end or max(abs(a), abs(b)) > MAX_MAGNITUDE:
        raise BadInput(
            "Up to %(max)s g this curve gives an uncertainty larger than the load."
            " Check the table's units, or choose another model.",
            code="uncertainty-above-load",
            max=end,
        )
    return Line(max=end, a=a, b=b)


def rounded_up(value: float | Decimal) -> Decimal:
    upwards = Context(prec=FORMULA_DIGITS, rounding=ROUND_CEILING)
    rounded = upwards.create_decimal(value)
    if rounded.adjusted() - FORMULA_DIGITS < FINEST_PLACE.adjusted():
        rounded = rounded.quantize(FINEST_PLACE, ROUND_CEILING)
    return rounded or Decimal(0)
