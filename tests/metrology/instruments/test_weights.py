import csv
import json
from decimal import Decimal
from itertools import combinations
from math import sqrt
from pathlib import Path

import GTC
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from metrology.instruments.weights import CLASSES, MPE, Weight, WeightSet, combine, suggest
from metrology.messages import BadInput
from metrology.schema import parse

BOX = (5000, 2000, 2000, 1000, 500, 200, 200, 100, 50, 20, 20, 10, 5, 2, 2, 1)


def weight(nominal, name="F1", **more):
    return parse(Weight, {"nominal": str(nominal), "class": name, **more})


def test_the_table_is_that_of_oiml_r_111():
    text = (Path(__file__).parents[2] / "data" / "r111-mpe.csv").read_text(encoding="utf-8")
    expected = {
        Decimal(row.pop("nominal_g")): {k[:2]: Decimal(mg) / 1000 for k, mg in row.items() if mg}
        for row in csv.DictReader(text.splitlines())
    }
    assert expected == MPE


def test_a_verified_weight_has_its_nominal_mass_and_a_rectangular_uncertainty():
    total = combine([weight(1000)])
    assert (total.mass, total.u_model) == (1000, approx(0.005 / sqrt(3)))


def test_a_calibrated_weight_has_the_mass_and_uncertainty_of_its_certificate():
    total = combine([weight(1000, conventional_mass="1000.0012", U="0.0015", k="2.5")])
    assert (total.mass, total.u_model) == (Decimal("1000.0012"), approx(0.0006))


@pytest.mark.parametrize(("count", "factor"), [(2, sqrt(20 / 9)), (10, sqrt(20))])
def test_equal_weights_combine_as_in_the_paper(count, factor):
    total, u = combine([weight(20000, "M1")] * count), 1 / sqrt(3)
    assert total.mass == 20000 * count
    assert total.u_model == approx(u * factor)
    assert (total.u_sum, total.u_uncorrelated) == approx((u * count, u * sqrt(count)))


@pytest.mark.parametrize("separate", [False, True])
@pytest.mark.parametrize(
    ("name", "r_shared", "r_distant"),
    [("E1", 1, 1), ("E2", 1 / 9, 1 / 9), ("F1", 1 / 9, 1 / 81), ("M3", 1 / 9, 1 / 531441)],
)
def test_a_combination_agrees_with_gtc(name, r_shared, r_distant, separate):
    weights = [weight(nominal, name) for nominal in (200, 200, 500)]
    a, b, c = (GTC.ureal(float(each.mass), each.u, independent=False) for each in weights)
    GTC.set_correlation(r_distant if separate else r_shared, a, b)
    GTC.set_correlation(r_distant, a, c)
    GTC.set_correlation(r_distant, b, c)
    assert combine(weights, separate_standards=separate).u_model == approx((a + b + c).u, rel=1e-12)


def test_mixed_classes_take_the_plain_sum():
    total = combine([weight(1000, "F1"), weight(1000, "M1")])
    assert total.u_model == total.u_sum == approx(0.055 / sqrt(3))


@pytest.mark.parametrize(
    ("nominal", "name", "more", "cause"),
    [
        (300, "F1", {}, "no weight of 300 g in class F1"),
        ("0.5", "M3", {}, "from 1 g to 50000 g"),
        (100, "F1", {"U": "0.0001"}, "both its conventional mass and U"),
        (100, "F1", {"conventional_mass": "0.1", "U": "0.0001"}, "0.1 g cannot be the mass"),
    ],
)
def test_an_impossible_weight_is_refused(nominal, name, more, cause):
    with pytest.raises(BadInput, match=cause):
        weight(nominal, name, **more)


def test_a_set_survives_being_stored_as_json():
    twins = [weight(200), weight(200, mark="*", conventional_mass="200.0001", U="0.0003")]
    stored = WeightSet(weights=twins, separate_standards=True)
    assert parse(WeightSet, json.loads(stored.model_dump_json())) == stored


@pytest.mark.parametrize(
    ("box", "load", "maximum", "expected"),
    [
        (BOX, 1020, None, [1000]),
        (BOX, 1085, None, [1000, 100]),
        (BOX, 1085, 1090, [1000, 50]),
        (BOX, 4000, None, [2000, 2000]),
        ((500, 200, 200, 200), 600, None, [200, 200, 200]),
        ((20, 10), 5000, None, [20, 10]),
        ((2000, 1000), 30, None, [1000]),
        ((2000, 1000), 30, 220, []),
    ],
)
def test_few_weights_near_the_load_are_suggested(box, load, maximum, expected):
    pieces = suggest([weight(n) for n in box], Decimal(load), maximum=maximum and Decimal(maximum))
    assert [piece.nominal for piece in pieces] == expected


@given(
    st.lists(st.sampled_from(BOX[:8]), min_size=1, max_size=7),
    st.sampled_from(CLASSES),
    st.integers(100, 6000),
    st.integers(0, 500),
)
def test_a_suggestion_is_as_good_as_trying_every_combination(box, name, load, room):
    weights = [weight(nominal, name, mark=str(n)) for n, nominal in enumerate(box)]
    pieces = suggest(weights, Decimal(load), maximum=Decimal(load + room))
    total = sum(piece.nominal for piece in pieces)
    assert total <= load + room
    assert len({piece.mark for piece in pieces}) == len(pieces)
    every = (each for count in range(1, 8) for each in combinations(box, count))
    near = [c for c in every if 20 * abs(sum(c) - load) <= load and sum(c) <= load + room]
    if near:
        assert 20 * abs(total - load) <= load
        assert len(pieces) == len(near[0])
