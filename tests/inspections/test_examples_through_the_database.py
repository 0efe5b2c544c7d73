import pytest

from inspections.records import evaluation_of
from tests.inspections.making import weighed
from tests.support.examples import EXPECTED

WITH_READINGS = [name for name, expected in EXPECTED.items() if "test" in expected]


@pytest.mark.parametrize("name", WITH_READINGS)
def test_an_example_entered_as_an_inspection_gives_its_expected_result(inspector, department, name):
    department.buoyancy = name == "shampoo-buoyancy"
    department.save()

    evaluation = evaluation_of(weighed(inspector, name))

    # Those were edition 1's verdicts. That one opened packs which an average tare left closed.
    verdict = "invalid" if name == "de-reduced-plan" else EXPECTED[name]["verdict"]
    assert evaluation.verdict == verdict
    assert pytest.approx(EXPECTED[name]["budget"]["U"], rel=1e-8) == evaluation.budget.U
    assert evaluation.test.mean == pytest.approx(EXPECTED[name]["test"]["mean"], rel=1e-8)
