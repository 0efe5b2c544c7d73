"""What release 1.0.0 computed and offered still holds."""

import json
import re

import pytest

from tests.released.freeze import commands, outcome, routes
from tests.released.frozen import FIRST, differences, frozen

OFFERED = json.loads((FIRST / "offered.json").read_text())
RESULTS = frozen("results.jsonl")
WITH_TWO_FAULTS = (460, 491)  # their shape is wrong too, which is now checked before the law


@pytest.mark.parametrize("start", range(0, len(RESULTS), 100))
def test_each_record_gives_the_result_or_the_refusal_that_it_gave(start):
    for line, case in enumerate(RESULTS[start : start + 100], start + 1):
        released = {name: value for name, value in case.items() if name != "record"}
        if line in WITH_TWO_FAULTS:
            assert outcome(case["record"]).keys() == released.keys() == {"refused_at"}
            continue
        assert list(differences(released, outcome(case["record"]))) == [], f"line {line}"


def test_the_comparison_notices_a_changed_figure_and_a_lost_finding():
    result = next(case["result"] for case in RESULTS if "result" in case)
    changed = result | {"tne": result["tne"] * 1.000001, "findings": result["findings"][:-1]}

    assert {place for place, *_ in differences(result, changed)} == {
        "result.tne",
        "result.findings",
    }


def for_each_kind(patterns):
    """A route that names a kind of reading may take further kinds."""
    for name, pattern in patterns.items():
        kinds = re.search(r"(?<=<kind>)[^)]+", pattern)
        for kind in kinds[0].split("|") if kinds else [""]:
            yield name, pattern.replace(kinds[0], kind) if kinds else pattern


def test_every_route_is_still_there():
    assert set(for_each_kind(OFFERED["routes"])) <= set(for_each_kind(routes()))


def test_every_command_keeps_its_arguments():
    now = commands()

    for name, arguments in OFFERED["commands"].items():
        assert set(arguments) <= set(now[name]), name
