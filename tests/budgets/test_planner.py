from datetime import date
from math import sqrt

import pytest

from tests.instruments.registry import (
    GUIDE_CALIBRATED,
    GUIDE_PYCNOMETER,
    GUIDE_VERIFIED,
    make_instrument,
)
from tests.support.people import client_of

SHAMPOO = {"nominal": "1 l", "tare": "60.8", "density": "1.015"}
SHAMPOO |= {"tare_s": "0.86", "density_s": "0.0000846"}
SHOP = {"status": "verified", "class": "III", "intervals": [{"max": "6000", "e": "1", "d": "1"}]}
SMALL = GUIDE_VERIFIED | {"intervals": [{"max": "220", "e": "0.01", "d": "0.001"}]}


@pytest.fixture
def plan(inspector):
    return lambda query: client_of(inspector).get("/planner/", query)


def options(response):
    return [row["option"] for row in response.context["options"]]


def test_the_guides_two_balances_are_ranked_with_the_guides_uncertainties(admin, plan):
    make_instrument(admin, "balance", GUIDE_VERIFIED, "A")
    make_instrument(admin, "balance", GUIDE_CALIBRATED, "B")
    make_instrument(admin, "pycnometer", GUIDE_PYCNOMETER)
    response = plan(SHAMPOO)
    calibrated, verified = options(response)
    assert (calibrated.scale.name, verified.scale.name) == ("B", "A")
    # The guide's packs hold 1010 ml, these the nominal 1000 ml.
    assert pytest.approx([0.683, 1.336], rel=0.01) == [calibrated.budget.U, verified.budget.U]
    assert "Weigh more empty packs" in str(calibrated.cure)
    assert "Weigh the density on a finer balance" in str(verified.cure)
    assert "at most 3 ml" in response.text


def test_a_coarse_balance_is_unfit_and_the_others_say_why_they_are_left_out(admin, plan):
    make_instrument(admin, "balance", SHOP, "Shop")
    make_instrument(admin, "balance", SMALL, "Small")
    dates = {"valid_from": date(2001, 1, 1), "valid_until": date(2002, 1, 1)}
    make_instrument(admin, "balance", GUIDE_VERIFIED, "Old", **dates)
    response = plan({"nominal": "250 g", "tare": "10"})
    [shop] = options(response)
    # (7.1) and (6.1) with mpes = 1 g, d/2 = 0.5 g and e/4 = 0.25 g
    expected = 2 * sqrt((2 * 1 + 3 * 0.5**2 + 2 * 0.25**2) / 3)
    assert (shop.budget.U, shop.budget.fit) == (pytest.approx(expected), False)
    for words in (
        "Have the balance calibrated",
        "Small: too small",
        "Old: its certificate expired",
    ):
        assert words in response.text


def test_a_pycnometer_goes_on_a_finer_balance_where_that_makes_it_fit(admin, plan):
    make_instrument(admin, "balance", SHOP | {"intervals": [{"max": 5000, "e": 0.5, "d": 0.5}]})
    make_instrument(admin, "balance", SMALL, "Small")
    make_instrument(admin, "pycnometer", GUIDE_PYCNOMETER)
    make_instrument(admin, "meter", {"U": "0.00005", "k": "2"})
    found = [
        (o.gauge.method, o.density_scale and o.density_scale.name, o.budget.fit)
        for o in options(plan(SHAMPOO))
    ]
    assert found == [
        ("meter", None, True),
        ("pycnometer", "Small", True),
        ("pycnometer", None, False),
    ]


def test_tares_that_vary_too_much_are_planned_one_by_one(admin, plan):
    make_instrument(admin, "balance", GUIDE_VERIFIED)
    for s, own in (("1.5", False), ("1.51", True)):
        [option] = options(plan({"nominal": "500 g", "tare": "200", "tare_s": s}))
        assert option.own_tares == own


def test_each_balance_is_charted_up_to_its_max(admin, plan):
    make_instrument(admin, "balance", SHOP)
    response = plan({})
    cells = dict(
        zip(response.context["tabled"], response.context["profiles"][0]["cells"], strict=True)
    )
    assert float(cells[100][0]) == pytest.approx(1.958 / 4.5, abs=0.005)  # U as in the test above
    assert (cells[100][1], cells[1000][1], cells[10_000]) == (False, True, None)


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"nominal": "500"}, "nominal"),
        ({"nominal": "30 kg"}, "nominal"),
        ({"density": ""}, "density"),
        ({"density": "0.01"}, "density"),
        ({"tare": "-1"}, "tare"),
    ],
)
def test_an_impossible_product_is_refused_at_its_field(plan, typed, field):
    assert list(plan(SHAMPOO | typed).context["form"].errors) == [field]


def test_a_liquid_without_a_density_instrument_says_so(admin, plan):
    make_instrument(admin, "balance", GUIDE_VERIFIED)
    assert "A liquid needs a pycnometer" in plan(SHAMPOO).text
