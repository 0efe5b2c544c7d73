"""The geometry of a line chart. `line_chart.html` draws it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from common.localising import number
from metrology.rounding import plain, without_noise

Spot = tuple[float, float]

TICKS = 6  # about
FAR_OUTSIDE = 50  # heights of the chart; a browser stumbles over larger coordinates


def round_ticks(low: float, high: float, *, about: int) -> list[Decimal]:
    """The ticks enclose both ends, in steps of 1, 2 or 5 times a power of ten."""
    rough = (high - low) / about
    power = Decimal(10) ** math.floor(math.log10(rough))
    step = next(
        factor * power for factor in (1, 2, 5, 10) if factor * power >= without_noise(rough)
    )
    first, last = math.floor(without_noise(low) / step), math.ceil(without_noise(high) / step)
    return [n * step for n in range(first, last + 1)]


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: Sequence[float]  # the first and the last are its ends
    logarithmic: bool = False

    @classmethod
    def covering(cls, title: str, low: float, high: float) -> "Axis":
        return cls(title, [float(tick) for tick in round_ticks(low, high, about=TICKS)])

    def share(self, value: float) -> float:
        scale = math.log if self.logarithmic else float
        low, high = scale(self.ticks[0]), scale(self.ticks[-1])
        return max(-FAR_OUTSIDE, min(FAR_OUTSIDE, (scale(value) - low) / (high - low)))


@dataclass(frozen=True)
class Mark:
    style: str
    label: str
    path: str


@dataclass
class Chart:
    description: str
    x: Axis
    y: Axis
    width: int = 680
    height: int = 300
    marks: list[Mark] = field(default_factory=list)

    left, top = 60, 28  # margins, for the labels

    @property
    def inner_width(self) -> int:
        return self.width - self.left - 24

    @property
    def inner_height(self) -> int:
        return self.height - self.top - 44

    @property
    def x_ticks(self) -> list[tuple[int, str]]:
        return [(round(self._across(tick)), _label(tick)) for tick in self.x.ticks]

    @property
    def y_ticks(self) -> list[tuple[int, str]]:
        return [(round(self._down(tick)), _label(tick)) for tick in self.y.ticks]

    def add_lines(self, style: str, label: str, lines: Iterable[Sequence[Spot]]) -> None:
        path = "".join("M" + "L".join(map(self._place, line)) for line in lines if line)
        self.marks.append(Mark(style, label, path))

    def add_points(self, label: str, points: Iterable[tuple[float, float, float]]) -> None:
        """Each point is given as x, y and the half-length of its error bar."""
        path = "".join(
            f"M{self._place((x, y - bar))}L{self._place((x, y + bar))}"
            f"M{self._place((x, y))}m-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0"
            for x, y, bar in points
        )
        self.marks.append(Mark("points", label, path))

    def _across(self, x: float) -> float:
        return self.x.share(x) * self.inner_width

    def _down(self, y: float) -> float:
        return (1 - self.y.share(y)) * self.inner_height

    def _place(self, spot: Spot) -> str:
        return f"{self._across(spot[0]):.1f},{self._down(spot[1]):.1f}"


def _label(tick: float) -> str:
    return number(plain(without_noise(tick) + Decimal(0))).replace("-", "−")
