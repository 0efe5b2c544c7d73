from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.rounding import plain, round_up_uncertainty, significant, to_places


@pytest.mark.parametrize(
    ("value", "reported"),
    [
        (1.335842, "1.34"),
        (0.683296, "0.69"),
        (0.1996, "0.200"),
        (0.1 + 0.2, "0.30"),
        (0.3000001, "0.31"),
        (0.09999999999999999, "0.100"),
        (0.2, "0.20"),
        (0.991, "1.0"),
        (1, "1.00"),
        (2301, "2400"),
    ],
)
def test_an_uncertainty_is_rounded_up_but_not_by_float_noise(value, reported):
    assert f"{round_up_uncertainty(value):f}" == reported


@given(digits=st.integers(100_000, 999_999), exponent=st.integers(-14, 2))
def test_a_reported_uncertainty_is_the_next_step_at_or_above(digits, exponent):
    value = Decimal(digits).scaleb(exponent)
    step = Decimal(1000 if digits < 200_000 else 10_000).scaleb(exponent)

    reported = round_up_uncertainty(float(value))

    assert reported % step == 0
    assert value <= reported < value + step


def test_a_half_rounds_away_from_zero_and_zero_has_no_sign():
    values = (2.675, -2.675, Fraction(1, 8), -0.001)

    assert [str(to_places(value, 2)) for value in values] == ["2.68", "-2.68", "0.13", "0.00"]


def test_significant_digits_keep_their_zeros():
    assert [f"{significant(x, 3):f}" for x in (0.0012, 1234.5, 0)] == ["0.00120", "1230", "0"]


def test_a_plain_number_has_neither_trailing_zeros_nor_an_exponent():
    assert [str(plain(Decimal(text))) for text in ("3.00", "1500.0", "1E+2")] == [
        "3",
        "1500",
        "100",
    ]
