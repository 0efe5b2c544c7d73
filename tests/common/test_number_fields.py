from decimal import Decimal as D

import pytest
from django import forms
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from common.forms import number_fields
from metrology.reading.formula import Formula
from metrology.reading.numbers import Nominal


class Weighing(forms.Form):
    mass = number_fields.MassField(required=False)


@pytest.mark.parametrize("language", ["en", "de"])
@given(digits=st.integers(1, 10**7), places=st.integers(0, 6))
def test_an_initial_value_always_reads_back_unchanged(language, digits, places):
    value = D(digits).scaleb(-places)
    cases = [
        (number_fields.MassField(), value),
        (number_fields.MassField(unit="mg", signed=True), -value),
        (number_fields.MassField(unit="kg", precise=True), value),
        (number_fields.VolumeField(), value),
        (number_fields.DensityField(), value % 20 + 1),
        (number_fields.TemperatureField(), value),
        (number_fields.NumberField(), value),
        (number_fields.CountField(), digits),
        (number_fields.NominalField(), Nominal(value, "ml", True)),
        (number_fields.FormulaField(), Formula(value, -value.scaleb(-9))),
    ]
    with translation.override(language):
        for field, initial in cases:
            shown = field.prepare_value(initial)
            assert field.clean(shown) == initial
            assert not field.has_changed(initial, shown)


def test_an_initial_value_has_the_readers_mark_in_a_text_input():
    with translation.override("de"):
        html = str(Weighing(initial={"mass": D("1085.760")})["mass"])
    assert 'type="text"' in html
    assert 'value="1085,76"' in html
    assert 'inputmode="decimal"' in html


def test_refused_typing_stays_in_the_field_with_the_reason():
    form = Weighing({"mass": "1.080"})
    assert "1.08 g or 1080 g?" in form.errors["mass"][0]
    assert 'value="1.080"' in str(form["mass"])


@pytest.mark.parametrize(
    ("initial", "typed", "changed"),
    [
        (D("1500.0"), "1,5 kg", False),
        (None, " ", False),
        (D(1500), "1501", True),
        (D(1500), "", True),
        (None, "heavy", True),
    ],
)
def test_only_another_value_is_a_change(initial, typed, changed):
    assert Weighing({"mass": typed}, initial={"mass": initial}).has_changed() is changed


def test_a_disabled_field_keeps_its_value():
    assert number_fields.MassField(disabled=True).clean(D("1.085")) == D("1.085")
