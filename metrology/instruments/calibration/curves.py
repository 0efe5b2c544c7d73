"""Curves through a certificate's points: the error E and its uncertainty at any reading."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import sqrt

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from metrology.instruments.calibration.table import Point

Floats = NDArray[np.float64]

WORST_CONDITION = 1e9  # beyond it, floats leave fewer than six good digits in a fit


class Curve(ABC):
    """Between two `kinks`, the error and each component are polynomials of at most `degree`."""

    degree: int
    kinks: tuple[float, ...] = ()

    def __init__(self, points: Sequence[Point]) -> None:
        self.loads = np.array([float(point.load) for point in points])
        self.errors = np.array([float(point.error) for point in points])
        self.u_errors = np.array([float(point.U / point.k) for point in points])

    @abstractmethod
    def error(self, readings: Floats) -> Floats: ...

    @abstractmethod
    def components(self, readings: Floats, u_reading: float) -> Floats:
        """Each reading has a column of components, whose root sum of squares is u(E)."""


class LeastSquares(Curve):
    """The curve is a weighted least-squares fit in the given powers of the reading R.

    It follows equations (23)–(28), and (30)–(34) for the line through zero.
    """

    def __init__(self, points: Sequence[Point], powers: Sequence[int]) -> None:
        super().__init__(points)
        self.degree = max(powers)
        self._powers = list(powers)
        self._scale = self.loads[-1]  # unscaled, 60 000⁴ would swamp the other columns
        design = self._basis(self.loads).T / self.u_errors[:, None]
        if np.linalg.cond(design) > WORST_CONDITION:
            raise np.linalg.LinAlgError
        # With √W·X = QR, the covariance (XᵀWX)⁻¹ of (26) is R⁻¹R⁻ᵀ.
        q, r = np.linalg.qr(design)
        self._covariance_root = np.linalg.inv(r)
        scaled = np.zeros(self.degree + 1)
        scaled[self._powers] = self._covariance_root @ q.T @ (self.errors / self.u_errors)
        self.coefficients = scaled / self._scale ** np.arange(self.degree + 1)
        self.chi2 = float(np.sum(((self.error(self.loads) - self.errors) / self.u_errors) ** 2))
        self.dof = len(points) - len(powers)

    @property
    def chi2_limit(self) -> float:
        """The limit for χ² is equation (13) with β = 2.

        The test is one-sided, because points that share their weights give a small χ².
        """
        return self.dof + 2 * sqrt(2 * self.dof)

    def error(self, readings: Floats) -> Floats:
        return np.asarray(polynomial.polyval(readings, self.coefficients))

    def components(self, readings: Floats, u_reading: float) -> Floats:
        slope = polynomial.polyval(readings, polynomial.polyder(self.coefficients))
        return np.vstack([self._covariance_root.T @ self._basis(readings), slope * u_reading])

    def _basis(self, readings: Floats) -> Floats:
        return np.array([(readings / self._scale) ** power for power in self._powers])


class ThroughEveryPoint(Curve):
    """The curve passes through every point of the table.

    It keeps its first values below the first load, and grows in proportion to R above the last.
    """

    def __init__(self, points: Sequence[Point]) -> None:
        super().__init__(points)
        self.kinks = tuple(self.loads.tolist())

    def error(self, readings: Floats) -> Floats:
        return self.errors @ self._shares(readings)

    def _shares(self, readings: Floats) -> Floats:
        """The matrix says how much each point (a row) counts at each reading (a column)."""
        first, last = self.loads[0], self.loads[-1]
        return self._basis(np.clip(readings, first, last)) * np.maximum(readings / last, 1)

    @abstractmethod
    def _basis(self, readings: Floats) -> Floats: ...


class Interpolation(ThroughEveryPoint):
    """Straight lines join neighbouring points, for E (equation 7) and for U/k (equation 8)."""

    degree = 1

    def components(self, readings: Floats, u_reading: float) -> Floats:
        return np.atleast_2d(self.u_errors @ self._shares(readings))

    def _basis(self, readings: Floats) -> Floats:
        return np.array([np.interp(readings, self.loads, row) for row in np.eye(len(self.loads))])


class Lagrange(ThroughEveryPoint):
    """One polynomial passes through all points (equation 3).

    The uncertainties of the points add in quadrature.
    """

    def __init__(self, points: Sequence[Point]) -> None:
        super().__init__(points)
        self.degree = len(points) - 1

    def components(self, readings: Floats, u_reading: float) -> Floats:
        return self.u_errors[:, None] * self._shares(readings)

    def _basis(self, readings: Floats) -> Floats:
        rows = []
        for index, load in enumerate(self.loads):
            others = np.delete(self.loads, index)[:, None]
            rows.append(np.prod((readings - others) / (load - others), axis=0))
        return np.array(rows)
