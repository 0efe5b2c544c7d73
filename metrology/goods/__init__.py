"""The kinds of goods. Each is one module here, whose `GOODS` is its subclass of `Record`.

The module holds the kind's readings, its instruments, its model, its quantities and what a report
says of them. Its help at the bench is in `templates/goods/KEY.html`.
"""

import pkgutil
from collections.abc import Collection
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from metrology.bench import STEPS, ReadingKind, Stated, Use
from metrology.messages import Message

if TYPE_CHECKING:
    from metrology.record.base import Record


@cache
def kinds_of_goods() -> list[type["Record"]]:
    """The most ordinary kind comes first."""
    modules = (
        import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    )
    return sorted((module.GOODS for module in modules), key=lambda goods: goods.rank)


def goods_in(unit: str, kind: str = "fixed") -> list[type["Record"]]:
    return [each for each in kinds_of_goods() if each.unit == unit and kind in each.product_kinds]


def goods_for(unit: str, uses: Collection[str], kind: str = "fixed") -> type["Record"]:
    """The instruments that are chosen decide between the kinds that are sold in one unit."""
    kinds = goods_in(unit, kind)
    return next((goods for goods in reversed(kinds) if is_equipped(goods, uses)), kinds[0])


def is_equipped(goods: type["Record"], uses: Collection[str]) -> bool:
    return all(use.key in uses for use in goods.uses if use.required)


@cache
def reading_kinds() -> dict[str, ReadingKind]:
    kinds = (kind for goods in kinds_of_goods() for kind in goods.reading_kinds)
    return {kind.key: kind for kind in sorted(kinds, key=lambda kind: STEPS.index(kind.step))}


def part_name(part: str) -> Message:
    kind = next(kind for kind in reading_kinds().values() if kind.part == part)
    return kind.name if kind.per_pack else kind.step_label


@cache
def instrument_uses() -> dict[str, Use]:
    uses = (use for goods in kinds_of_goods() for use in goods.uses)
    return {use.key: use for use in sorted(uses, key=lambda use: use.field == "thermometer")}


@cache
def stated_figures() -> dict[str, Stated]:
    return {figure.name: figure for goods in kinds_of_goods() for figure in goods.stated}
