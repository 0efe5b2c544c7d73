"""These are the examples of edition 2, and small records for its tests."""

import json
from decimal import Decimal

from tests.metrology import records
from tests.support.examples import EXAMPLES, ROOT

EU, GB, DE = "eu-76-211", "gb-2006", "de-fpackv"
FOLDER = EXAMPLES / "edition-2"
EXPECTED = json.loads((ROOT / "tests" / "data" / "expected-2.json").read_text())


def example(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def packs(*groups):
    """`packs((29, 503), (1, 469))` is 29 packs of 503 and one of 469."""
    return [Decimal(str(quantity)) for count, quantity in groups for _ in range(count)]


def by_mass(nets, *, tares=None, confirmed=None, **more):
    record = records.by_mass(nets, **more) | {"edition": 2}
    if tares:
        record["tare"]["readings"] = list(map(str, tares))
    if confirmed:
        record["gross"]["confirmed"] = confirmed
    return record


def with_own_tares(nets, *, tares=None, **more):
    record = by_mass(nets, tares=tares or [records.TARE] * len(nets), **more)
    record["tare"]["method"] = "individual"
    own = map(Decimal, record["tare"]["readings"])
    record["gross"]["readings"] = [str(net + tare) for net, tare in zip(nets, own, strict=True)]
    return record


def by_volume(volumes, density, *, read=None, part=None, **more):
    """The packs hold these true volumes at `density`, and a meter reads `read` if that differs."""
    in_air = (Decimal(density) - Decimal("0.0012")) / Decimal("0.99985")
    record = by_mass([round(volume * in_air, 5) for volume in volumes], **more)
    record["product"]["unit"] = "ml"
    meter = {"method": "meter", "U": "0.00002", "k": "2", "temperature": "20"}
    return record | {"density": meter | {"readings": [read or density] * 3} | (part or {})}
