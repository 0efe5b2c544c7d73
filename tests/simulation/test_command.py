import pytest

from tests.metrology.edition_2.oracle import water
from tests.simulation import lawful_batches
from tests.simulation.__main__ import main
from tests.simulation.physics import water_density


def test_a_tiny_run_prints_every_table(capsys):
    assert main(["--batches", "2"]) == 0

    printed = capsys.readouterr().out
    assert printed.count("### ") == 6
    assert all(f"| {lawful_batches.name_of(row)} |" in printed for row in lawful_batches.PLANS)


def test_a_plan_that_rejects_too_often_fails_the_run(capsys, monkeypatch):
    monkeypatch.setattr(lawful_batches, "USUAL", lawful_batches.Batch(-10, 5))
    monkeypatch.setattr(lawful_batches, "PLANS", lawful_batches.PLANS[:1])

    assert main(["--batches", "2", "--only", "plans"]) == 1
    assert "- Missed: EU 30, 1/3 + 30, 4/5, solids" in capsys.readouterr().out


@pytest.mark.parametrize("t", [4, 10, 20, 30])
def test_the_simulated_water_agrees_with_tanaka(t):
    assert water_density(t) == pytest.approx(0.99997495 * water(t), abs=1e-5)
