import pytest

import fillcheck
from budgets.report.pdf import report_html
from metrology.evaluation import evaluate
from metrology.findings import Finding
from metrology.law import criteria
from metrology.messages import Message, verbatim
from metrology.record.parsing import parse_record
from tests.metrology.records import by_mass, sample


def criteria_of(record):
    return {each.pop("code"): each for each in fillcheck.evaluate(record)["criteria"]}


def test_each_criterion_has_its_figures_and_its_clause():
    found = criteria_of(by_mass([503] * 29 + [469], size=400))

    assert list(found) == ["defectives", "mean", "absolute-limit", "uncertainty"]
    assert found["defectives"] == {
        "found": 1,
        "limit": 1,
        "passed": True,
        "clause": "Annex II, 2.2.1",
    }
    assert found["mean"] == {
        "found": pytest.approx(501.867, abs=0.001),
        "limit": pytest.approx(496.878, abs=0.001),
        "passed": True,
        "clause": "Annex II, 2.3.3.1",
    }
    assert found["absolute-limit"] == {
        "found": 1,
        "limit": 0,
        "passed": False,
        "clause": "Annex I, 1.3",
    }
    assert (found["uncertainty"]["limit"], found["uncertainty"]["passed"]) == (3, True)


def test_a_measurement_without_a_verdict_fails_no_batch():
    found = criteria_of(by_mass([480] * 30, size=400) | {"objections": ["Withdrawn."]})

    assert [each["passed"] for each in found.values()] == [None, None, None, True]


def test_a_criterion_is_one_function():
    def heaviest(case):
        most = max(case.contents.floats())
        failure = Finding("overfilled", "breach", Message("A pack is overfilled."))
        return criteria.Criterion(
            code="heaviest",
            role=case.role,
            passed=most <= 510,
            found=most,
            limit=510,
            clause=verbatim("Example Act, s. 9"),
            name=Message("Heaviest pack"),
            found_text=verbatim(most),
            limit_text=verbatim(510),
            finding=failure if most > 510 else None,
        )

    criteria.CRITERIA.append(heaviest)
    try:
        evaluation = evaluate(parse_record(by_mass(sample(30), size=400)))
    finally:
        criteria.CRITERIA.remove(heaviest)

    assert str(evaluation.sentence) == "The batch is rejected. It fails on: Heaviest pack."
    assert evaluation.finding("overfilled").severity == "breach"
    assert "Example Act, s. 9" in report_html(evaluation)
