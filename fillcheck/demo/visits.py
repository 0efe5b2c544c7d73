"""Three example visits: a dairy and a supermarket wait for review, and a cannery is under way."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from accounts.models import Department, User
from fillcheck.demo.batches import ONE_KILOGRAM, label_of, measure
from fillcheck.demo.department import BENCH, METER, THERMOMETER, WEIGHTS
from fillcheck.demo.goods import BUTTER, COFFEE, CRISPS, DAIRY, MILK, OIL, SHAMPOO, YOGHURT
from fillcheck.demo.special_goods import PEACHES
from inspections.checklists import Answered, items_for
from inspections.models import Inspection, Trader, Visit
from inspections.services.checklists import fill_checklist
from inspections.services.hand_over import hand_over
from inspections.services.readings import import_readings
from inspections.services.traders import trader_named
from inspections.services.visit_checks import check_for_visit
from inspections.services.visit_tests import start_test
from inspections.services.visits import start_visit, submit_visit
from inspections.visit_state import VisitState
from instruments.models import Instrument

SUPERMARKET, CANNERY = "Example Supermarket", "Example Cannery"
ON_THE_SHELF = (BUTTER, MILK, OIL, SHAMPOO, replace(COFFEE, fill=0.6), replace(CRISPS, fill=-1.1))
A_WAVE = "M60 150" + "".join(f"L{60 + 40 * n} {110 + 50 * (n % 2)}" for n in range(1, 11))


def at_the_dairy(by: User) -> None:
    visit = _start(DAIRY, "Example works 1, Exampletown", "packer", by=by)
    for number, goods in enumerate((BUTTER, YOGHURT, MILK), start=1):
        lot = f"EX-DAIRY-{number}"
        test = start_test(visit=visit, by=by, lot=lot, batch_size=480, **label_of(goods))
        measure(test, replace(goods, fill=0.4), by=by)
    _check_by_eye(visit, by, None, records="The records of last month were missing.")
    _finish(visit, by, signing="signed", signature=A_WAVE, remarks="The records will be sent.")


def at_the_supermarket(by: User) -> None:
    """The register knows these products from their earlier inspections."""
    visit = _start(SUPERMARKET, "Example shop, Exampletown", "shop", by=by)
    for number, goods in enumerate(ON_THE_SHELF, start=1):
        fields: dict[str, Any] = label_of(goods) | {"lot": f"EX-SHOP-{number}", "test": "screening"}
        test = start_test(visit=visit, by=by, packer=trader_named(goods.trader), **fields)
        measure(test, replace(goods, scatter=0.1), by=by, packs=5)
    _check_by_eye(visit, by, test, figures="The figures are 2 mm high.")
    _finish(visit, by, signing="declined")


def at_the_cannery(by: User) -> None:
    visit = _start(CANNERY, "Example cannery, Exampletown", "packer", by=by, rules="de-fpackv")
    test = start_test(visit=visit, by=by, unit="g", lot="EX-TINS", gtin="9520000001001", **PEACHES)
    for kind, values in {"sieve": "312.40", "gross": "799.1 794.3 801.8"}.items():
        rows = [(text, Decimal(text)) for text in values.split()]
        import_readings(inspection=test, by=by, kind=kind, rows=rows, key=kind)


def _start(name: str, place: str, premises: str, *, by: User, rules: str = "eu-76-211") -> Visit:
    named = Instrument.objects.in_bulk(field_name="name")
    kit = {"balance": BENCH, "weights": WEIGHTS, "liquid": METER, "thermometer": THERMOMETER}
    visit = start_visit(
        by=by,
        trader=trader_named(name) or Trader(name=name, address="3 Example Road, Exampletown"),
        instruments={use: named[instrument] for use, instrument in kit.items()},
        place=place,
        premises=premises,
        day=Department.current().today(),
        rules=rules,
        language="en",
    )
    _check_balance(visit, by)
    return visit


def _check_balance(visit: Visit, by: User) -> None:
    check_for_visit(
        visit=visit,
        by=by,
        balance=Instrument.objects.get(name=BENCH),
        weight_set=Instrument.objects.get(name=WEIGHTS),
        pieces=[ONE_KILOGRAM],
        reading=Decimal("1000.00"),
    )


def _check_by_eye(visit: Visit, by: User, test: Inspection | None, **faults: str) -> None:
    answers = [
        Answered(**vars(item), outcome="fails", remark=faults[item.key])
        if item.key in faults
        else Answered(**vars(item), outcome="holds")
        for item in items_for(visit, test)
    ]
    fill_checklist(visit=visit, by=by, test=test, answers=answers)


def _finish(visit: Visit, by: User, **receipt: Any) -> None:
    _check_balance(visit, by)
    seen = VisitState(visit).digest
    hand_over(visit=visit, by=by, seen=seen, representative="Site manager", **receipt)
    submit_visit(visit=visit, by=by, seen=seen)
