"""An edition 1 record keeps its verdict, and is told when edition 2 would give another."""

import pytest

import fillcheck
from tests.metrology.edition_2 import oracle
from tests.metrology.edition_2.records import by_volume, packs
from tests.metrology.records import findings, verdict
from tests.support.examples import EXPECTED, example


@pytest.mark.parametrize("name", EXPECTED)
def test_an_example_is_warned_exactly_when_the_oracle_gives_another_verdict(name):
    record, before = example(name), EXPECTED[name]["verdict"]
    record["product"].setdefault("e_mark", True)
    with_reason = record | {"batch": record["batch"] | {"why_opened": "Stated"}}
    judged = "test" in EXPECTED[name] and before != "invalid"
    now = oracle.Judge(with_reason).verdict() if judged else before

    assert verdict(record) == before
    assert findings(record).get("newer-edition-differs") == (None if now == before else "warning")


def test_needless_opening_is_held_against_an_older_record():
    result = fillcheck.evaluate(example("de-reduced-plan"))

    assert "newer-edition-differs" in [finding["code"] for finding in result["findings"]]
    assert fillcheck.evaluate(example("de-reduced-plan"), edition=2)["verdict"] == "invalid"


def test_a_missing_reason_for_opening_is_not_held_against_an_older_record():
    record = example("destructive-individual-tare")

    assert fillcheck.evaluate(record, edition=2)["verdict"] == "incomplete"
    assert "newer-edition-differs" not in findings(record)


@pytest.mark.parametrize(("part", "now"), [({}, "accepted"), ({"buoyancy": False}, "invalid")])
def test_only_an_unstated_buoyancy_takes_the_new_default(part, now):
    record = by_volume(packs((15, 499.9), (15, 500.4)), "0.9982", part=part) | {"edition": 1}

    assert (verdict(record), findings(record)["newer-edition-differs"]) == ("rejected", "warning")
    assert fillcheck.evaluate(record, edition=2)["verdict"] == now
