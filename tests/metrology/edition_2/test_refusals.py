"""A record that edition 2 cannot judge is refused, and the refusal names the place."""

import pytest

import fillcheck
from tests.metrology.edition_2.records import DE, by_mass, by_volume, packs
from tests.metrology.records import poured, verdict

WATER = {"liquid": "water", "bound": "0.00001", "U_temperature": "0.2"}
STATED_TARE = {"method": "stated", "value": "27.3", "bound": "0.5", "source": "Packer"}
STATED_DENSITY = {"method": "stated", "value": "1", "U": "0.001", "k": "2", "source": "Table"}


def place_refused(record):
    with pytest.raises(fillcheck.BadInput) as refusal:
        fillcheck.evaluate(record)
    return str(refusal.value).split(": ")[0]


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("date", "2026-03-31"),
        ("product.frozen", True),
        ("product.frozen", False),
        ("batch.site", "filling"),
        ("batch.why_opened", "Jars"),
        ("batch.test", "single-packs"),
        ("gross.confirmed", [1]),
        ("density.correction", WATER),
        ("density", STATED_DENSITY),
        ("tare", STATED_TARE),
    ],
)
def test_a_field_of_edition_2_is_refused_in_edition_1(place, value):
    record = by_volume([510] * 3, "0.9982", rules=DE, test="screening")
    part, _, field = place.rpartition(".")
    (record[part] if part else record)[field] = value

    assert verdict(record) in ("no-concern", "lawful")
    del record["edition"]
    assert place_refused(record).startswith(place)


def test_the_e_mark_has_no_default():
    record = by_mass([510] * 30)
    del record["product"]["e_mark"]

    assert place_refused(record) == "product.e_mark"
    assert verdict(record | {"edition": 1}) == "accepted"


@pytest.mark.parametrize("test", ["non-destructive", "destructive", "single-packs"])
def test_a_stated_tare_is_refused_in_a_legal_test(test):
    record = by_mass([510] * 50, rules=DE, test=test) | {"tare": STATED_TARE}

    assert place_refused(record).startswith("tare")


@pytest.mark.parametrize(("within", "beyond"), [("1.00319", "1.00321"), ("0.99322", "0.99320")])
def test_the_correction_for_water_ends_half_a_percent_from_its_density(within, beyond):
    near, far = (by_volume([510] * 30, d, part={"correction": WATER}) for d in (within, beyond))

    assert verdict(near) == "accepted"
    assert place_refused(far).startswith("density.correction")


def test_frozen_goods_take_no_correction():
    record = by_volume([510] * 30, "0.9982", part={"correction": WATER})
    record["product"]["frozen"] = True

    assert place_refused(record) == "density.correction"


@pytest.mark.parametrize("position", [0, 21])
def test_only_a_pack_that_was_measured_can_be_confirmed(position):
    weighed = by_mass(packs((20, 510)), confirmed=[position])
    glass = poured([510] * 20, confirmed=[position]) | {"edition": 2}
    glass["product"]["e_mark"] = True

    assert place_refused(weighed).startswith("gross.confirmed")
    assert place_refused(glass).startswith("volume.confirmed")


def test_a_later_edition_and_a_day_before_the_law_are_refused():
    record = by_mass([510] * 50, rules=DE)

    assert place_refused(record | {"edition": 3}) == "edition"
    assert place_refused(record | {"date": "2020-11-30"}) == "date"
    assert verdict(record | {"date": "2020-12-01"}) == "accepted"
