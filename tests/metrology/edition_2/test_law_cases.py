"""These cases were worked out from the statutes in exact fractions, without the product."""

import pytest

import fillcheck
from tests.metrology.edition_2.records import DE, GB, by_mass, by_volume, packs
from tests.metrology.records import findings, verdict


def figures(record):
    result = fillcheck.evaluate(record)
    return result["verdict"], *(round(result["test"][key], 3) for key in ("mean", "mean_limit"))


def test_water_filled_just_above_a_litre_is_accepted_and_gets_no_verdict_by_the_guide():
    volumes, litre = packs((25, 999.8), (25, 1000.8)), {"nominal": 1000, "size": 2000}
    by_the_guide = by_volume(volumes, "0.9982", part={"buoyancy": False}, **litre)

    assert figures(by_volume(volumes, "0.9982", **litre)) == ("accepted", 1000.3, 999.809)
    assert figures(by_the_guide) == ("invalid", 999.247, 999.809)
    assert findings(by_the_guide)["buoyancy-decides"] == "error"


@pytest.mark.parametrize(
    ("options", "opened", "on_opened", "closed"),
    [
        ({"size": 2000}, packs((10, 994), (10, 1002)), (998, 997.373), (994, 1002)),
        ({"rules": DE, "e_mark": False}, packs((4, 992), (4, 1000)), (996, 994.71), (992, 1000)),
    ],
)
def test_flour_does_not_pass_on_the_plan_for_opened_packs(options, opened, on_opened, closed):
    weak = by_mass(opened, nominal=1000, test="destructive", why_opened="Quicker", **options)
    right = by_mass(packs((25, closed[0]), (25, closed[1])), nominal=1000, **options)

    assert figures(weak) == ("invalid", *on_opened)
    assert findings(weak)["opening-not-needed"] == "error"
    assert figures(right) == ("rejected", on_opened[0], 998.469)


def test_chilled_milk_is_judged_by_its_volume_at_20_degrees():
    milk = {"liquid": "other", "expansion": "0.000242014", "bound": "0.00005"}
    cold = {"temperature": "6", "correction": milk | {"U_temperature": "0.2"}}
    record = by_volume(
        packs((15, 1001), (15, 1003)), "1.0295", read="1.0330", part=cold, nominal=1000, size=400
    )

    assert figures(record) == ("accepted", 1002, 999.488)
    del record["density"]["correction"]
    assert (verdict(record), findings(record)["temperature-out-of-range"]) == ("invalid", "error")


def test_ice_cream_is_judged_as_it_is():
    volumes = packs((15, 1004), (15, 1010))
    record = by_volume(volumes, "0.55", part={"temperature": "-18"}, nominal=1000, size=400)

    assert verdict(record) == "invalid"
    record["product"]["frozen"] = True
    assert figures(record) == ("accepted", 1007, 998.465)


def test_two_tares_leave_a_german_test_incomplete():
    record = by_mass(packs((25, 500), (25, 504)), rules=DE, site="filling", tares=["27.3"] * 2)

    assert (verdict(record), findings(record)["tares-needed"]) == ("incomplete", "pending")


@pytest.mark.parametrize(("off", "expected"), [(2, "accepted"), (2.5, "invalid")])
def test_german_jam_jars_may_scatter_by_a_quarter_of_the_tne(off, expected):
    tares = packs((5, 180 - off), (5, 180 + off))
    record = by_mass([252] * 50, nominal=250, rules=DE, site="filling", tare=180, tares=tares)

    assert verdict(record) == expected
    assert ("tare-too-variable" in findings(record)) == (expected == "invalid")


def test_germany_rounds_its_absolute_limit_on_its_own():
    nets, options = packs((49, 127), (1, 113.65)), {"nominal": 125, "e_mark": False}
    german = by_mass(nets, rules=DE, confirmed=[50], **options)

    assert figures(german) == ("accepted", 126.733, 124.284)
    assert findings(german)["below-twice-tne"] == "breach"
    assert "below-twice-tne" not in findings(by_mass(nets, rules=GB, test="screening", **options))


@pytest.mark.parametrize(
    ("rules", "nets", "expected"),
    [
        (DE, packs((5, 503), (1, 465)), "unlawful"),
        (DE, packs((6, 480)), "lawful"),
        (GB, [469], "unlawful"),
        (GB, [470], "lawful"),
    ],
)
def test_single_packs_are_held_to_the_absolute_limit_alone(rules, nets, expected):
    record = by_mass(nets, rules=rules, e_mark=False, test="single-packs", size=6)

    assert verdict(record) == expected
    assert findings(record).get("below-twice-tne") == ("breach" if expected == "unlawful" else None)


def test_the_e_mark_on_15_kg_is_a_breach_that_leaves_the_verdict_alone():
    record = by_mass(packs((15, 15020), (15, 15060)), rules=GB, nominal=15000)

    assert figures(record) == ("accepted", 15040, 14989.768)
    assert findings(record)["e-mark-out-of-range"] == "breach"
