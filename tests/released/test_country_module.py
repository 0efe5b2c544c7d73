"""A country module that was written after release 1.0.0's recipe still works."""

import json
import shutil
import sys
from decimal import Decimal

import pytest

import fillcheck
from budgets.conformity import rules
from inspections.records import evaluation_of
from metrology.law import library
from tests.inspections.making import submitted
from tests.released.freeze import outcome
from tests.released.frozen import FIRST, differences, frozen
from tests.support.servers import run_fillcheck


@pytest.fixture
def country(monkeypatch, tmp_path):
    shutil.copy(FIRST / "country_module.py", tmp_path / "xx_example.py")
    monkeypatch.setattr(rules, "__path__", [*rules.__path__, str(tmp_path)])
    monkeypatch.setattr(library, "_added", {})
    rules.install.cache_clear()
    rules.install()


def test_it_is_found_by_itself_and_gives_its_results(country):
    cases = frozen("country_results.jsonl")

    for case in cases:
        assert list(differences(case, {"record": case["record"], **outcome(case["record"])})) == []
    assert {case["result"]["verdict"] for case in cases if "result" in case} >= {
        "accepted",
        "rejected",
    }


def test_an_inspection_takes_it_under_the_newest_edition(country, inspector):
    evaluation = evaluation_of(submitted(inspector, "mean-too-low", rules="xx-example"))

    assert evaluation.edition > 1
    assert str(evaluation.law.name).endswith("own rule set: Exampleland, Prepackages Order")


@pytest.mark.parametrize("key", ["eu-76-211", "gb-2006", "de-fpackv"])
def test_a_copy_of_a_released_module_gives_the_released_results(monkeypatch, key):
    monkeypatch.setattr(library, "_added", {"xx-copy": rules.rule_set(key).as_data})

    for case in frozen("results.jsonl")[:240]:
        if case["record"]["rules"] == key and "result" in case:
            result = fillcheck.evaluate(case["record"] | {"rules": "xx-copy"})
            assert list(differences(case["result"], result)) == []


def test_its_own_tests_can_still_ask_for_limits_and_plans():
    germany = rules.rule_set("de-fpackv")

    assert germany.limits(Decimal(125)).twice_tne == Decimal("11.3")
    assert germany.plan(size=600, test="non-destructive").first.n == 80


def test_the_command_finds_it_too(country, tmp_path):
    case = next(case for case in frozen("country_results.jsonl") if "result" in case)
    (tmp_path / "record.json").write_text(json.dumps(case["record"]))
    start = (
        f"from budgets.conformity import rules; rules.__path__.append({str(tmp_path)!r}); "
        "from fillcheck.cli import main; main()"
    )

    arguments, program = (
        ("evaluate", "--json", tmp_path / "record.json"),
        [sys.executable, "-c", start],
    )
    done = run_fillcheck(*arguments, data=tmp_path, program=program)

    assert json.loads(done.stdout)["verdict"] == case["result"]["verdict"]
