"""The published tables, and made-up ones."""

import json
import re
from decimal import Decimal
from pathlib import Path

from hypothesis import strategies as st

from metrology.instruments.calibration.table import ErrorTable
from metrology.schema import parse

DATA = Path(__file__).parents[3] / "data"
DCC = (DATA / "dcc-balance.xml").read_text(encoding="utf-8")
UUID_DCC = (DATA / "dcc-uuid-ids.xml").read_text(encoding="utf-8")
# Each line is what release 1.0.0 stored for a table, with its note: for the three certificates in
# this folder, from the 3000 g balance on, and then for random tables under each model in turn.
RELEASED = [
    json.loads(line)
    for line in (DATA / "derived-by-1.0.0.jsonl").read_text(encoding="utf-8").splitlines()
]


def published(size, **changes):
    content = json.loads((DATA / f"certificate-{size}.json").read_text(encoding="utf-8"))
    return parse(ErrorTable, content | changes)


def table(rows, limit=None, **changes):
    """From rows of load, error and U."""
    content = {
        "intervals": [{"max": str(limit or rows[-1][0]), "d": "0.01", "s": "0.01"}],
        "points": [dict(zip(("load", "error", "U"), map(str, row), strict=True)) for row in rows],
    }
    return parse(ErrorTable, content | changes)


@st.composite
def tables(draw):
    """Balances from 10 g to 60 kg, with up to three intervals and steps of s."""
    limit = draw(st.sampled_from([10, 220, 5000, 60000]))
    step, d = Decimal(limit) / 200, Decimal(10) ** draw(st.integers(-5, -2))
    loads = draw(st.lists(st.integers(0, 200), min_size=3, max_size=14, unique=True))
    slope, bend, noise = (draw(st.integers(0, 30)) for _ in range(3))
    points = [
        {
            "load": n * step,
            "error": d
            * (slope * n // 50 - bend * n * n // 5000 + draw(st.integers(-noise, noise))),
            "U": d * draw(st.integers(1, 40)),
            "k": draw(st.sampled_from(["2", "2.05", "2.87"])),
        }
        for n in loads
    ]
    edges = sorted(draw(st.sets(st.integers(5, 195), max_size=2)) | {200})
    tests = draw(st.dictionaries(st.integers(1, 200), st.integers(0, 30), max_size=4))
    content = {
        "intervals": [{"max": n * step, "d": d * 10**i, "s": d} for i, n in enumerate(edges)],
        "points": points,
        "repeatability": [{"load": n * step, "s": s * d} for n, s in tests.items()],
        "relative_u": draw(st.sampled_from(["0", "0.000002", "0.0001"])),
    }
    return parse(ErrorTable, content)


def two_ranges(kind):
    """The example DCC with a second range, up to 10.2 kg, and results for it."""
    item = re.search(r'<dcc:item id="range1".*?</dcc:item>', DCC, re.DOTALL)[0]
    block = re.search(r"<dcc:measurementResult .*</dcc:measurementResult>", DCC, re.DOTALL)[0]
    upper_item = item.replace("range1", "range2").replace("5.1", "10.2").replace("1E-05", "2E-05")
    upper_block = (
        block.replace("range1", "range2")
        .replace('_1"', '_2"')
        .replace("0 500 1000 2000 3000 5000", "5500 6000 7000 8000 9000 10000")
    )
    text = DCC.replace(item, upper_item + item).replace(block, upper_block + block)
    return text.replace("NAWI-SR", kind)
