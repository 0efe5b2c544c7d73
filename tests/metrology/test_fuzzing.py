"""Whatever a record holds, the answer is a finite result or a refusal in one line."""

import copy
import json
import random
from collections import Counter

import pytest

from budgets.plain_text import describe
from metrology.evaluation import evaluate
from metrology.messages import BadInput
from metrology.record.parsing import parse_record, read_record
from metrology.result import result_of
from metrology.stored_result import read_result, write_result
from metrology.uncertainty.monte_carlo import monte_carlo
from tests.metrology.records import by_volume, calibrated, poured, sample
from tests.support.examples import EXPECTED, example

NUMBERS = [
    *("0", "-0", "1e-30", "1e-9", "0.001", "0.1", "1", "2", "5", "15", "25", "1E+3", "10000"),
    *("999999999." + "9" * 30, "1e9", "-1e9", "0e30", "1." + "0" * 29 + "1", 1, 2, 99, 10**9),
]
JUNK = [
    *(None, True, -1, 1.5, 10**50, float("nan"), float("inf"), [], {}, [[]], [None], {"": {}}),
    *("", " ", "\ud800", "a\udfffb", "\x00", "\x1b[2J", "a\nb", "\u2028", "%(x)s %", "١٢", "[key]"),
    *("individual", "average", "meter", "sphere", "screening", "destructive", "ml", "g", "IIII"),
    *("de-fpackv", "gb-2006", "calibrated", "verified", "0000-00-00", "9999-12-31T23:59-23:59"),
]
EXTRAS = {
    "checks": [{"balance": "A", "moment": "after", "mass": "500", "u": "0", "reading": "500"}],
    "checks_required": True,
    "details": {
        "measured_on": "2026-03-31",
        "corrections": [
            {"kind": "gross", "entry": 1, "old": "1", "reason": "Typo", "at": "2026-03-31T10:00Z"}
        ],
    },
}
SEEDS = {name: example(name) for name in EXPECTED} | {
    "poured": poured(sample(20)),
    "meter": by_volume(sample(30)) | EXTRAS,
}


def places(node):
    """Every field, but only the first two items of a list."""
    for key in list(node) if isinstance(node, dict) else range(min(len(node), 2)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def mutate(record, chance):
    node, key = chance.choice(list(places(record)))
    action = chance.random()
    if action < 0.1:
        del node[key]
    elif action < 0.2 and isinstance(node, dict):
        node[chance.choice([junk for junk in JUNK if isinstance(junk, str)])] = node.pop(key)
    elif action < 0.5:
        node[key] = copy.deepcopy(chance.choice(JUNK))
    elif isinstance(node[key], list):
        del node[key][chance.randint(0, 2) :]
    else:
        node[key] = chance.choice(NUMBERS)


def outcome(data):
    try:
        evaluation = evaluate(read_record(data))
    except BadInput as refusal:
        assert str(refusal).isprintable()
        return "refused"
    check = evaluation.budget and monte_carlo(
        evaluation.record.model(), evaluation.budget, draws=200
    )
    result = json.dumps(result_of(evaluation, check), allow_nan=False)
    "".join([*describe(evaluation), str(check and check.conclusion("g"))]).encode()
    assert all(evaluation.shown(pack).is_finite() for pack in evaluation.packs[:3])
    again = evaluate(parse_record(evaluation.record.as_json()))
    assert json.dumps(result_of(again, check)) == result
    stored = read_result(write_result(evaluation), evaluation.record)
    assert json.dumps(result_of(stored, check)) == result
    return "result"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SEEDS)
def test_a_mutated_record_gives_a_finite_result_or_a_refusal(name):
    chance, seen = random.Random(name), Counter()
    for _ in range(250):
        record = copy.deepcopy(SEEDS[name]) | {"in_progress": chance.random() < 0.5}
        for _ in range(chance.choice([1, 1, 2, 3])):
            mutate(record, chance)
        seen[outcome(json.dumps(record).encode())] += 1
    assert set(seen) == {"result", "refused"}


@pytest.mark.filterwarnings("error")
def test_extreme_but_allowed_values_give_a_finite_result():
    chance = random.Random(30)

    def extreme():
        return chance.choice(["1e-30", "1e-9", "1", "999999999"])

    for _ in range(150):
        step, load = chance.choice([("1e-30", "1e-12"), ("1e-9", "1"), ("1", "1e9")])
        density = chance.choice(["0.1", "25"])
        weighed = by_volume([], density=density, nominal=chance.choice([5, 10_000]), size=2)
        weighed["balances"]["A"] = calibrated(("1e9", step, extreme(), 0), k="15")
        weighed["tare"]["readings"] = ["0", chance.choice(["0", step])]
        weighed["gross"]["readings"] = [load, step]
        weighed["density"]["U"] = extreme()
        bounds = ("division", "U", "temperature_bound", "expansion", "residue")
        glass = poured([extreme()] * 20, capacity="1e9", **{name: extreme() for name in bounds})

        assert [outcome(json.dumps(r).encode()) for r in (weighed, glass)] == ["result"] * 2


def test_damaged_bytes_give_a_finite_result_or_a_refusal():
    chance, seen = random.Random(8), Counter()
    for _ in range(600):
        data = bytearray(json.dumps(SEEDS["shampoo"]).encode(chance.choice(["utf-8", "utf-16"])))
        at = chance.randrange(len(data))
        data[at : at + chance.choice([0, 1, 2, 5000])] = chance.randbytes(chance.randint(0, 2))
        seen[outcome(bytes(data))] += 1
    assert set(seen) == {"result", "refused"}
