"""Which instruments suit a product, before the visit. Every figure comes from `evaluate`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from metrology.editions import newest
from metrology.evaluation import Evaluation, evaluate
from metrology.goods.mass import Mass
from metrology.goods.volume_by_density import USUAL_RUNS
from metrology.instruments.balances import Balance
from metrology.instruments.specifications import Uncertain, Vessel
from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, Message
from metrology.record.parsing import parse_record
from metrology.rounding import plain, significant, to_places
from metrology.tare import USUAL_TARES
from metrology.uncertainty.budget import Budget

USUAL_DENSITY_S = Decimal("0.0001")  # g/ml; the guide's example has 0.000085
USUAL_THERMOMETER_U = Decimal("0.2")  # K
BOROSILICATE = Decimal("0.0000099")  # per K
CHARTED_TARE = Decimal("0.1")  # of the nominal quantity
_IN_A_DECADE = "1 1.2 1.5 1.8 2 2.5 3 3.5 4 4.5 5 6 7 8 9"
CHARTED_NOMINALS = [
    plain(Decimal(step).scaleb(power)) for power in range(5) for step in _IN_A_DECADE.split()
]

_FINER_BALANCE = Message("Take a balance with a finer scale interval.")
CURES = {  # by a line's key, or else by its name or its input
    "content": Message("Weigh the density on a finer balance, or measure a larger volume."),
    "tare.scatter": Message("Weigh more empty packs, or each pack's own tare."),
    "density.scatter": Message("Make more density runs, or steadier ones."),
    "density.certificate": Message("Take a finer density meter, or have it calibrated better."),
    "vessel.certificate": Message("Have its volume calibrated better, or take a larger one."),
    "expansion": Message("Bring the liquid nearer to 20 °C, or find its expansion more closely."),
    "temperature": Message("Take a finer thermometer."),
    "mpes": Message("Have the balance calibrated, or take one with a finer e."),
    "certificate": Message("Take a finer balance, or have this one calibrated better."),
}


@dataclass(frozen=True)
class Goods:
    rules: RuleSet
    nominal: Decimal
    unit: str
    tare: Decimal
    tare_s: Decimal = Decimal(0)
    tare_limit: Decimal = Decimal("0.1")
    density: Decimal | None = None  # for goods sold by volume
    density_s: Decimal = USUAL_DENSITY_S
    buoyancy: bool = True
    temperature: Decimal = Decimal(20)  # at which the density will be measured
    expansion: Decimal | None = None  # with its bound, to correct the density to 20 °C
    expansion_bound: Decimal | None = None

    @property
    def gross(self) -> Decimal:
        return plain(to_places(self.tare + self.nominal * (self.density or 1), 6))


@dataclass(frozen=True)
class Scale:
    name: str
    stated: Balance


@dataclass(frozen=True)
class Gauge:
    """A gauge is an instrument that measures density."""

    name: str
    method: str
    stated: Uncertain


@dataclass(frozen=True)
class Option:
    scale: Scale
    gauge: Gauge | None
    density_scale: Scale | None  # where the gauge is weighed on another balance than the packs
    evaluation: Evaluation

    @property
    def budget(self) -> Budget:
        assert self.evaluation.budget, "a summary is enough for a budget"
        return self.evaluation.budget

    @property
    def own_tares(self) -> bool:
        record = self.evaluation.record
        return isinstance(record, Mass) and record.tare.method == "individual"

    @property
    def share_of_tne(self) -> float:
        return self.budget.U / float(self.evaluation.limits.tne)

    @property
    def cure(self) -> Message:
        line = self.budget.dominant.line
        keys = (line.key, line.input.name, line.name)
        return next((CURES[key] for key in keys if key in CURES), _FINER_BALANCE)


@dataclass(frozen=True)
class Ranking:
    options: list[Option]  # the smallest U first
    left_out: list[tuple[str, Message]]


def rank(goods: Goods, scales: list[Scale], gauges: list[Gauge]) -> Ranking:
    """A gauge is weighed on the packs' balance; on the finest too, where that makes it fit."""
    holding = [scale for scale in scales if goods.gross <= scale.stated.capacity]
    left_out = [(s.name, _too_small(s, goods.gross)) for s in scales if s not in holding]
    options = [] if goods.density else [_option(goods, scale) for scale in holding]
    for gauge in gauges if goods.density else ():
        try:
            options += [each for scale in holding for each in _with(gauge, goods, scale, scales)]
        except BadInput as refusal:
            left_out.append((gauge.name, refusal.message))
    return Ranking(sorted(options, key=lambda option: option.budget.U), left_out)


def profile(scale: Scale, rules: RuleSet, nominals: Iterable[Decimal]) -> dict[Decimal, Option]:
    """The balance is tried with goods sold by mass, at each nominal quantity that it can weigh."""
    found = {}
    for nominal in nominals:
        goods = Goods(rules, nominal, "g", CHARTED_TARE * nominal)
        if (scale.stated.min or 0) <= goods.gross <= scale.stated.capacity:
            found[nominal] = _option(goods, scale)
    return found


def charted_nominals(rules: RuleSet) -> list[Decimal]:
    table = rules.tolerances
    return [nominal for nominal in CHARTED_NOMINALS if table.smallest <= nominal <= table.largest]


def _too_small(scale: Scale, load: Decimal) -> Message:
    return Message(
        "too small for the packs: Max is %(max)s g, and one weighs about %(load)s g",
        max=plain(scale.stated.capacity),
        load=plain(significant(load, 5)),
    )


def _with(gauge: Gauge, goods: Goods, scale: Scale, scales: list[Scale]) -> Iterator[Option]:
    if not isinstance(gauge.stated, Vessel):
        yield _option(goods, scale, gauge)
        return
    able = [each for each in scales if _content(goods, gauge.stated) <= each.stated.capacity]
    if not able:
        raise BadInput("no balance holds its liquid", code="no-balance-holds")
    if scale in able:
        yield (alone := _option(goods, scale, gauge))
        if alone.budget.fit:
            return
    others = [_option(goods, scale, gauge, each) for each in able if each != scale]
    best = min(others, key=lambda option: option.budget.U, default=None)
    if best and (best.budget.fit or scale not in able):
        yield best


def _content(goods: Goods, vessel: Vessel) -> Decimal:
    return to_places(vessel.volume * (goods.density or 1), 6)


def _option(
    goods: Goods, scale: Scale, gauge: Gauge | None = None, density_scale: Scale | None = None
) -> Option:
    """The option takes an average tare where the rules allow one."""
    record: dict[str, Any] = {
        "format": 1,
        "edition": newest().number,
        "rules": goods.rules,
        "product": {"name": "", "nominal": goods.nominal, "unit": goods.unit, "e_mark": False},
        "batch": {"size": 100, "test": "screening"},  # the plan has no part in a budget
        "balances": {"packs": scale.stated, "density": (density_scale or scale).stated},
        "gross": {"balance": "packs", "mean": goods.gross},
        "density": gauge and _density(goods, gauge),
    }
    tare = {"balance": "packs", "mean": goods.tare, "limit": goods.tare_limit}
    average = tare | {"method": "average", "s": goods.tare_s, "n": USUAL_TARES}
    evaluation = evaluate(parse_record(record | {"tare": average}))
    if evaluation.finding("tare-too-variable"):
        evaluation = evaluate(parse_record(record | {"tare": tare | {"method": "individual"}}))
    return Option(scale, gauge, density_scale, evaluation)


def _density(goods: Goods, gauge: Gauge) -> dict[str, Any]:
    runs = {
        "mean": goods.density,
        "s": goods.density_s,
        "n": USUAL_RUNS,
        "temperature": goods.temperature,
    }
    part = dict(gauge.stated) | runs | {"method": gauge.method, "buoyancy": goods.buoyancy}
    if isinstance(gauge.stated, Vessel):
        content = _content(goods, gauge.stated)
        part |= {"balance": "density", "mean": content}
    if goods.expansion is None:
        return part | ({"value": goods.density} if "balance" in part else {})
    part["correction"] = {
        "liquid": "other",
        "expansion": goods.expansion,
        "bound": goods.expansion_bound,
        "U_temperature": USUAL_THERMOMETER_U,
        "vessel": BOROSILICATE if "balance" in part else None,
    }
    return part
