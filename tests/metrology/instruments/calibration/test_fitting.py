from decimal import Decimal
from fractions import Fraction
from math import sqrt

import pytest
from hypothesis import given
from pytest import approx

from metrology.instruments.calibration.derivation import derive
from metrology.instruments.calibration.global_uncertainty import estimate
from metrology.instruments.calibration.model_choice import POWERS, candidates
from metrology.messages import BadInput
from tests.metrology.instruments.calibration.examples import published, table, tables

ZIGZAG = [
    (100, "0.1", "0.02"),
    (200, "-0.1", "0.04"),
    (300, "0.3", "0.02"),
    (950, "-0.19", "0.038"),
]


def solve(matrix, vector):
    """Gauss–Jordan in exact fractions; the matrix is positive definite, so no pivot is zero."""
    rows = [[*row, value] for row, value in zip(matrix, vector, strict=True)]
    for i in range(len(rows)):
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [[x - row[i] * p for x, p in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def test_the_220_g_balance_gives_the_figures_of_the_paper():
    derivation = derive(published("220g"))
    assert derivation.chosen.model == "degree-2"
    assert derivation.chosen.fit.chi2 == approx(13.84, abs=0.005)
    assert derivation.chosen.fit.dof == 10
    at = derivation.at(Decimal(190))
    assert (at.error, at.U_error, at.u_reading) == approx((269e-6, 101e-6, 85e-6), abs=0.5e-6)


def test_the_200_g_balance_gives_the_slope_of_the_sim_guide():
    derivation = derive(published("200g"))
    assert derivation.chosen.model == "through-zero"
    assert list(derivation.chosen.fit.coefficients) == approx([0, 4.27e-6], abs=0.005e-6)


@given(tables())
def test_every_fit_agrees_with_the_normal_equations_in_exact_fractions(errors):
    data = [
        (Fraction(p.load), Fraction(p.error), (Fraction(p.k) / Fraction(p.U)) ** 2)
        for p in errors.points
    ]
    for candidate in (each for each in candidates(errors) if each.fit):
        powers = POWERS[candidate.model]
        normal = [[sum(w * x ** (i + j) for x, _, w in data) for j in powers] for i in powers]
        a = solve(normal, [sum(w * x**i * y for x, y, w in data) for i in powers])
        terms = list(zip(a, powers, strict=True))
        chi2 = sum(w * (sum(c * x**i for c, i in terms) - y) ** 2 for x, y, w in data)
        dof = len(data) - len(powers)
        assert candidate.fit.chi2 == approx(float(chi2), rel=1e-6, abs=1e-9)
        assert candidate.usable == (chi2 <= dof + 2 * sqrt(2 * dof))
        if candidate.usable:
            at = estimate(errors, candidate.curve, errors.reach / 4)
            reading = Fraction(errors.reach / 4)
            r = [reading**i for i in powers]
            slope = sum(i * c * reading ** (i - 1) for c, i in terms)
            variance = sum(x * y for x, y in zip(r, solve(normal, r), strict=True))
            assert at.U_error == approx(2 * sqrt(variance + (slope * at.u_reading) ** 2), rel=1e-6)
            error = float(sum(c * reading**i for c, i in terms))
            assert at.error == approx(error, rel=1e-6, abs=1e-6 * at.U_error)


def test_a_quartic_is_found_again_at_60_kg():
    rows = [(6000 * n, Decimal(n * (n - 4) * (n - 7) * (n - 10)) / 10, "0.1") for n in range(1, 11)]
    fit = derive(table(rows)).chosen.fit
    expected = [0, -28 / 6000, 13.8 / 6000**2, -2.1 / 6000**3, 0.1 / 6000**4]
    assert list(fit.coefficients[1:]) == approx(expected[1:], rel=1e-9, abs=0)


def test_a_perfect_fit_is_not_refused_for_its_small_chi_squared():
    rows = [(100 * n, Decimal(n) / 100, "0.02") for n in range(1, 21)]
    assert derive(table(rows)).chosen.model == "through-zero"


def test_the_explanation_names_each_model_that_was_tried():
    through_zero, straight, parabola, _ = map(str, derive(published("220g")).explanation)
    assert through_zero.startswith("Line through zero: contradicts the table")
    assert straight.startswith("Straight line: contradicts the table")
    assert parabola.endswith("agrees with the table (χ² = 13.84, limit 18.94 for ν = 10).")


@pytest.mark.parametrize(
    ("reading", "error", "U"),
    [(0, 0.1, 0.02), (150, 0, 0.03), (275, 0.2, 0.025), (950, -0.19, 0.038), (1000, -0.2, 0.04)],
)
def test_points_that_no_fit_agrees_with_are_interpolated(reading, error, U):
    derivation = derive(table(ZIGZAG, limit=1000))
    at = derivation.at(Decimal(reading))
    assert derivation.chosen.model == "interpolation"
    assert (at.error, at.U_error) == approx((error, U))


def test_lagrange_is_the_one_polynomial_through_the_points():
    rows = [(100, "0.01", "0.02"), (200, "0.04", "0.02"), (300, "0.09", "0.02")]
    at = derive(table(rows), "lagrange").at(Decimal(150))
    assert at.error == approx(0.0225)
    assert at.U_error == approx(0.02 * sqrt(9 + 36 + 1) / 8)  # the basis is 3/8, 6/8, −1/8


def test_a_chosen_curve_that_swings_gets_a_warning_that_says_where():
    def swings(model):
        warnings = derive(table(ZIGZAG), model).warnings
        return [str(each)[:23] for each in warnings if "neighbouring" in str(each)]

    assert swings("lagrange") == ["Between 300 g and 950 g"]
    assert swings("interpolation") == []


def test_another_consistent_model_may_be_chosen():
    derivation = derive(published("220g"), "degree-3")
    assert derivation.chosen.fit.dof == 9
    assert "in place of the automatic choice (Polynomial of degree 2)" in str(
        derivation.explanation[-1]
    )


@pytest.mark.parametrize(
    ("size", "model", "cause"),
    [
        ("220g", "through-zero", "contradicts the table"),
        ("200g", "degree-2", "needs at least 6 points"),
        ("200g", "spline", "There is no model “spline”"),
    ],
)
def test_a_model_that_the_table_does_not_support_is_refused(size, model, cause):
    with pytest.raises(BadInput, match=cause):
        derive(published(size), model)
