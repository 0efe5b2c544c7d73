import pytest

import fillcheck
from tests.support.examples import EXAMPLES, EXPECTED


def test_every_example_has_an_expected_result():
    assert {path.stem for path in EXAMPLES.glob("*.json")} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_an_example_gives_its_expected_result(name):
    result, expected = fillcheck.evaluate(EXAMPLES / f"{name}.json"), EXPECTED[name]

    assert (result["verdict"], result["tne"]) == (expected["verdict"], expected["tne"])
    assert (result["test"] is None) == ("test" not in expected)
    for part in ("budget", "test"):
        for field, value in expected.get(part, {}).items():
            wanted = pytest.approx(value, rel=1e-8) if isinstance(value, float) else value
            assert result[part][field] == wanted, field
