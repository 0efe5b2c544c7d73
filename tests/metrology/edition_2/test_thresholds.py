"""Each threshold of edition 2 is tried on both sides."""

from decimal import Decimal
from fractions import Fraction

import pytest

import fillcheck
from tests.metrology.edition_2 import oracle
from tests.metrology.edition_2.records import DE, EU, GB, by_mass, by_volume, packs, with_own_tares
from tests.metrology.records import findings, poured, verdict

WATER = {"liquid": "water", "bound": "0", "U_temperature": "0.1"}


def outliers(nets, **options):
    return fillcheck.evaluate(by_mass(nets, **options))["test"]["outliers"]


@pytest.mark.parametrize(("t", "published"), [(4, 999.9749), (20, 998.2067)])
def test_the_oracle_gives_the_published_densities_of_water(t, published):
    assert 999.97495 * oracle.water(Fraction(t)) == pytest.approx(published, abs=6e-5)


def test_water_at_4_degrees_is_corrected_to_the_published_density_at_20():
    record = by_volume([500], "0.9999749", part={"temperature": "4", "correction": WATER})

    assert fillcheck.evaluate(record)["budget"]["density"] == pytest.approx(0.9982067, abs=1e-7)


@pytest.mark.parametrize(
    ("t", "corrected", "allowed"),
    [
        *(("19.49", False, False), ("19.5", False, True)),
        *(("20.5", False, True), ("20.51", False, False)),
        *(("-0.01", True, False), ("0", True, True), ("40", True, True), ("40.01", True, False)),
    ],
)
def test_a_correction_widens_the_temperature_window(t, corrected, allowed):
    oil = WATER | {"liquid": "other", "expansion": "0.0007"}
    part = {"temperature": t} | ({"correction": oil} if corrected else {})

    found = findings(by_volume([510] * 30, "0.92", part=part))

    assert found.get("temperature-out-of-range") == (None if allowed else "error")


def test_a_stated_density_is_warned_of_with_its_source():
    record = by_volume([510] * 30, "0.92")
    record["density"] = {"method": "stated", "value": "0.92", "U": "0.001", "k": "2"}
    record["density"]["source"] = "Sheet 7"

    result = fillcheck.evaluate(record)

    assert result["verdict"] == "accepted"
    assert [f["severity"] for f in result["findings"] if "Sheet 7" in f["message"]] == ["warning"]


@pytest.mark.parametrize(
    ("volumes", "expected"),
    [
        (packs((30, 499.99)), "rejected"),
        (packs((30, 500.01)), "invalid"),
        (packs((30, 500.52)), "invalid"),
        (packs((30, 500.53)), "accepted"),
        (packs((27, 510), (2, 480), (1, 485.2)), "invalid"),  # corrected, a second sample is due
        (packs((28, 510), (2, 485.2)), "incomplete"),  # the guide's model has no outcome yet
    ],
)
def test_buoyancy_decides_only_where_the_corrected_model_differs(volumes, expected):
    record = by_volume(volumes, "0.9982", part={"buoyancy": False})

    assert verdict(record) == expected
    assert ("buoyancy-decides" in findings(record)) == (expected == "invalid")


@pytest.mark.parametrize("test", ["non-destructive", "single-packs", "screening"])
@pytest.mark.parametrize(
    ("where", "needed"),
    [
        ({"site": "filling"}, 10),
        ({"end_of_line": True}, 10),
        ({"end_of_line": True, "site": "elsewhere"}, 5),
        ({}, 5),
    ],
)
def test_germany_prescribes_the_number_of_tares(test, where, needed):
    few, enough = (
        findings(by_mass([510] * 50, rules=DE, test=test, tares=["27.3"] * n, **where))
        for n in (needed - 1, needed)
    )

    expected = {"few-tares": "warning"} if test == "screening" else {"tares-needed": "pending"}
    assert dict(few.items() - enough.items()) == expected
    assert not {"few-tares", "tares-needed"} & set(enough)


@pytest.mark.parametrize(("reason", "expected"), [(None, "incomplete"), ("Jars", "accepted")])
def test_opening_needs_a_reason(reason, expected):
    record = with_own_tares([510] * 20, test="destructive", why_opened=reason)

    assert verdict(record) == expected


def test_glassware_needs_no_reason_for_opening():
    record = poured([510] * 20) | {"edition": 2}
    record["product"]["e_mark"] = True

    assert verdict(record) == "accepted"


def test_own_tares_that_would_have_allowed_an_average_are_warned_of():
    def found(off):  # s = off, against TNE/10 = 1.5
        tares = [
            30 + Decimal(off) * k for k in packs((1, 3), (1, -3), (2, 0.5), (2, -0.5), (14, 0))
        ]
        return findings(with_own_tares([510] * 20, tares=tares, test="destructive", why_opened="X"))

    assert [severity for _, severity in found("1.5").items() - found("1.501").items()] == [
        "warning"
    ]


@pytest.mark.parametrize(
    ("others", "last", "expected"),
    [
        (packs((29, 505)), "508", []),  # TNE/5 = 3
        (packs((29, 505)), "508.00001", [30]),
        (packs((29, 505)), "502", []),
        (packs((29, 505)), "501.99999", [30]),
        (packs((10, 504), (10, 505), (9, 506)), "514", []),  # the median deviation is 1
        (packs((10, 504), (10, 505), (9, 506)), "514.00001", [30]),
        (packs((15, 504), (14, 506)), "514", []),  # the median lies between two packs
        (packs((15, 504), (14, 506)), "514.00001", [30]),
    ],
)
def test_an_outlier_is_beyond_both_distances(others, last, expected):
    assert outliers([*others, last]) == expected


def test_outliers_are_sought_among_five_packs_or_more_of_a_reference_test():
    assert outliers([500, 500, 500, 550], size=4) == []
    assert outliers([500, 500, 500, 500, 550], size=5) == [5]
    assert outliers([500, 500, 500, 500, 550], test="screening") == []


@pytest.mark.parametrize(
    ("confirmed", "expected", "severity"),
    [
        ([29], "incomplete", "pending"),
        ([1, 30], "incomplete", "pending"),
        ([29, 30], "accepted", "warning"),
    ],
)
def test_each_outlier_that_decides_must_be_confirmed(confirmed, expected, severity):
    record = by_mass(packs((14, 496), (14, 498), (2, 547)), confirmed=confirmed)

    assert (verdict(record), findings(record)["outlier-decides"]) == (expected, severity)


@pytest.mark.parametrize(("within", "beyond"), [("472", "472.00001"), ("468", "467.99999")])
def test_a_pack_within_two_s_of_its_absolute_limit_is_advised_its_own_tare(within, beyond):
    tares = ["26.3", "26.3", "27.3", "28.3", "28.3"]  # s = 1
    near, far = (
        findings(by_mass([net], rules=DE, test="single-packs", tares=tares))
        for net in (within, beyond)
    )

    assert [severity for _, severity in near.items() - far.items()] == ["warning"]


@pytest.mark.parametrize("test", ["screening", "non-destructive"])
@pytest.mark.parametrize(
    ("rules", "e_mark", "severity"),
    [(EU, True, "breach"), (EU, False, "warning"), (GB, False, "breach"), (DE, False, "breach")],
)
def test_a_pack_beyond_the_absolute_limit_is_a_breach_where_it_binds(test, rules, e_mark, severity):
    on, beyond = (
        findings(by_mass([last, *[510] * 49], rules=rules, e_mark=e_mark, test=test))
        for last in ("470", "469.99999")
    )

    assert (on.get("below-twice-tne"), beyond["below-twice-tne"]) == (None, severity)


@pytest.mark.parametrize(
    ("nominal", "e_mark", "severity"),
    [("5", True, None), ("10000", True, None), ("10000.1", True, "breach"), ("15000", False, None)],
)
def test_the_e_mark_ends_at_10_kg(nominal, e_mark, severity):
    record = by_mass([nominal] * 30, nominal=nominal, rules=GB, e_mark=e_mark)

    assert (verdict(record), findings(record).get("e-mark-out-of-range")) == ("accepted", severity)


@pytest.mark.parametrize(
    ("nets", "advice"),
    [
        (packs((1, 500)), "no-concern"),
        (packs((1, 499.99999)), "inconclusive"),
        (packs((1, 485)), "inconclusive"),
        (packs((1, 484.99999)), "follow-up"),
        (packs((1, 500), (1, 600)), "no-concern"),
        # Two packs 2 g apart have t·s/√n = 6.3138.
        (packs((1, 492.68), (1, 494.68)), "follow-up"),
        (packs((1, 492.69), (1, 494.69)), "inconclusive"),
        # Two packs 1 g apart have 3.1569, which must not take their mean below 497.
        (packs((1, 499.65), (1, 500.65)), "inconclusive"),
        (packs((1, 499.66), (1, 500.66)), "no-concern"),
        # One defective has a chance of 14.1 % among 6 packs, and of 16.2 % among 7.
        (packs((5, 520), (1, 484)), "follow-up"),
        (packs((6, 520), (1, 484)), "inconclusive"),
        (packs((38, 520), (1, 484)), "inconclusive"),
        (packs((39, 520), (1, 484)), "no-concern"),
        (packs((39, 520), (1, 470)), "no-concern"),
        (packs((39, 520), (1, 469.99999)), "follow-up"),
    ],
)
def test_a_screening_changes_its_advice_at_each_threshold(nets, advice):
    record = by_mass(nets, test="screening")

    assert verdict(record) == oracle.Judge(record).verdict() == advice


@pytest.mark.parametrize(("bound", "expected"), [("2.59", "no-concern"), ("2.6", "invalid")])
def test_a_stated_tare_must_keep_u_within_a_fifth_of_the_tne(bound, expected):
    record = by_mass([510] * 3, test="screening")
    record["tare"] = {"method": "stated", "value": "27.3", "bound": bound, "source": "Packer"}

    assert verdict(record) == expected
