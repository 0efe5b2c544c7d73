from decimal import Decimal as D

import pytest

from metrology.messages import BadInput
from metrology.reading.formula import Formula, read_formula


@pytest.mark.parametrize(
    ("typed", "a", "b"),
    [
        ("U = 0,12 g", "0.12", "0"),
        ("1.250 g + 2e-5 R", "1.25", "2e-5"),
        ("0.5 g − 1.5 × 10^-6 × W", "0.5", "-1.5e-6"),
        ("0,0001 kg + 20 mg/kg · m", "0.1", "2e-5"),
        ("U(k=2) = ±(15 µg + 0.002 % * R)", "15e-6", "2e-5"),
        ("2.1E-05*I + 3 mg", "0.003", "2.1e-5"),
        ("3 mg + R x 21 ppm", "0.003", "2.1e-5"),
        ("0,000 12 g + 0,000 004 5 · mw", "0.00012", "4.5e-6"),
        ("4,7·10-3 g + 3,9·10-5·R", "0.0047", "3.9e-5"),
        ("0.25 g + 1e-5 · (R − 2000 g)", "0.23", "1e-5"),
    ],
)
def test_a_formula_comes_out_in_grams(typed, a, b):
    assert read_formula(typed) == Formula(D(a), D(b))


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("0.0047 + 3.9e-5 R", "its unit"),
        ("0.0047 g + 0.002 mg", "not a formula"),
        ("0.0047 g + 0.002 oz", "not a formula"),
        ("0.0047 g + 3.9e-5", "not a formula"),
        ("0.0047 g + 3,9 · 105 · R", "not a formula"),
        ("0.01 g + 2e-5 · R = 0.05 g", "not a formula"),
        ("0.0047 g + 3.9 R", "power of ten"),
        ("U² = 0.0001 g² + 1e-9 R²", "square"),
        ("0 g", "zero or less"),
    ],
)
def test_what_is_not_a_balances_straight_line_is_refused(typed, cause):
    with pytest.raises(BadInput, match=cause):
        read_formula(typed)
