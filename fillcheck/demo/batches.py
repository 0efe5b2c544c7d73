"""One example batch, from the product to the last pack. Its readings follow from its lot code."""

import random
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

from accounts.models import Department, User
from fillcheck.demo.department import THERMOMETER, WAREHOUSE, WEIGHTS
from fillcheck.demo.goods import NAMES, Goods
from inspections.barcodes import check_digit
from inspections.models import Inspection, Trader
from inspections.services.balance_checks import check_balance
from inspections.services.drafts import change_inspection, start_inspection
from inspections.services.instruments import choose_instruments
from inspections.services.readings import import_readings
from inspections.services.traders import trader_named
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from metrology.goods.mass import TARE
from metrology.goods.volume_by_density import RUN, vessel_volume
from metrology.rounding import to_places

SCREENED = 8
CHILLED_EXPANSION = Decimal("0.00024")  # per K
ONE_KILOGRAM = 1  # its place in the weight set


def inspect(
    goods: Goods, *, by: User, lot: str, days_ago: int, packs: int | None = None, **fields: Any
) -> Inspection:
    """`packs` leaves it unfinished after so many."""
    inspection = _start(goods, by=by, lot=lot, days_ago=days_ago, **fields)
    choose_instruments(inspection=inspection, by=by, chosen=_instruments(goods))
    _check(inspection, by, goods)
    measure(inspection, goods, by=by, packs=packs)
    if packs is None:
        _check(inspection, by, goods)
    inspection.refresh_from_db()
    return inspection


def measure(inspection: Inspection, goods: Goods, *, by: User, packs: int | None = None) -> None:
    """What the inspection states already is not measured."""
    chance = random.Random(inspection.lot)

    def enter(kind: str, values: Sequence[float]) -> None:
        balance = Worksheet(inspection).balance_for(kind)
        places = 4 if kind == RUN.key else 0
        if balance:
            places = -int(balance.stated.finest_step.as_tuple().exponent)
        rows = [(str(exact), exact) for exact in (to_places(value, places) for value in values)]
        key = f"{kind}{chance.getrandbits(32)}"
        import_readings(inspection=inspection, by=by, kind=kind, rows=rows, key=key)

    sheet, density = Worksheet(inspection), goods.density or 1
    tne = float(sheet.limits_at(1).tne)
    if goods.density and "stated_density" not in inspection.stated:
        change_inspection(inspection=inspection, by=by, **_conditions(goods))
    if TARE.key in sheet.kinds:
        enter(TARE.key, goods.tares or [chance.gauss(goods.tare, tne / 30) for _ in range(10)])
    if RUN.key in sheet.kinds:
        vessel = float(vessel_volume(sheet) or 1)
        vessel /= 1 - 14 * float(CHILLED_EXPANSION) * goods.chilled  # it is denser at 6 °C
        enter(RUN.key, goods.runs or [chance.gauss(density, 0.0001) * vessel for _ in range(3)])

    mean = goods.nominal + tne * chance.gauss(goods.fill, 0.1)
    packaging = goods.tare if goods.balance else 0
    while wanted := _packs_wanted(inspection, packs):
        contents = [chance.gauss(mean, tne * goods.scatter) for _ in range(wanted)]
        enter(sheet.pack_kind, [content * density + packaging for content in contents])


def label_of(goods: Goods) -> dict[str, Any]:
    number = f"9520000000{NAMES.index(goods.name):02}"  # GS1 keeps this prefix for examples
    return {
        "product_name": goods.name,
        "product_group": goods.group,
        "gtin": number + check_digit(number),
        "nominal": Decimal(goods.nominal),
        "unit": "ml" if goods.density else "g",
    }


def _start(goods: Goods, *, by: User, lot: str, days_ago: int, **fields: Any) -> Inspection:
    defaults = {
        "place": f"Example works {1 + days_ago // 100 % 2}, Exampletown",
        "measured_on": Department.current().today() - timedelta(days=days_ago),
        **label_of(goods),
        "batch_size": goods.batch_size,
        "rules": "eu-76-211",
        "test": "non-destructive" if goods.balance else "destructive",
    }
    trader = trader_named(goods.trader) or Trader(
        name=goods.trader, address="2 Example Road, Exampletown"
    )
    return start_inspection(by=by, trader=trader, lot=lot, **defaults | fields)


def _instruments(goods: Goods) -> dict[str, Instrument]:
    named = Instrument.objects.in_bulk(field_name="name")
    chosen: dict[str, str] = {"thermometer": THERMOMETER} if goods.density else {}
    if not goods.balance:
        chosen["glassware"] = goods.liquid_by
    else:
        chosen |= {"gross": goods.balance, "tare": goods.balance}
    if goods.balance and goods.liquid_by:
        chosen["density"] = goods.liquid_by
        if named[goods.liquid_by].kind != "meter":
            chosen["density-balance"] = goods.balance
    return {use: named[name] for use, name in chosen.items()}


def _conditions(goods: Goods) -> dict[str, Any]:
    poured = {"temperature_bound": "0.5", "expansion": "0.00025", "residue": "0.5"}
    stated = {"temperature": "20.1", **({} if goods.balance else poured)}
    if not goods.chilled:
        return {name: Decimal(value) for name, value in stated.items()}
    return {
        "temperature": Decimal("6.0"),
        "correction_liquid": "other",
        "correction_expansion": CHILLED_EXPANSION,
        "correction_bound": Decimal("0.00005"),
        "correction_source": "Example Laboratory",
    }


def _check(inspection: Inspection, by: User, goods: Goods) -> None:
    if goods.balance:
        check_balance(
            inspection=inspection,
            by=by,
            balance=Instrument.objects.get(name=goods.balance),
            weight_set=Instrument.objects.get(name=WEIGHTS),
            pieces=[ONE_KILOGRAM],
            reading=Decimal("1000.00") if goods.balance != WAREHOUSE else Decimal(1000),
        )


def _packs_wanted(inspection: Inspection, packs: int | None) -> int:
    inspection.refresh_from_db()
    evaluation = Worksheet(inspection).evaluation
    assert evaluation and evaluation.test
    return (packs or evaluation.test.called_for or SCREENED) - evaluation.test.counted
