from decimal import Decimal
from fractions import Fraction

import pytest

from metrology.instruments.balances import CalibratedBalance, VerifiedBalance
from metrology.messages import BadInput
from metrology.schema import parse
from tests.metrology.records import calibrated, verified

MULTI_INTERVAL = verified("III", (2000, 1, 1), (5000, 2, 2), (15_000, 10, 10))


def balance(data):
    return parse(VerifiedBalance if data["status"] == "verified" else CalibratedBalance, data)


@pytest.mark.parametrize(
    ("accuracy_class", "first", "second", "last"),
    [
        ("I", 50_000, 200_000, 5_000_000),
        ("II", 5_000, 20_000, 100_000),
        ("III", 500, 2_000, 10_000),
        ("IIII", 50, 200, 1_000),
    ],
)
def test_an_edge_of_the_mpe_table_belongs_to_the_lower_band(accuracy_class, first, second, last):
    e = Decimal("0.2")
    scale = balance(verified(accuracy_class, (last * e, e, e)))
    loads = [count * e for count in (0, first, first + 1, second, second + 1, last)]

    assert [scale.mpe(load) / e for load in loads] == [0.5, 0.5, 1, 1, 1.5, 1.5]
    assert [scale.tolerance(load) / e for load in loads] == [1, 1, 2, 2, 3, 3]


def test_the_multi_interval_example_of_r_76_comes_out():
    mpe = {500: 0.5, 501: 1, 2000: 1, 2002: 2, 4000: 2, 4002: 3, 5000: 3, 5010: 10, 15_000: 10}

    assert {load: balance(MULTI_INTERVAL).mpe(Decimal(load)) for load in mpe} == mpe


def test_a_reading_is_a_multiple_of_its_intervals_step_up_to_max():
    scale = balance(MULTI_INTERVAL)
    for reading in ("0", "1999", "2002.0", "1.5e4"):
        scale.check_reading(Decimal(reading))
    for reading in ("0.5", "2001", "5002", "15010", "1." + "0" * 29 + "1"):
        with pytest.raises(BadInput, match=r"steps of|above this balance's Max"):
            scale.check_reading(Decimal(reading))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (verified("II", (100, "0.3", "0.3")), "not 1, 2 or 5"),
        (verified("II", (100, "0.25", "0.1")), "not 1, 2 or 5"),
        (verified("II", (100, "1." + "0" * 29 + "1", 1)), "not 1, 2 or 5"),
        (verified("II", (100, "0.1", "0.2")), "must lie between"),
        (verified("II", (100, "0.1", "0.005")), "must lie between"),
        (verified("I", (100, "0.01", "0.0001")), "must lie between"),
        (verified("III", (100, "0.1", "0.05")), "Only classes I and II"),
        (verified("II", (100_001, 1, 1)), "allows at most 100000"),
        (verified("III", (10_001, 1, 1)), "allows at most 10000"),
        (verified("IIII", (1_001, 1, 1)), "allows at most 1000"),
        (verified("III", (500, 1, 1), (500, 2, 2)), "Max must grow"),
        (verified("III", (500, 1, 1), (900, 1, 1)), "e must grow"),
        (verified("III", (1, 1, 1)), "d must be smaller"),
        (verified("III", (500, 1, 1), min="500"), "Min must be smaller"),
        (verified("III"), "must not be empty"),
        (verified("III", *[(500, 1, 1)] * 7), "At most 6 entries"),
        (calibrated((500, 1, 0, 0)), "above zero"),
        (calibrated((500, 1, "-0.1", "0.01")), "above zero"),
        (calibrated((500, 1, "0.1", "-0.01")), "above zero"),
        (calibrated((500, 1, "0.1", "3.9")), "power of ten"),
        (calibrated((100, 1, 1, 0), (500, 1, -1, "0.01")), "above zero"),
        (calibrated((500, 1, 1, 0), k="95"), "coverage factor"),
    ],
)
def test_an_impossible_balance_is_refused_with_its_reason(data, cause):
    with pytest.raises(BadInput, match=cause):
        balance(data)


def test_an_analytical_balance_may_show_far_finer_steps_than_its_e():
    assert balance(verified("I", (220, "0.001", "0.00001"))).finest_step == Decimal("0.00001")


@pytest.mark.parametrize(
    ("a", "mean", "largest", "expected"),
    [
        ("0.5", 90, 100, "0.19"),
        ("0.5", 90, 101, "1.4"),
        ("-0.5", 200, 201, "1.5"),
        ("-0.5", 10, 101, "0.5"),  # held at the interval's start, where it is still positive
    ],
)
def test_the_largest_reading_picks_the_formula_for_the_mean(a, mean, largest, expected):
    scale = balance(calibrated((100, 1, "0.1", "0.001"), (500, 1, a, "0.01")))

    found = scale.expanded_uncertainty(mean=Fraction(mean), largest=Decimal(largest))

    assert found == Fraction(expected)
