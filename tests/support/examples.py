"""The example records, and their results as GTC and exact fractions gave them."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
EXPECTED = json.loads((ROOT / "tests" / "data" / "expected.json").read_text())


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())
