from decimal import Decimal
from math import sqrt

import pytest
from django.urls import reverse

from instruments.models import Certificate
from metrology.instruments.weight_list import read_conventional_mass, read_weight_list
from metrology.messages import BadInput
from tests.instruments.certificate_pages import PARTICULARS, Page


@pytest.mark.parametrize(
    "text",
    [
        "1 kg, 2×200 g, 500 mg",
        "1kg,2x200g,0,5g",
        "1000 g; 200 g; 200 g*; 0.5 g;",
        "\ufeff1\u00a0kg\r\n2 X 200 g\r\n\r\n500 mg\r\n",
    ],
)
def test_a_list_is_read_however_it_is_typed(text):
    assert [piece.nominal for piece in read_weight_list(text)] == [1000, 200, 200, 0.5]


@pytest.mark.parametrize(
    "text", ["1, 2, 5 g", "1.000 g", "999×1 g", "1 kg 500 g", ",", "1 g" * 2000]
)
def test_a_doubtful_list_is_refused(text):
    with pytest.raises(BadInput):
        read_weight_list(text)


@pytest.mark.parametrize("text", ["199,9997", "200 g − 0,3 mg", "0.2kg-0.0003 g"])
def test_a_conventional_mass_may_be_a_deviation(text):
    assert read_conventional_mass(text) == Decimal("199.9997")


@pytest.fixture
def page(admin):
    typed = {"pieces": "1 kg, 2×200 g", "accuracy_class": "F1"}
    return Page.of_new(admin, "weights").preview(**PARTICULARS, **typed)


def test_ticked_weights_are_combined_in_three_ways(page):
    page.save()
    response = page.client.get(page.url, {"weights": [1, 2]})
    u = 1.0 / sqrt(3)  # mg; R 111 allows 1.0 mg for 200 g in class F1
    for figure in (u * sqrt(20 / 9), 2 * u, u * sqrt(2)):
        assert f"{figure:.3} mg" in response.text
    assert "400 g" in response.text
    assert "combination" not in page.client.get(page.url, {"weights": [3]}).context


def test_a_conventional_mass_stays_with_its_weight_when_the_list_changes(admin, page):
    page.preview(conventional_mass_200000mg_2="200 g + 0.3 mg", U_200000mg_2="0.1", k="2.5")
    page.preview(pieces="2 kg, 1 kg, 200 g, 200 g*").save()
    old = Certificate.objects.get()
    assert [(w.mass, w.mark) for w in old.stated.weights[2:]] == [
        (200, ""),
        (Decimal("200.0003"), "*"),
    ]
    assert old.stated.weights[3].u == pytest.approx(0.00004)
    Page(admin, reverse("certificate-supersede", args=[old.pk])).preview(reason="Issuer").save()
    assert Certificate.objects.get(supersedes=old).stated == old.stated


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"pieces": "300 g"}, "pieces"),
        ({"conventional_mass_1000000mg_1": "1000.001"}, "U_1000000mg_1"),
        (
            {"conventional_mass_1000000mg_1": "200", "U_1000000mg_1": "1"},
            "conventional_mass_1000000mg_1",
        ),
    ],
)
def test_an_impossible_weight_is_refused_at_its_field(page, typed, field):
    assert list(page.save(**typed).errors) == [field]
