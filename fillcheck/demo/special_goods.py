"""Example inspections of goods that are not of one fixed weight, under national rules."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

from accounts.models import Department, User
from fillcheck.demo.department import BENCH
from fillcheck.demo.goods import DAIRY, MILLS, ROASTERY
from inspections.models import Inspection, Trader
from inspections.services.drafts import start_inspection
from inspections.services.instruments import choose_instruments
from inspections.services.readings import import_readings
from inspections.services.traders import trader_named
from instruments.models import Instrument

_CHEESE = {"product_name": "Mountain cheese", "product_group": "Dairy", "kind": "unequal"}
_CHEESE |= {"rules": "de-fpackv", "test": "single-packs"}
PEACHES: dict[str, Any] = {
    **{"product_name": "Peach halves", "product_group": "Preserves", "kind": "drained"},
    **{"nominal": Decimal(480), "net_weight": Decimal(820), "category": "natural"},
    **{"rules": "de-fpackv", "test": "destructive", "batch_size": 240, "window": "within"},
    **{"mesh": Decimal("2.5"), "draining_minutes": Decimal(2), "draining_temperature": Decimal(21)},
}
_TEA: dict[str, Any] = {
    **{"product_name": "Herbal tea", "product_group": "Coffee and tea", "rules": "ch-meav"},
    **{"nominal": Decimal(100), "unit": "pieces", "label_unit": "bags", "batch_size": 400},
}
_EXAMPLES: list[tuple[str, str, dict[str, Any], dict[str, str]]] = [
    (
        "EX-UNEQUAL",
        DAIRY,
        _CHEESE,
        {
            "tare": "6.10 6.14 6.08 6.12 6.11",
            "label": "212 348 415 506 274 391",
            "gross": "218.62 354.90 417.35 511.84 280.41 397.22",
        },
    ),
    (
        "EX-DRAINED",
        MILLS,
        PEACHES,
        {"sieve": "312.40", "gross": "798.2 789.6 803.1 794.8 781.3 800.5 796.0 791.7"},
    ),
    ("EX-COUNTED", ROASTERY, _TEA, {"count": "100 101 100 100 99 102 100 100"}),
]


def special_inspections(by: User) -> Iterator[Inspection]:
    balance = Instrument.objects.get(name=BENCH)
    usual = {"unit": "g", "e_mark": False, "place": "Example shop, Exampletown"}
    day = Department.current().today() - timedelta(days=2)
    for lot, name, fields, readings in _EXAMPLES:
        trader = trader_named(name) or Trader(name=name, address="2 Example Road, Exampletown")
        inspection = start_inspection(
            by=by, trader=trader, lot=lot, measured_on=day, **usual | fields
        )
        if "gross" in readings:
            chosen = {"gross": balance, "tare": balance}
            choose_instruments(inspection=inspection, by=by, chosen=chosen)
        for kind, values in readings.items():
            rows = [(text, Decimal(text)) for text in values.split()]
            import_readings(inspection=inspection, by=by, kind=kind, rows=rows, key=kind)
        inspection.refresh_from_db()
        yield inspection
