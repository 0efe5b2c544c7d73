"""The example department, its accounts and its instruments."""

from datetime import timedelta
from typing import Any

from django.db import transaction

from accounts.audit.revisions import revision_of
from accounts.department import change_department, set_up
from accounts.models import Department, Role, User
from accounts.users import create_user
from instruments.registry import add_certificate, register_instrument
from metrology.instruments.calibration.derivation import derive
from metrology.instruments.calibration.table import ErrorTable
from metrology.instruments.provenance import Provenance
from metrology.reading.protocols import PROTOCOLS
from metrology.schema import parse

PASSWORD = "example-only"
STAFF: dict[str, tuple[str, Role]] = {
    "inspector": ("First Inspector", "inspector"),
    "inspector2": ("Second Inspector", "inspector"),
    "supervisor": ("Supervisor", "supervisor"),
}

BENCH, PRECISION, WAREHOUSE = "Bench balance", "Precision balance", "Warehouse scale"
PYCNOMETER, METER, CYLINDER = "Pycnometer 100 ml", "Portable density meter", "Cylinder 250 ml"
THERMOMETER, WEIGHTS = "Probe thermometer", "Weight set F1"

ERRORS = {
    "intervals": [{"max": "2200", "d": "0.01", "s": "0.006"}],
    "relative_u": "0.000006",
    "points": [
        {"load": load, "error": error, "U": expanded, "k": "2"}
        for load, error, expanded in (
            ("100", "0", "0.015"),
            ("500", "0.004", "0.016"),
            ("1000", "0.011", "0.018"),
            ("1500", "0.013", "0.021"),
            ("2200", "0.022", "0.026"),
        )
    ],
}


def _verified(accuracy_class: str, least: str, *intervals: tuple[str, str, str]) -> dict[str, Any]:
    rows = [dict(zip(("max", "e", "d"), interval, strict=True)) for interval in intervals]
    return {"status": "verified", "class": accuracy_class, "min": least, "intervals": rows}


# Name, kind, the days for which its certificate still holds, and what that states.
INSTRUMENTS: list[tuple[str, str, int, dict[str, Any]]] = [
    (BENCH, "balance", 320, _verified("II", "0.5", ("5100", "0.1", "0.01"))),
    (WAREHOUSE, "balance", 75, _verified("III", "20", ("2000", "1", "1"), ("5000", "2", "2"))),
    ("Spare balance", "balance", -12, _verified("II", "5", ("3100", "0.1", "0.1"))),
    (PYCNOMETER, "pycnometer", 500, {"volume": "100.027", "U": "0.031", "k": "2"}),
    ("Sphere 100 ml", "sphere", 410, {"volume": "99.982", "U": "0.025", "k": "2"}),
    (METER, "meter", 50, {"U": "0.0003", "k": "2"}),
    (CYLINDER, "glassware", 700, {"capacity": "250", "division": "1", "U": "0.3", "k": "2"}),
    (THERMOMETER, "thermometer", 25, {"U": "0.05", "k": "2"}),
    (
        WEIGHTS,
        "weights",
        260,
        {"weights": [{"nominal": g, "class": "F1"} for g in (2000, 1000, 500, 200, 100, 50)]},
    ),
]


@transaction.atomic
def found_department() -> None:
    admin = set_up(
        department_name="Example Weights and Measures Department",
        time_zone="Europe/Berlin",
        language="en",
        username="admin",
        name="Admin",
        roles=["admin"],
        password=PASSWORD,
    )
    change_department(
        by=admin,
        seen_revision=revision_of(Department.current()),
        changes={"address": "1 Example Street\nExampletown"},
    )
    for username, (name, role) in STAFF.items():
        create_user(by=None, username=username, name=name, roles=[role], password=PASSWORD)
    for row in INSTRUMENTS:
        _register(admin, *row)
    table = parse(ErrorTable, ERRORS)
    derived = derive(table)
    provenance = Provenance(source="table", table=table, model=derived.chosen.model)
    _register(admin, PRECISION, "balance", 190, derived.balance().as_json(), provenance.as_json())


def _register(
    admin: User,
    name: str,
    kind: str,
    days_left: int,
    specification: dict[str, Any],
    derivation: dict[str, Any] | None = None,
) -> None:
    port = {"protocol": "mt-sics", **vars(PROTOCOLS["mt-sics"].port)} if name == BENCH else {}
    instrument = register_instrument(by=admin, kind=kind, name=name, make="Example make", **port)
    today = Department.current().today()
    add_certificate(
        by=admin,
        instrument=instrument,
        kind="verification" if "class" in specification else "calibration",
        number=f"EXAMPLE-{100 + instrument.pk}",
        issuer="Example Laboratory",
        valid_from=today - timedelta(days=400),
        valid_until=today + timedelta(days=days_left),
        specification=specification,
        derivation=derivation,
    )
