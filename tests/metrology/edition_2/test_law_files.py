"""Each law has a file in `tests/data/law`, with the edges of its tables and its worked cases."""

import tomllib
from decimal import Decimal
from fractions import Fraction

import pytest

import fillcheck
from metrology.law import library
from metrology.law.regime import Regime
from tests.metrology.edition_2.records import by_mass, with_own_tares
from tests.metrology.records import calibrated
from tests.support.examples import ROOT

FILES = {
    file.stem: tomllib.loads(file.read_text("utf-8"))
    for file in (ROOT / "tests/data/law").iterdir()
}
LAWS = {key: law for name, law in sorted(FILES.items()) for key in (name, *law.get("also", ()))}


def each(part):
    found = [(key, item) for key, law in LAWS.items() for item in law.get(part, ())]
    ids = [f"{key}-{item.get('name', item.get('sizes'))}" for key, item in found]
    return pytest.mark.parametrize(("key", "given"), found, ids=ids)


def record_of(key, case):
    """Packs are given as "29×503 1×469", in net contents. Any outlier counts as confirmed."""
    groups = (group.rpartition("×") for group in case["packs"].split())
    nets = [Decimal(net) for count, _, net in groups for _ in range(int(count or 1))]
    batch = {"test": case.get("test", "non-destructive"), "size": case.get("size")}
    batch |= {"sample": case.get("sample"), "why_opened": "Example"}
    make = (
        with_own_tares
        if batch["test"] == "destructive" or case.get("kind") == "drained"
        else by_mass
    )
    options = {"nominal": case.get("nominal", 500), "rules": key, "e_mark": False}
    record = make(nets, confirmed=list(range(1, len(nets) + 1)), **options, **batch)
    record["balances"]["A"] = calibrated((200_000, "0.00001", "0.001", 0))
    record["product"] |= {name: case[name] for name in ("kind", "unit", "category") if name in case}
    if "labels" in case:
        del record["product"]["nominal"]
        record["gross"]["labels"] = list(map(str, case["labels"]))
    if case.get("unit") == "pieces":
        del record["balances"], record["tare"], record["gross"]
        record["count"] = {"readings": list(map(int, nets))}
    return record


def test_every_rule_set_has_its_file():
    assert sorted(LAWS) == library.keys()[: len(LAWS)]
    assert len(LAWS) == len(list(library.TEXTS.iterdir()))


@pytest.mark.parametrize("key", LAWS)
def test_both_edges_of_every_tolerance(key):
    rules, law = library.rule_set(key), LAWS[key]

    found = {nominal: rules.limits(Decimal(nominal)).tne for nominal in law["tne"]}

    assert found == {nominal: Decimal(tne) for nominal, tne in law["tne"].items()}
    for nominal in law["outside"]:
        with pytest.raises(fillcheck.BadInput, match="cover nominal quantities"):
            rules.limits(Decimal(nominal))


@each("plans")
def test_both_edges_of_every_plan(key, given):
    kind, nominal = given.get("kind", "fixed"), Decimal(given.get("nominal", 500))
    regime = Regime.of(library.rule_set(key), kind, given.get("category"), nominal)
    for size in given["sizes"]:
        plan = regime.plan(
            size=size, test=given["test"], end_of_line=True, sample=given.get("sample")
        )

        first = list(vars(plan.first).values()) if plan.counts_defectives else [plan.first.n]
        assert first == given["first"]
        assert (plan.second and list(vars(plan.second).values())) == given.get("second")
        assert plan.mean_size == given.get("mean_n", plan.first.n)
        assert Decimal(plan.factor_of_both) == Decimal(given.get("both", 0))
        if "t" in given:
            assert round(Fraction(plan.t), 5) == Fraction(given["t"])
        else:
            assert plan.mean_factor == Decimal(given["factor"])


@each("cases")
def test_a_worked_case(key, given):
    try:
        result = fillcheck.evaluate(record_of(key, given))
    except fillcheck.BadInput as refusal:
        result = {"verdict": refusal.code, "findings": []}
    findings = {finding["code"]: finding["severity"] for finding in result["findings"]}

    assert result["verdict"] == given["verdict"]
    assert findings.items() >= given.get("findings", {}).items()
    assert findings.keys().isdisjoint(given.get("without", ()))
    for name, field in (("mean", "mean"), ("limit", "mean_limit"), ("short", "short")):
        if name in given:
            assert result["test"][field] == pytest.approx(given[name], abs=0.0005)
    if "tne" in given:
        assert result["tne"] == given["tne"]


def test_a_verdict_names_the_readings_that_it_rests_on():
    def readings(key, **case):
        return " ".join(fillcheck.evaluate(record_of(key, case))["readings_of_law"])

    assert "mean of both samples" in readings("at-fpvo", packs="30×503", size=400)
    assert "between two rows" in readings("es-1801", packs="30×103", size=400, nominal="100.5")
    assert readings("es-1801", packs="30×103", size=400, nominal="100") == ""


def test_a_test_that_is_lacking_names_those_that_there_are():
    result = fillcheck.evaluate(record_of("de-fpackv", {"packs": "6×503", "size": 6}))

    assert result["findings"][0]["message"].endswith("a test of single packs; a screening.")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"product": {"category": "caviar"}}, "unknown-category"),
        ({"product": {"nominal": "500"}}, "nominal-of-unequal"),
        ({"product": {"unit": "ml"}}, "weight-only"),
        ({"gross": {"labels": ["500"]}}, "labels-unpaired"),
        ({"gross": {"labels": ["500", "10001"]}}, "nominal-out-of-scope"),
        ({"edition": 1}, "field-of-later-edition"),
    ],
)
def test_a_record_of_unequal_packs_that_does_not_fit_is_refused(change, code):
    case = {"packs": "503 413", "kind": "unequal", "labels": [500, 412], "test": "single-packs"}
    record = record_of("de-fpackv", case)
    for name, part in change.items():
        record[name] = record[name] | part if isinstance(part, dict) else part

    with pytest.raises(fillcheck.BadInput) as refusal:
        fillcheck.evaluate(record)

    assert refusal.value.code == code


def test_a_screening_of_unequal_packs_takes_the_differences_from_the_labels():
    case = {"packs": "101 998 2003", "kind": "unequal", "labels": [100, 1000, 2000]}
    test = fillcheck.evaluate(record_of("eu-76-211", case | {"test": "screening"}))["test"]

    assert (test["mean"], test["s"]) == pytest.approx((2 / 3, (19 / 3) ** 0.5))
