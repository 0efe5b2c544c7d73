"""The acceptance curves of a table of plans, each chart with its figures as a table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext as _

from common.line_chart import Axis, Chart
from common.localising import say
from metrology.law import acceptance
from metrology.law.descriptions import batches_of, percent
from metrology.law.plan_tables import PlanTable
from metrology.rounding import plain, without_noise

CURVES_IN_A_CHART = 6  # each has a line style of its own
POINTS = 48

Curve = tuple[str, Callable[[float], float]]


@dataclass(frozen=True)
class Scale:
    """A scale says how bad the batches of a chart are."""

    heading: str
    title: str
    ticks: Sequence[float]
    tabled: Sequence[float]
    good: float
    bad: float
    times: int = 1  # from the calculation's unit to the one that is shown


@dataclass(frozen=True)
class Figure:
    scale: Scale
    chart: Chart
    columns: list[tuple[Decimal, str]]
    rows: list[tuple[str, list[Decimal]]]


def figures_of(table: PlanTable) -> Iterator[Figure]:
    counts: list[Curve] = []
    means: list[Curve] = []
    for row in table.plans:
        if plan := acceptance.sampling_plan(table, row):
            batches = say(batches_of(row))
            if plan.counts_defectives:
                counts.append((batches, partial(acceptance.count_passes, plan)))
            means += [(f"{batches}, n = {t.n}", t.passes) for t in acceptance.mean_tests(plan)]
    for scale, curves in ((_shares(), counts), (_shortfalls(), means)):
        for start in range(0, len(curves), CURVES_IN_A_CHART):
            yield _figure(scale, curves[start : start + CURVES_IN_A_CHART])


def _shares() -> Scale:
    good, bad = acceptance.GOOD_SHARE, acceptance.BAD_SHARE
    return Scale(
        _("Chance that the count of defectives passes"),
        _("Defective packs in the batch, in per cent"),
        ticks=[0, 5, 10, 15, 20, 25, 30],
        tabled=[0.01, good, 0.05, bad, 0.15, 0.3],
        good=good,
        bad=bad,
        times=100,
    )


def _shortfalls() -> Scale:
    good, bad = acceptance.GOOD_SHORTFALL, acceptance.BAD_SHORTFALL
    return Scale(
        _("Chance that the mean passes"),
        _("Shortfall of the batch's mean, in standard deviations"),
        ticks=[0, 0.25, 0.5, 0.75, 1, 1.25, 1.5],
        tabled=[good, 0.25, 0.5, bad, 1, 1.5],
        good=good,
        bad=bad,
    )


def _figure(scale: Scale, curves: list[Curve]) -> Figure:
    chart = Chart(
        _("%(chart)s. The table below has the figures.") % {"chart": scale.heading},
        Axis(scale.title, scale.ticks),
        Axis(_("Chance, in per cent"), [0, 25, 50, 75, 100]),
        width=460,
        height=250,
    )
    across = [scale.ticks[-1] * step / POINTS for step in range(POINTS + 1)]
    for number, (label, chance) in reversed(list(enumerate(curves, start=1))):
        line = [(x, 100 * chance(x / scale.times)) for x in across]
        chart.add_lines(f"plan-{number}", label, [line])
    names = {scale.good: _("good batch"), scale.bad: _("bad batch")}
    return Figure(
        scale,
        chart,
        columns=[(plain(without_noise(x * scale.times)), names.get(x, "")) for x in scale.tabled],
        rows=[(label, [percent(chance(x)) for x in scale.tabled]) for label, chance in curves],
    )
