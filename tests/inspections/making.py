"""Inspections for any test, made from the example records through the real services."""

import re
from decimal import Decimal
from uuid import uuid4

from django.test import Client
from django.urls import reverse

from accounts.models import Department
from inspections.actions import Action
from inspections.models import Inspection, Trader
from inspections.services.balance_checks import check_balance
from inspections.services.drafts import change_inspection, start_inspection
from inspections.services.instruments import choose_instruments
from inspections.services.locking import changing, log
from inspections.services.readings import add_reading, import_readings
from inspections.services.review import amend, submit
from inspections.services.signing import sign
from inspections.services.traders import trader_named
from tests.instruments.registry import make_instrument
from tests.support.examples import example


def started(by, name="shampoo", trader="Example Packer", **fields):
    """Product and batch only."""
    record = example(name)
    product, batch = record["product"], record["batch"]
    defaults = {
        "place": "Example warehouse",
        "measured_on": Department.current().today(),
        "product_name": product["name"],
        "nominal": Decimal(product["nominal"]),
        "unit": product["unit"],
        "e_mark": product.get("e_mark", True),
        "batch_size": batch["size"],
        "test": batch["test"],
        "single_plan": "plan" in batch,
        "rules": record["rules"],
        "tare_method": record["tare"]["method"],
        "why_opened": "The tares vary too much." if batch["test"] == "destructive" else "",
    }
    trader = trader_named(trader) or Trader(name=trader)
    return start_inspection(by=by, trader=trader, **defaults | fields)


def equipped(by, name="shampoo", balance=None, **fields):
    """With its instruments, and no readings."""
    record = example(name)
    balance = balance or make_instrument(by, "balance", record["balances"]["A"])
    chosen = {"gross": balance, "tare": balance}
    if density := record.get("density"):
        vessel = {key: density[key] for key in ("volume", "U", "k")}
        chosen |= {"density-balance": balance, "density": make_instrument(by, "pycnometer", vessel)}
    return choose_instruments(inspection=started(by, name, **fields), by=by, chosen=chosen)


def weighed(by, name="shampoo", packs=None, **fields):
    """With its readings; `packs` stops after so many gross weighings."""
    record, inspection = example(name), equipped(by, name, **fields)
    if marks := record["gross"].get("mean_sample"):
        with changing(inspection, by=by) as current:
            draw = {"draw": {"mean_sample": marks}}
            log(current, by=by, action=Action.CHANGED, after=draw, **draw)
    tare_kind = "tare" if record["tare"]["method"] == "average" else "own-tare"
    enter_all(inspection, by, tare_kind, record["tare"]["readings"])
    if density := record.get("density"):
        enter_all(inspection, by, "density", density["readings"])
        change_inspection(inspection=inspection, by=by, temperature=Decimal(density["temperature"]))
    enter_all(inspection, by, "gross", record["gross"]["readings"][:packs])
    return fresh(inspection)


def submitted(by, name="shampoo", **fields):
    return hand_in(weighed(by, name, **fields), by)


def signed(by, supervisor, name="shampoo", **fields):
    return approve(submitted(by, name, **fields), supervisor)


def hand_in(inspection, by):
    return submit(inspection=inspection, by=by, seen_revision=fresh(inspection).revision)


def approve(inspection, by):
    revision = fresh(inspection).revision
    sign(inspection=inspection, by=by, seen_revision=revision, base_url="https://fillcheck.example")
    return fresh(inspection)


def enter(inspection, by, kind, text, **options):
    options = {"key": uuid4().hex} | options
    return add_reading(inspection_id=inspection.pk, by=by, kind=kind, text=text, **options)


def enter_all(inspection, by, kind, values):
    rows = [(value, Decimal(value)) for value in values]
    import_readings(inspection=inspection, by=by, kind=kind, rows=rows, key=uuid4().hex)


def fresh(inspection):
    return Inspection.objects.get(pk=inspection.pk)


def pdf_of(signed):
    return bytes(signed.report.pdf.content)


def public_page(signed):
    return Client().get(reverse("genuine", args=[signed.report.token])).text


def status_on(public_page):
    return re.search(r'data-status="([\w-]+)"', public_page)[1]


def kilogram(mass="1000.0000"):
    return {
        "weights": [{"nominal": "1000", "class": "F1", "conventional_mass": mass, "U": "0.001"}]
    }


def check(inspection, balance, weights, reading):
    return check_balance(
        inspection=inspection,
        by=inspection.inspector,
        balance=balance,
        weight_set=weights,
        pieces=[0],
        reading=Decimal(reading),
        confirmed=True,
    )


def amended(report, inspector, supervisor, lot):
    amendment = amend(inspection=report, by=inspector, reason="Misread")
    change_inspection(inspection=amendment, by=inspector, lot=lot)
    return approve(hand_in(amendment, inspector), supervisor)
