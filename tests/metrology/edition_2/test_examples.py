import json

import pytest

import fillcheck
from metrology.evaluation import evaluate
from metrology.record.parsing import parse_record
from metrology.result import result_of
from metrology.stored_result import read_result, write_result
from tests.metrology.edition_2.records import EXPECTED, FOLDER, example
from tests.metrology.records import findings


def test_every_example_has_an_expected_result():
    assert {path.stem for path in FOLDER.glob("*.json")} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_an_example_gives_its_expected_result(name):
    result, expected = fillcheck.evaluate(FOLDER / f"{name}.json"), EXPECTED[name]

    assert result["verdict"] == expected["verdict"]
    assert "tne" not in expected or result["tne"] == expected["tne"]
    assert expected.get("findings", {}).items() <= findings(example(name)).items()
    for part in ("budget", "test"):
        for field, value in expected.get(part, {}).items():
            wanted = pytest.approx(value, rel=1e-8) if isinstance(value, float) else value
            assert result[part][field] == wanted, field


@pytest.mark.parametrize("name", EXPECTED)
def test_a_stored_result_reads_back_equal(name):
    evaluation = evaluate(parse_record(example(name)))

    stored = read_result(write_result(evaluation), evaluation.record)

    assert json.dumps(result_of(stored)) == json.dumps(result_of(evaluation))
    assert stored.packs == evaluation.packs


@pytest.mark.parametrize(
    "name", ["chilled-milk", "cold-water-pycnometer", "screening-stated-tare-and-density"]
)
def test_monte_carlo_roughly_agrees_on_a_corrected_or_stated_density(name):
    """A dominant rectangular line makes the interval up to 17 % narrower than 2·u."""
    result = fillcheck.evaluate(example(name), monte_carlo=True)

    assert 0.82 < result["monte_carlo"]["half_width"] / result["budget"]["U"] < 1.1
