"""What one test tells of its product, as figures that a later test can state."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from metrology.evaluation import Evaluation
from metrology.goods.mass import Mass
from metrology.goods.volume_by_density import VolumeByDensity
from metrology.rounding import round_up_uncertainty, to_places

Figures = dict[str, Decimal | str]


class Topic(NamedTuple):
    """A topic names its stated figures, and the one that says where they come from."""

    figures: tuple[str, ...]
    source: str
    choices: tuple[tuple[str, str], ...] = ()  # with these answers, the figures apply

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.figures, self.source)


TOPICS = {
    "tare": Topic(("stated_tare", "tare_bound"), "tare_source"),
    "density": Topic(("stated_density", "density_U"), "density_source"),
    "expansion": Topic(
        ("correction_expansion", "correction_bound"),
        "correction_source",
        (("correction_liquid", "other"),),
    ),
}
REMEMBERED = tuple(name for topic in TOPICS.values() for name in topic.names)
FEWEST_TARES = 2


def measured_figures(evaluation: Evaluation) -> Iterator[tuple[str, Figures]]:
    """A measurement that supports no verdict is not relied on again."""
    record, budget = evaluation.record, evaluation.budget
    if evaluation.verdict == "invalid" or budget is None:
        return
    if isinstance(record, Mass) and (tare := _tare(record)):
        yield "tare", tare
    # The guide's model leaves buoyancy out, and then a weighed density is not the true one.
    if isinstance(record, VolumeByDensity) and record.rho and record.buoyancy:
        expanded = round_up_uncertainty(2 * budget.steps["density"].u)
        yield "density", {"stated_density": to_places(record.rho, 5), "density_U": expanded}


def _tare(record: Mass) -> Figures | None:
    """The bound covers every tare that was weighed, twice their s, and the balance's tolerance."""
    tare = record.weighed_tare
    if record.product.kind == "drained" or not (tare and tare.readings and tare.summary):
        return None
    if tare.count < FEWEST_TARES:
        return None
    mean, balance = tare.summary.mean, record.balances[tare.balance]
    furthest = max(abs(Fraction(reading) - mean) for reading in tare.readings)
    spread = max(float(furthest), 2 * float(tare.summary.variance) ** 0.5)
    bound = round_up_uncertainty(spread + float(balance.tolerance(tare.summary.largest)))
    places = max(0, -int(bound.as_tuple().exponent))
    return {"stated_tare": to_places(mean, places), "tare_bound": bound}
