"""Small records for tests of the calculation."""

from decimal import Decimal

import fillcheck

TARE = Decimal("27.3")


def verified(accuracy_class, *intervals, **more):
    steps = [dict(zip(("max", "e", "d"), map(str, row), strict=True)) for row in intervals]
    return {"status": "verified", "class": accuracy_class, "intervals": steps, **more}


def calibrated(*intervals, k="2"):
    steps = [dict(zip(("max", "d", "a", "b"), map(str, row), strict=True)) for row in intervals]
    return {"status": "calibrated", "k": k, "intervals": steps}


def by_mass(nets, *, nominal=500, rules="eu-76-211", e_mark=True, marks=None, tare=TARE, **batch):
    """Packs of these net masses, with U = 0.0142 g. At 500 g the limits are 485 and 470 g."""
    gross = {"balance": "A", "readings": [str(Decimal(net) + tare) for net in nets]}
    return {
        "format": 1,
        "rules": rules,
        "product": {"name": "Example", "nominal": str(nominal), "unit": "g", "e_mark": e_mark},
        "batch": {"size": 200, "test": "non-destructive", **batch},
        "balances": {"A": calibrated((40_000, "0.00001", "0.01", 0))},
        "tare": {"method": "average", "balance": "A", "readings": [str(tare)] * 10},
        "gross": gross | ({"mean_sample": list(marks)} if marks else {}),
    }


def by_volume(nets, *, density="1", **more):
    """Packs of these net masses of a liquid, whose density a meter has read."""
    record = by_mass(nets, **more)
    record["product"]["unit"] = "ml"
    meter = {"method": "meter", "U": "0.00002", "k": "2", "temperature": "20"}
    return record | {"density": meter | {"readings": [density] * 3}}


def poured(volumes, **glassware):
    return {
        "format": 1,
        "rules": "eu-76-211",
        "product": {"name": "Example", "nominal": "500", "unit": "ml"},
        "batch": {"size": 200, "test": "destructive"},
        "volume": {
            "readings": [str(volume) for volume in volumes],
            "capacity": "550",
            "division": "1",
            "U": "0.5",
            "k": "2",
            "temperature": "20",
            "temperature_bound": "0.5",
            "expansion": "0.0002",
            "residue": "0.3",
            **glassware,
        },
    }


def sample(n, defectives=0):
    """Packs for 500 g whose mean passes."""
    return [484] * defectives + [520] * (n - defectives)


def verdict(record):
    return fillcheck.evaluate(record)["verdict"]


def findings(record):
    return {f["code"]: f["severity"] for f in fillcheck.evaluate(record)["findings"]}
