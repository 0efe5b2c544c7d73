"""Whatever an edition 2 record holds, the answer is a finite result or a refusal in one line."""

import copy
import json
from collections import Counter
from random import Random

import pytest

from metrology.law.library import keys
from tests.metrology.edition_2.records import EXPECTED, example
from tests.metrology.test_fuzzing import NUMBERS, mutate, outcome

SWITCHES = {
    ("batch", "test"): ["single-packs", "screening", "destructive", "non-destructive"],
    ("batch", "size"): [None, 1, 5, 30],
    ("batch", "sample"): [1, 2, 40],
    ("product", "frozen"): [True],
    ("product", "kind"): ["fixed", "drained", "unequal"],
    ("product", "category"): ["poultry", "natural", "paint", "spice"],
    ("gross", "confirmed"): [[], [1], [1, 1], [2, 1]],
}
# The formula for water has a pole at the first, and the second makes a factor zero.
TEMPERATURES = ["-69.34881", "-980", "-273.15", "0", "20", "40", "1e9", "-1e9"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", EXPECTED)
def test_a_mutated_record_gives_a_finite_result_or_a_refusal(name):
    chance, seen, seed = Random(name), Counter(), example(name)
    for _ in range(150):
        record = copy.deepcopy(seed) | {"in_progress": chance.random() < 0.5}
        if chance.random() < 0.4:
            part, field = chance.choice(list(SWITCHES))
            record.get(part, {})[field] = copy.deepcopy(chance.choice(SWITCHES[part, field]))
            record["rules"] = chance.choice(sorted(keys()))
        for _ in range(chance.choice([0, 1, 1, 1, 2, 3])):
            mutate(record, chance)
        seen[outcome(json.dumps(record).encode())] += 1
    assert set(seen) == {"result", "refused"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["chilled-milk", "cold-water-pycnometer"])
def test_an_extreme_correction_gives_a_finite_result_or_a_refusal(name):
    chance, seen = Random(name), Counter()
    for _ in range(150):
        record = example(name)
        density = record["density"]
        density["temperature"] = chance.choice(TEMPERATURES)
        field = chance.choice([field for field in density["correction"] if field != "liquid"])
        density["correction"][field] = chance.choice([*NUMBERS, "0.001", "0.05", "-0.05"])
        seen[outcome(json.dumps(record).encode())] += 1
    assert set(seen) == {"result", "refused"}
