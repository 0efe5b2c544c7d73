import math
import random
import statistics
from decimal import Decimal

import pytest
from pytest import approx

import fillcheck
from metrology.uncertainty.budget import coverage_factor
from tests.metrology import oracle
from tests.metrology.records import by_mass, by_volume, calibrated, findings, poured, verified
from tests.support.examples import example

BALANCES = {
    "I": verified("I", (5000, "0.001", "0.0001")),
    "II": verified("II", (5100, "0.1", "0.01")),
    "II-multi": verified("II", (600, "0.01", "0.01"), (5000, "0.1", "0.05")),
    "III": verified("III", (5000, "0.5", "0.5")),
    "III-multi": verified("III", (200, "0.1", "0.1"), (2000, 1, 1), (5000, 2, 2)),
    "IIII": verified("IIII", (5000, 5, 5)),
    "calibrated": calibrated((5100, "0.01", "0.0047", "0.000039")),
    "calibrated-multi": calibrated(
        (500, "0.001", "0.002", "0.00001"), (5000, "0.01", "0.08", "-0.000002"), k="2.28"
    ),
}


def shown(balance, load):
    step = Decimal(next(i["d"] for i in balance["intervals"] if load <= float(i["max"])))
    return str(round(Decimal(load) / step) * step)


def random_record(chance, balance, tare_method, liquid):
    """Loads gather at the edges of bands and intervals, so that readings straddle them."""
    others = list(BALANCES.values())
    balances = {"gross": balance, "tare": chance.choice([balance, *others])}
    balances["density"] = chance.choice([balance, *others])

    def part(name, load, s, n):
        loads = [shown(balances[name], abs(chance.gauss(load, s))) for _ in range(n)]
        return {"balance": name, "readings": loads}

    packs = chance.randint(1, 12)
    tares = packs if tare_method == "individual" else chance.randint(2, 12)
    gross = chance.choice([200, 250, 500, 600, 1000, 2000, 4000])
    tare = part("tare", chance.choice([12, 50, 100]), chance.choice([0, 0.05, 1]), tares)
    record = (by_volume if liquid else by_mass)([], test="screening") | {
        "balances": balances,
        "gross": part("gross", gross, chance.choice([0, 3]), packs),
        "tare": tare | {"method": tare_method},
    }
    if liquid:
        rho, runs = chance.uniform(0.7, 1.5), chance.randint(2, 5)
        record["density"] |= {"buoyancy": chance.random() < 0.5, "k": chance.choice(["2", "2.1"])}
        if liquid == "meter":
            record["density"]["readings"] = [f"{chance.gauss(rho, 3e-4):.5f}" for _ in range(runs)]
        else:
            record["density"] |= part("density", 100 * rho, 0.05, runs)
            record["density"] |= {"method": liquid, "volume": "100.027", "U": "0.031"}
    return record


def assert_agrees_with_gtc(record):
    result, steps = fillcheck.evaluate(record), oracle.uncertain_steps(record)
    budget, quantity = result["budget"], steps["c"]

    for name, step in steps.items():
        assert budget[f"u_{name}"] == approx(step.u, rel=1e-9), name
    # GTC calls anything above 100 000 infinite.
    assert min(budget["dof"] or math.inf, 1e5) == approx(min(quantity.df, 1e5), rel=1e-8)
    assert budget["k"] == oracle.coverage_factor(quantity.df)
    assert budget["U"] == approx(budget["k"] * quantity.u, rel=1e-9)
    assert budget["fit"] == (budget["U"] <= 3)
    for line in budget["lines"]:
        assert line["share"] == approx((line["sensitivity"] * line["u"] / quantity.u) ** 2)
    assert sum(line["share"] for line in budget["lines"]) == approx(1)
    packs = oracle.contents(record)
    assert result["test"]["mean"] == float(statistics.mean(packs))
    assert result["test"]["defectives"] == sum(pack < 485 for pack in packs)


@pytest.mark.parametrize("liquid", [None, "pycnometer", "sphere", "meter"])
@pytest.mark.parametrize("tare", ["average", "individual"])
@pytest.mark.parametrize("balance", BALANCES)
def test_random_budgets_agree_with_gtc(balance, tare, liquid):
    chance = random.Random(f"{balance} {tare} {liquid}")
    for _ in range(12):
        assert_agrees_with_gtc(random_record(chance, BALANCES[balance], tare, liquid))


def test_volumes_read_directly_agree_with_gtc():
    chance = random.Random(20)
    for _ in range(40):
        bounds = ("division", "U", "temperature_bound", "residue")
        glassware = {name: f"{chance.uniform(0.01, 4):.2f}" for name in bounds}
        assert_agrees_with_gtc(poured([chance.randint(470, 530) for _ in range(20)], **glassware))


@pytest.mark.parametrize(
    ("name", "printed", "k", "reported"),
    [
        ("guide-verified", (0.278047, 0.115542, 0.301098, 0.000602, 0.667921), 2, "1.34"),
        ("guide-calibrated", (0.271979, 0.023522, 0.272994, 0.000170, 0.317812), 2.15, "0.69"),
    ],
)
def test_the_guides_examples_come_out_as_printed(name, printed, k, reported):
    budget = fillcheck.evaluate(example(name))["budget"]

    steps = ("u_tare", "u_gross", "u_net", "u_density", "u_c")
    assert tuple(round(budget[step], 6) for step in steps) == printed
    assert (budget["k"], budget["U_reported"]) == (k, reported)


def test_the_sensitivities_are_those_of_the_guide():
    lines = fillcheck.evaluate(example("guide-verified"))["budget"]["lines"]
    slope = {line["key"]: line["sensitivity"] for line in lines}

    assert slope["gross.mpes"] == -slope["tare.mpes"] == approx(1 / 1.015)
    assert slope["density.scatter"] == approx(-1024.96 / 1.015**2)
    assert round(slope["content.mpes"] / slope["density.scatter"], 6) == 0.009996
    assert round(slope["vessel.certificate"] / slope["density.scatter"], 5) == -0.01014


@pytest.mark.parametrize(
    ("balance", "tare", "equations"),
    [
        ("II", "individual", ["5", "7", "12", "11"]),
        ("I", "average", ["6", "7", "12", "11"]),
        ("IIII", "individual", ["5.1", "7.1", "12", "11"]),
        ("III", "average", ["6.1", "7.1", "12", "11"]),
        ("calibrated", "individual", ["17", "19", "22", "21"]),
        ("calibrated", "average", ["18", "19", "22", "21"]),
    ],
)
def test_each_line_names_its_equation(balance, tare, equations):
    record = by_volume([500, 500], tare=Decimal(20), test="screening")
    record["balances"]["A"] = BALANCES[balance]
    record["tare"] |= {"method": tare, "readings": ["20", "20"]}
    record["density"] |= {"method": "sphere", "balance": "A", "volume": "100"}
    record["density"]["readings"] = ["100", "100"]

    lines = fillcheck.evaluate(record)["budget"]["lines"]

    inputs = ["tare", "gross", "content", "vessel", "density"]
    assert {(line["key"].split(".")[0], line["equation"]) for line in lines} == set(
        zip(inputs, [*equations, equations[-1]], strict=True)
    )


# GUM, table G.2, for 95.45 %; from 50 up the guide's footnote g applies.
@pytest.mark.parametrize(
    ("dof", "k"),
    [(1, "13.97"), (2, "4.53"), (9, "2.32"), (18, "2.15"), (49.99, "2.05"), (50, "2")],
)
def test_the_coverage_factor_is_students_t_below_fifty_degrees_of_freedom(dof, k):
    assert coverage_factor(dof) == Decimal(k)


@pytest.mark.parametrize(("U", "verdict"), [("3", "accepted"), ("3.0000001", "invalid")])
def test_an_uncertainty_of_exactly_a_fifth_of_the_tne_is_fit(U, verdict):
    record = by_mass([500] * 30)
    # 0.8² + 0.6² = 1
    for part, share in (("gross", "0.8"), ("tare", "0.6")):
        record["balances"][part] = calibrated((1000, "0.1", Decimal(share) * Decimal(U), 0))
        record[part]["balance"] = part

    assert fillcheck.evaluate(record)["verdict"] == verdict
    assert ("uncertainty-too-large" in findings(record)) == (verdict == "invalid")


def test_a_summary_gives_a_budget_and_no_verdict():
    result = fillcheck.evaluate(example("guide-verified"))

    assert (result["test"], result["verdict"]) == (None, "incomplete")
