"""Records that fill every part of a report."""

import io
import random
from datetime import datetime
from zoneinfo import ZoneInfo

from PIL import Image

from budgets.report.approval import Approval
from tests.support.examples import example

APPROVAL = Approval(
    number="2026-0042",
    signer="Example supervisor",
    signed_at=datetime(2026, 3, 5, 0, 30, tzinfo=ZoneInfo("Europe/Belgrade")),
    meaning="I have reviewed this inspection and approve its report.",
    seal_description="The department's self-issued seal",
    verification_url="https://metrology.example/verify/Zq3vX0aT8kLw5nB2yHc7Ug/",
    chain_head="9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08",
)

DETAILS = {
    "example": True,
    "reference": "INS-117",
    "department": {"name": "Example Office of Metrology", "address": "1 Example Square\nSampleton"},
    "trader": {"name": "Пример д.о.о. Παράδειγμα", "address": "2 Example Road\nSampleton"},
    "place": "Filling hall 2",
    "measured_on": "2026-03-04",
    "lot": "L-6x4->B",
    "gtin": "4006381333931",
    "conditions": "Room at 20.4 °C, no draught",
    "remarks": "Cartons were <b>sealed</b> & dry.",
    "measured_by": ["Example inspector", "Example trainee"],
    "packs_drawn": list(range(17, 2400, 48)),
    "follows": "Screening 2026-0007",
    "instruments": [
        {
            "uses": ["gross", "tare", "density-balance"],
            "name": "Precision balance 5100",
            "serial_number": "SN-4471",
            "certificate_kind": "verification",
            "certificate_number": "V-2025-88",
            "issuer": "Example Verification Body",
            "valid_from": "2025-06-01",
            "valid_until": "2027-05-31",
        },
        {
            "uses": ["density"],
            "name": "Pycnometer 100 ml",
            "certificate_kind": "calibration",
            "certificate_number": "C-2025-12",
            "derivation": "Line through zero, from five loads",
        },
    ],
    "corrections": [
        {
            "kind": "gross",
            "entry": 3,
            "old": "1048.73",
            "new": "1084.73",
            "reason": "Two digits were swapped",
            "by": "Example inspector",
            "at": "2026-03-04T10:15:00+01:00",
        },
        {"kind": "tare", "entry": 11, "old": "75.31", "reason": "The bottle was wet"},
    ],
    "set_aside": [{"kind": "own-tare", "readings": ["58.88", "59.99"]}],
    "photos": [
        {"caption": "Front label", "sha256": "ab" * 32},
        {"caption": "Lot code", "sha256": "cd" * 32},
    ],
    "amendment": {
        "replaces": "2026-0031",
        "reason": "The lot was copied wrongly",
        "changes": [{"what": "Lot code", "before": "L-664", "after": "L-6x4->B"}],
    },
}


def detailed():
    check = {"balance": "A", "mass": "1000.0012", "u": "0.0029", "weights": "1 kg, class F1"}
    checks = [
        check | {"moment": "before", "reading": "1000.02"},
        check | {"moment": "after", "reading": "999.97"},
    ]
    return example("shampoo") | {"details": DETAILS, "checks": checks}


def weighed(packs, **batch):
    """500 g with a tare of 20 g; defective below a gross of 505 g, twice so below 490 g."""
    chance = random.Random(packs)
    readings = [f"{chance.gauss(522, 3):.1f}" for _ in range(packs)]
    interval = {"max": "6000", "e": "0.1", "d": "0.1"}
    return {
        "format": 1,
        "rules": "de-fpackv",
        "product": {"name": "Rice", "nominal": "500", "unit": "g"},
        "batch": {"size": 20_000, "test": "non-destructive", "end_of_line": True} | batch,
        "balances": {"A": {"status": "verified", "class": "II", "intervals": [interval]}},
        "tare": {"method": "average", "balance": "A", "readings": ["19.9", "20.1"] * 5},
        "gross": {"balance": "A", "readings": readings},
        "in_progress": not packs,
    }


def with_long_names(name):
    data, party = detailed(), {"name": name, "address": name}
    texts = ("reference", "place", "lot", "gtin", "conditions", "remarks", "follows")
    data["product"]["name"] = name
    data["details"] = DETAILS | dict.fromkeys(texts, name)
    data["details"] |= {
        "department": party,
        "trader": party,
        "measured_by": [name],
        "instruments": [DETAILS["instruments"][0] | {"name": name, "issuer": name}],
        "corrections": [DETAILS["corrections"][0] | {"reason": name, "by": name}],
        "photos": [{"caption": name, "sha256": "ab" * 32}],
    }
    data["checks"][0] |= {"weights": name}
    return data


def poured():
    volume = {"capacity": "250", "division": "1", "U": "0.3", "k": "2", "temperature": "20.2"}
    bounds = {"temperature_bound": "0.5", "expansion": "0.00021", "residue": "0.4"}
    return {
        "format": 1,
        "rules": "eu-76-211",
        "product": {"name": "Juice", "nominal": "200", "unit": "ml"},
        "batch": {"size": 400, "test": "destructive"},
        "volume": volume | bounds | {"readings": ["201.5", "199", "203", "200.5"] * 5},
    }


def picture(size=(900, 600), mode="RGB", kind="JPEG"):
    file = io.BytesIO()
    Image.radial_gradient("L").resize(size).convert(mode).save(file, kind)
    return file.getvalue()
