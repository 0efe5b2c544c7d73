import random
from decimal import Decimal
from fractions import Fraction

import pytest

import fillcheck
from tests.metrology import oracle
from tests.metrology.law.statutes import ROWS
from tests.metrology.records import by_mass, by_volume, findings, sample, verdict

U = Decimal("0.0142")  # 0.01 g·√2, rounded up


def test_packs_within_u_of_either_limit_are_marked():
    beyond = U + Decimal("0.00001")
    nets = [limit + offset for limit in (485, 470) for offset in (-beyond, -U, U, beyond)]

    assert fillcheck.evaluate(by_mass(nets))["near_limit"] == [2, 3, 6, 7]


def test_firmness_is_the_verdict_with_all_packs_moved_by_u():
    chance, row, seen = random.Random(9), ROWS[0], set()
    for _ in range(60):
        close = [f"{chance.uniform(484.97, 485.03):.3f}" for _ in range(chance.randint(0, 6))]
        nets = [*close, *sample(60)]
        moved = [
            oracle.reference_test([Fraction(net) + Fraction(by) for net in nets], row, 500, 15)[0]
            for by in (-U, 0, U)
        ]

        result = fillcheck.evaluate(by_mass(nets))

        firm = len(set(moved)) == 1
        assert result["verdict"] == moved[1]
        assert result["firmness"] == {"lowered": moved[0], "raised": moved[2], "firm": firm}
        assert ("verdict-firm" if firm else "verdict-close") in findings(by_mass(nets))
        seen.add((moved[1], firm))
    assert len(seen) >= 3


def test_a_mean_within_u_of_its_limit_is_close_and_still_decides():
    for net, expected in (("500.01", "accepted"), ("499.99", "rejected")):
        record = by_mass([net] * 30)
        assert (verdict(record), findings(record)["verdict-close"]) == (expected, "warning")


def test_there_is_no_firmness_without_a_verdict():
    assert fillcheck.evaluate(by_mass(sample(29)))["firmness"] is None


@pytest.mark.parametrize(("density", "per_litre"), [("0.9982", 1.05), ("0.9", 1.2)])
def test_buoyancy_adds_about_a_millilitre_to_a_litre(density, per_litre):
    record = by_volume([1000 * Decimal(density)], density=density, nominal=1000)

    assert fillcheck.evaluate(record)["buoyancy"]["difference"] == pytest.approx(per_litre, 0.02)


@pytest.mark.parametrize(
    ("applied", "used", "other"), [(False, "rejected", "accepted"), (True, "accepted", "rejected")]
)
def test_a_verdict_that_buoyancy_decides_gets_a_warning(applied, used, other):
    record = by_volume(["499.8"] * 30)
    record["density"]["buoyancy"] = applied

    result = fillcheck.evaluate(record)

    assert (result["verdict"], result["buoyancy"]["other_verdict"]) == (used, other)
    assert findings(record)["buoyancy-changes-verdict"] == "warning"


def test_a_second_sample_that_buoyancy_would_spare_gets_the_warning():
    assert "buoyancy-changes-verdict" in findings(by_volume(["484.8", "484.8", *sample(28)]))


@pytest.mark.parametrize("nets", [sample(30), sample(30, 2), ["499.8"] * 29])
def test_otherwise_buoyancy_is_only_mentioned(nets):
    found = findings(by_volume(nets))

    assert found["buoyancy"] == "info"
    assert "buoyancy-changes-verdict" not in found
