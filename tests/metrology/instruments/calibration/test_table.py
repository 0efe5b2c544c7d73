import json
from decimal import Decimal
from math import sqrt

import pytest
from pytest import approx

from metrology.instruments.calibration.table import ErrorTable
from metrology.messages import BadInput
from metrology.schema import parse
from tests.metrology.instruments.calibration.examples import published, table

ROWS = [(100, 0, "0.02"), (500, 0, "0.02"), (1000, 0, "0.02")]
CONDITIONS = {
    "relative_u": "0.000001",
    "eccentricity": {"load": "100", "difference": "-0.0003"},
    "temperature": {"coefficient": "0.000002", "span": "6"},
    "conditions": [{"name": "Drift", "relative_u": "0.000003"}],
}


def repeatability(*tests):
    return [{"load": str(load), "s": s} for load, s in tests]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (ROWS[:2], "at least 3 loads are needed, and the table has 2"),
        ([*ROWS, ("500.0", 1, 1)], "The load 500.0 g is repeated"),
        ([*ROWS, (700, 0, 0)], "U at 700 g must be more than zero"),
        ([*ROWS, (1001, 0, 1)], "The load 1001 g is above Max, 1000 g"),
    ],
)
def test_a_table_that_cannot_be_fitted_is_refused_with_the_cause(rows, cause):
    with pytest.raises(BadInput, match=cause):
        table(rows, limit=1000)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"intervals": [{"max": "1000", "d": "0.1"}]}, "repeatability s is missing"),
        ({"intervals": [{"max": "1000", "d": "0.1", "s": "0"}] * 2}, "Max must grow"),
        (
            {"points": [{"load": "1", "error": "0", "U": "1", "k": "95"}]},
            "coverage factor .* not 95",
        ),
        ({"relativ_u": "0.1"}, "relativ_u"),
    ],
)
def test_a_table_that_describes_no_balance_is_refused(changes, cause):
    with pytest.raises(BadInput, match=cause):
        table(ROWS, **changes)


def test_points_may_come_in_any_order():
    assert table(ROWS[::-1], limit=1000) == table(ROWS)


def test_conditions_of_use_add_in_quadrature():
    assert table(ROWS, **CONDITIONS).w == approx(sqrt(1 + 3 + 12 + 9) * 1e-6)


def test_a_table_survives_being_stored_as_json():
    errors = published("220g", **CONDITIONS, repeatability=repeatability((70, "0.000016")))
    assert parse(ErrorTable, json.loads(errors.model_dump_json())) == errors


@pytest.mark.parametrize(
    ("reading", "s"), [(50, 0.02), (101, 0.05), (499, 0.05), (501, 0.05), (800, 0.03), (1000, 0.03)]
)
def test_the_greater_of_the_two_enclosing_repeatabilities_counts(reading, s):
    tests = repeatability((100, "0.02"), (500, "0.05"), (700, "0.01"), (900, "0.03"))
    errors = table(ROWS, intervals=[{"max": "1000", "d": "0.01"}], repeatability=tests)
    assert errors.u_reading(Decimal(reading)) == approx(sqrt(2 * 0.01**2 / 12 + s**2))


def test_each_interval_keeps_the_repeatability_that_was_measured_in_it():
    intervals = [{"max": "81", "d": "0.00001"}, {"max": "220", "d": "0.0001"}]
    tests = repeatability((70, "0.000016"), (200, "0.00008"))
    errors = published("220g", intervals=intervals, repeatability=tests)
    for reading in map(Decimal, (1, 75, 81, 82, 220)):
        assert errors.u_reading(reading) == published("220g").u_reading(reading)
