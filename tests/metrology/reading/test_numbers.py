import csv
from decimal import Decimal as D
from pathlib import Path

import pytest

from metrology.messages import BadInput
from metrology.reading.formula import Formula, read_formula
from metrology.reading.numbers import (
    Nominal,
    read_count,
    read_density,
    read_mass,
    read_nominal,
    read_number,
    read_temperature,
    read_volume,
)

with (Path(__file__).parents[2] / "data/typed-numbers.tsv").open(encoding="utf-8") as file:
    TYPED = list(csv.reader(file, delimiter="\t"))[1:]

# These need the balance or the product, so they are read here and judged where they are saved.
JUDGED_LATER = {"498.53", "10857.6", "108.57"}


def read_as(field, typed):
    if "d = " in field:
        return read_mass(typed, step=D(field.split()[-2]))
    readers = {
        "batch size": read_count,
        "nominal": read_nominal,
        "density": read_density,
        "certificate formula": read_formula,
    }
    return readers.get(field, read_mass)(typed)


@pytest.mark.parametrize(("field", "typed", "means"), TYPED)
def test_every_listed_spelling_means_what_the_list_says(field, typed, means):
    words = means.replace(",", "").split()
    if typed in JUDGED_LATER:
        assert read_as(field, typed) == D(typed)
    elif means.startswith("refuse"):
        with pytest.raises(BadInput) as refusal:
            read_as(field, typed)
        if means.endswith("?"):
            assert str(refusal.value).startswith(means.removeprefix("refuse: "))
    elif field == "nominal":
        assert read_as(field, typed) == Nominal(D(words[0]), words[1], "e-marked" in words)
    elif field == "certificate formula":
        assert read_as(field, typed) == Formula(D(words[2]), D(words[6]))
    else:
        assert read_as(field, typed) == D(words[0])


@pytest.mark.parametrize(
    ("typed", "grams"),
    [
        ("1\u00a0085,76", "1085.76"),
        ("1\u2009085,76", "1085.76"),
        ("1\u202f085.76\u00a0g", "1085.76"),
        ("1’085.76", "1085.76"),
        ("\u200e498,50\r\n", "498.50"),
        ("４９８．５", "498.5"),
        (",5", "0.5"),
        ("0.080", "0.080"),
        ("1085.760", "1085.760"),
        ("1.080 kg", "1080"),
        ("1,5KG", "1500"),
        ("250 µg", "0.000250"),
        ("498,5 г", "498.5"),
        ("1.080.000 mg", "1080.000"),
        ("1,08576E+03", "1085.76"),
        ("1.08[5]", "1.085"),
        ("0,000 001 2 g", "0.0000012"),
    ],
)
def test_a_mass_keeps_its_digits(typed, grams):
    assert str(read_mass(typed)) == grams


@pytest.mark.parametrize(
    "typed",
    [
        *("", "g", "0", "-0", "inf", "1_000", "0x10", "5e2", "10²", "½", "498,", "498..5"),
        *("1.085.76", "1,08,576", "10 85", "498.5 499.1", "498\t499", "498.500 499", "49o.5"),
        *("500 ml", "500 gr", "500 g 2", "--5", "5-", "(5)", "1e+99", "0." + "1" * 30),
    ],
)
def test_what_is_not_plainly_one_positive_mass_is_refused(typed):
    with pytest.raises(BadInput):
        read_mass(typed)


@pytest.mark.parametrize("step", ["0.005", "0.001", "0.0001"])
def test_three_decimals_are_decimals_on_a_balance_that_shows_them(step):
    assert read_mass("1,080", step=D(step)) == D("1.08")


@pytest.mark.parametrize("step", [None, D("0.01"), D("0.5"), D(20)])
def test_on_any_other_balance_they_are_asked_about_with_a_way_to_type_either(step):
    with pytest.raises(BadInput, match=r"1\.085 g or 1085 g\? Type 1\.0850 or 1085\."):
        read_mass("1.085", step=step)


def test_the_step_is_compared_in_the_unit_that_was_typed():
    with pytest.raises(BadInput, match="or 1080 mg"):
        read_mass("1.080 mg", step=D("0.001"))


def test_certificate_values_take_a_lone_mark_as_decimal():
    assert read_volume("100.027 ml", precise=True) == D("100.027")
    assert read_mass("200,001", precise=True) == D("200.001")
    assert read_volume("0.031") == D("0.031")


def test_zero_and_negative_values_pass_only_when_asked_for():
    assert str(read_mass("-0,0", zero=True)) == "0.0"
    assert read_mass("−0,3", unit="mg", signed=True) == D("-0.0003")
    with pytest.raises(BadInput, match="negative"):
        read_mass("-1", zero=True)


@pytest.mark.parametrize("typed", ["3,9e-5", "3.9 × 10^-5", "3,9·10⁻⁵", "3.9x10^(-5)", "39E-06"])
def test_a_factor_may_have_a_power_of_ten(typed):
    assert read_number(typed) == D("0.000039")


def test_a_temperature_is_in_celsius_and_may_be_negative():
    assert read_temperature("−18,5 °C") == D("-18.5")
    assert read_temperature("20.125") == D("20.125")


@pytest.mark.parametrize(
    ("reader", "typed", "cause"),
    [
        (read_temperature, "68 °F", "not a unit"),
        (read_temperature, "-300", "absolute zero"),
        (read_density, "998,2", "kg/m³"),
        (read_density, "1.030 kg/m3", "or 1030"),
        (read_count, "3.00", "whole number"),
        (read_count, "0", "more than zero"),
        (read_number, "2 g", "without a unit"),
        (read_nominal, "6 x 330 ml", "multipack"),
        (read_nominal, "12 fl oz", "not a unit"),
        (read_nominal, "1.000", "1 or 1000"),
    ],
)
def test_a_refusal_names_its_cause(reader, typed, cause):
    with pytest.raises(BadInput, match=cause):
        reader(typed)


@pytest.mark.parametrize(
    ("typed", "nominal"),
    [
        ("500", Nominal(D(500), None, False)),
        ("℮ 1.000 l", Nominal(D(1000), "ml", True)),
        ("330ml e", Nominal(D(330), "ml", True)),
        ("1 litre", Nominal(D(1000), "ml", False)),
    ],
)
def test_a_nominal_quantity_is_read_as_the_label_prints_it(typed, nominal):
    assert read_nominal(typed) == nominal
