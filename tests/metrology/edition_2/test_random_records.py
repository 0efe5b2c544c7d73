"""Seeded random records get the same figures and verdict from the product and from the oracle."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

import fillcheck
from tests.metrology.edition_2 import oracle
from tests.metrology.edition_2.records import DE, EU, GB, by_mass, by_volume, with_own_tares
from tests.metrology.records import TARE, calibrated, verified

COMPARED = {
    *("buoyancy-decides", "tares-needed", "opening-not-needed"),
    *("reason-for-opening-needed", "outlier-decides"),
}


def drawn(chance, mean, sigma, n, places=2):
    return [Decimal(f"{chance.gauss(float(mean), sigma):.{places}f}") for _ in range(n)]


def density_part(chance, method, liquid):
    if method == "stated":
        value = f"{chance.uniform(0.8, 1.3):.4f}"
        return {"method": method, "value": value, "U": "0.0006", "k": "2.1", "source": "Table"}
    rho = 0.9985 if liquid == "water" else chance.uniform(0.8, 1.3)
    t = chance.uniform(0, 40 if liquid == "other" else 30)
    correction = {"liquid": liquid, "bound": f"{chance.uniform(0, 1e-4):.6f}"}
    correction["U_temperature"] = chance.choice(["0.05", "0.2", "1"])
    if liquid == "other":
        correction["expansion"] = f"{chance.uniform(1e-4, 1.2e-3):.6f}"
    part = {"method": method, "k": "2", "temperature": f"{t:.1f}", "correction": correction}
    if method == "meter":
        return part | {"U": "0.0001", "readings": list(map(str, drawn(chance, rho, 1e-4, 3, 5)))}
    correction["vessel"] = chance.choice(["0.0000099", "0.000026", "0.000069"])
    masses = list(map(str, drawn(chance, 100 * rho, 0.02, 4)))
    return part | {"balance": "A", "volume": "100.027", "U": "0.03", "readings": masses}


@pytest.mark.parametrize(
    ("method", "liquid"),
    [(m, liquid) for m in ("pycnometer", "sphere", "meter") for liquid in ("water", "other")]
    + [("stated", None)],
)
def test_the_density_and_the_budget_agree_with_gtc(method, liquid):
    chance = Random(f"{method} {liquid}")
    for _ in range(25):
        tares = drawn(chance, TARE, 0.5, chance.randint(2, 12))
        record = by_mass(drawn(chance, 500, 5, 5), tares=tares, test="screening")
        record["product"]["unit"] = "ml"
        record["density"] = density_part(chance, method, liquid)
        record["density"] |= chance.choice([{}, {"buoyancy": True}, {"buoyancy": False}])
        record["balances"]["A"] = chance.choice(
            [calibrated((5100, "0.01", "0.0047", "0.000039")), verified("II", (5100, 0.1, 0.01))]
        )
        if chance.random() < 0.3:
            record["tare"] = {"method": "stated", "value": "27.3", "bound": "0.8", "source": "X"}

        result, quantity = fillcheck.evaluate(record), oracle.uncertain_quantity(record)

        budget = result["budget"]
        assert budget["density"] == pytest.approx(oracle.density(record["density"]), rel=1e-12)
        assert budget["u_density"] == pytest.approx(oracle.uncertain_density(record).u, rel=1e-7)
        assert budget["u_c"] == pytest.approx(quantity.u, rel=1e-7)
        assert 1 / (budget["dof"] or float("inf")) == pytest.approx(1 / quantity.df, abs=1e-6)
        assert result["test"]["mean"] == pytest.approx(float(sum(oracle.contents(record)) / 5))


def random_record(chance, test):
    rules, nominal = chance.choice([EU, GB, DE]), chance.choice([125, 500, 1000])
    if test == "single-packs" and rules == EU:
        rules = GB
    options = {"rules": rules, "nominal": nominal, "test": test, "e_mark": chance.random() < 0.5}
    options["size"] = chance.choice([200, 4000] + [12, 45] * (test == "non-destructive"))
    options |= chance.choice([{}, {"site": "filling"}, {"end_of_line": True}])
    if test == "destructive" and chance.random() < 0.8:
        options["why_opened"] = "The jars differ"
    if test in ("screening", "single-packs"):
        n = chance.choice([1, 2, 3, 5, 6, 7, 10, 28, 40])
    else:
        plan = oracle.Judge(by_mass([nominal], **options)).plan()
        n = plan.first[0] + (plan.second[0] if plan.second and chance.random() < 0.3 else 0)
        if plan.mean_n < plan.first[0]:
            options["marks"] = sorted(chance.sample(range(1, plan.first[0] + 1), plan.mean_n))
    tne = float(oracle.tolerance(Fraction(nominal)))
    sigma = tne * chance.choice([0.03, 0.1, 0.3, 0.6])
    nets = drawn(chance, nominal + sigma * chance.uniform(-0.8, 0.8), sigma, n)
    odd = chance.sample(range(n), min(n, chance.choice([0, 0, 1, 1, 2])))
    for index in odd:
        nets[index] += drawn(chance, 0, 2 * tne, 1)[0]
    options["confirmed"] = [index + 1 for index in odd if chance.random() < 0.5]
    if test == "destructive" and chance.random() < 0.8:
        return with_own_tares(nets, tares=drawn(chance, TARE, 3, n), **options)
    options["tares"] = drawn(chance, TARE, 0.02, chance.choice([4, 5, 9, 10, 10, 10]))
    if chance.random() < 0.4:
        return by_volume(nets, "0.9982", part={"buoyancy": chance.random() < 0.4}, **options)
    return by_mass(nets, **options)


@pytest.mark.parametrize(
    ("test", "outcomes"),
    [
        ("non-destructive", {"accepted", "rejected", "outlier-decides", "buoyancy-decides"}),
        ("destructive", {"accepted", "rejected", "opening-not-needed", "outlier-decides"}),
        ("single-packs", {"lawful", "unlawful", "tares-needed"}),
        ("screening", {"follow-up", "no-concern", "inconclusive"}),
    ],
)
def test_verdicts_and_findings_agree_with_exact_fractions(test, outcomes):
    chance, seen = Random(test), Counter()
    for _ in range(150):
        record = random_record(chance, test)
        result, judge = fillcheck.evaluate(record), oracle.Judge(record)

        found = {f["code"]: f["severity"] for f in result["findings"] if f["code"] in COMPARED}
        assert (result["verdict"], found) == (judge.verdict(), judge.findings()), record
        assert result["test"]["outliers"] == judge.outliers()
        assert result["test"]["short"] == judge.short
        seen.update([result["verdict"], *found])
    assert outcomes <= set(seen)
