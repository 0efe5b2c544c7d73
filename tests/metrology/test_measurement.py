from decimal import Decimal

import pytest

import fillcheck
from tests.metrology.law.statutes import DE, EU, GB
from tests.metrology.records import by_mass, by_volume, findings, poured, sample, verdict, verified
from tests.support.examples import example


def with_tares(record, *, mean, s, **more):
    """Three tares, whose standard deviation is exactly `s`."""
    record["tare"] |= {"readings": [str(Decimal(mean) + i * Decimal(s)) for i in (-1, 0, 1)]}
    record["tare"] |= more
    return record


@pytest.mark.parametrize(
    ("rules", "limit", "density", "greatest_s"),
    [
        (EU, "0.1", None, "1.5"),
        (EU, "0.2", None, "3"),
        (GB, "0.25", None, "3.75"),
        (EU, "0.1", "0.8", "1.2"),
        (DE, "0.1", None, "3.75"),
        (DE, "0.1", "1.2", "4.5"),
    ],
)
def test_an_average_tare_is_allowed_up_to_its_limit_included(rules, limit, density, greatest_s):
    def found(s):
        record = by_volume([500], density=density) if density else by_mass([500])
        return findings(with_tares(record | {"rules": rules}, mean=100, s=s, limit=limit))

    assert "tare-too-variable" not in found(greatest_s)
    assert found(Decimal(greatest_s) + Decimal("0.00001"))["tare-too-variable"] == "error"


@pytest.mark.parametrize(
    ("rules", "mean", "allowed"), [(DE, "40", True), (DE, "40.00001", False), (EU, "40", False)]
)
def test_germany_allows_any_scatter_in_a_tare_of_a_tenth_of_the_quantity(rules, mean, allowed):
    record = with_tares(by_volume([400], density="0.8", rules=rules), mean=mean, s=5)

    assert ("tare-too-variable" not in findings(record)) == allowed


@pytest.mark.parametrize(
    ("rules", "end_of_line", "advised"), [(EU, False, 10), (DE, True, 10), (DE, False, 5)]
)
def test_few_tares_give_a_warning(rules, end_of_line, advised):
    record = by_mass(sample(50), rules=rules, end_of_line=end_of_line)
    record["tare"]["readings"] = ["27.3"] * advised
    assert "few-tares" not in findings(record)

    record["tare"]["readings"].pop()
    assert (findings(record)["few-tares"], verdict(record)) == ("warning", "accepted")


@pytest.mark.parametrize(
    ("temperature", "expected"),
    [("19.49", "invalid"), ("19.5", "accepted"), ("20.5", "accepted"), ("20.51", "invalid")],
)
def test_the_temperature_may_lie_on_its_edges(temperature, expected):
    weighed = by_volume(sample(30))
    weighed["density"]["temperature"] = temperature

    assert verdict(weighed) == verdict(poured(sample(20), temperature=temperature)) == expected


def test_an_invalid_measurement_accuses_nobody():
    found = findings(poured([400] * 20, temperature="25"))

    assert found["temperature-out-of-range"] == "error"
    assert "breach" not in found.values()


def test_a_reading_below_min_is_kept_with_a_warning():
    record = by_mass(sample(30))
    record["balances"]["A"]["min"] = "27.3"
    assert "below-min" not in findings(record)

    record["balances"]["A"]["min"] = "27.31"
    assert (findings(record)["below-min"], verdict(record)) == ("warning", "accepted")


def test_a_stated_density_replaces_the_runs_and_says_so():
    record = by_volume([500])
    record["density"]["value"] = "1.25"

    assert fillcheck.evaluate(record)["test"]["mean"] == 400
    assert findings(record)["density-stated"] == "warning"


def checked(*checks, **more):
    """At 500 g this balance has an mpe in service of 0.1 g."""
    usual = {"balance": "A", "moment": "before", "mass": "500", "u": "0.001", "reading": "500"}
    return by_mass(sample(30)) | {
        "balances": {"A": verified("II", (5100, "0.1", "0.01"))},
        "checks": [usual | check for check in checks],
        **more,
    }


@pytest.mark.parametrize(
    ("reading", "expected"),
    [("499.89", "invalid"), ("499.9", "accepted"), ("500.1", "accepted"), ("500.11", "invalid")],
)
def test_a_balance_check_passes_within_the_mpe_in_service(reading, expected):
    assert verdict(checked({"reading": reading})) == expected


def test_a_calibrated_balance_is_checked_against_its_certificate():
    balances = example("guide-calibrated")["balances"]  # U = 0.0242 g at 500 g

    assert verdict(checked({"reading": "500.02"}, balances=balances)) == "accepted"
    assert findings(checked({"reading": "500.03"}, balances=balances))["check-failed"] == "error"


def test_weights_are_suitable_up_to_a_third_of_the_tolerance():
    at_3_kg = {"mass": "3000", "reading": "3000"}  # the tolerance is 0.3 g

    assert "weights-unsuitable" not in findings(checked(at_3_kg | {"u": "0.05"}))
    assert "weights-unsuitable" in findings(checked(at_3_kg | {"u": "0.0501"}))


@pytest.mark.parametrize(
    ("checks", "pending"),
    [
        ([], {"check-before-needed", "check-after-needed"}),
        ([{}], {"check-after-needed"}),
        ([{}, {"moment": "after", "u": "1"}], {"check-after-needed"}),
        ([{}, {"moment": "after"}], set()),
    ],
)
def test_required_checks_hold_the_verdict_back(checks, pending):
    record = checked(*checks, checks_required=True)

    assert {code for code, level in findings(record).items() if level == "pending"} == pending
    assert verdict(record) == ("incomplete" if pending else "accepted")


@pytest.mark.parametrize(
    ("part", "change", "code"),
    [
        ("tare", {"readings": []}, "tares-needed"),
        ("tare", {"readings": ["27.3"]}, "tares-needed"),
        ("tare", {"method": "individual", "readings": ["27.3"] * 29}, "own-tares-needed"),
        ("tare", {"method": "individual", "readings": ["27.3"] * 31}, "gross-needed"),
        ("density", {"readings": []}, "density-needed"),
        ("density", {"readings": ["1"]}, "density-needed"),
        ("density", {"temperature": None}, "temperature-needed"),
        ("gross", {"readings": []}, "packs-needed"),
    ],
)
def test_only_a_record_in_progress_may_lack_readings(part, change, code):
    record = by_volume(sample(30))
    record[part] |= change

    with pytest.raises(fillcheck.BadInput, match=f"^{part}"):
        verdict(record)
    record["in_progress"] = True
    assert (verdict(record), findings(record)[code]) == ("incomplete", "pending")
