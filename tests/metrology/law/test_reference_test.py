import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fillcheck
from metrology.evaluation import evaluate
from metrology.law.library import rule_set
from metrology.record.parsing import parse_record
from tests.metrology import oracle
from tests.metrology.law.statutes import DE, EU, GB, ROWS
from tests.metrology.records import by_mass, by_volume, findings, poured, sample, verdict

HAIR = Decimal("0.00001")


def counts(record):
    test = fillcheck.evaluate(record)["test"]
    return test["defectives"], test["below_twice_tne"]


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_random_samples_are_judged_as_exact_fractions_judge_them(row):
    chance, seen = random.Random(str(row)), Counter()
    n, _, reject = row.first
    for _ in range(40):
        weighed = chance.choice([n - 1, n, n, n + 3, 2 * n - 1, 2 * n, 2 * n + 2])
        centre, rate = chance.choice([496, 499, 503]), chance.uniform(0, 1.3 * reject / n)
        nets = [
            chance.choice(["484.99", "470", "469.99"])
            if chance.random() < rate
            else f"{max(485, chance.gauss(centre, 6)):.2f}"
            for _ in range(weighed)
        ]
        record = by_mass(nets, **row.options(chance.choice(row.sizes)))

        result, packs = fillcheck.evaluate(record), oracle.contents(record)

        test = result["test"]
        found = (result["verdict"], test["defectives"], test["more_needed"])
        assert found == oracle.reference_test(packs, row, 500, 15)
        assert test["below_twice_tne"] == sum(pack < 470 for pack in packs)
        seen[result["verdict"]] += 1
    assert set(seen) == {"accepted", "rejected", "incomplete"}


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_each_acceptance_and_rejection_number_is_sharp(row):
    def judged(nets):
        return verdict(by_mass(nets, **row.options(row.sizes[0])))

    n, accept, reject = row.first
    assert (judged(sample(n, accept)), judged(sample(n, reject))) == ("accepted", "rejected")
    for first in range(accept + 1, reject):
        more, accept_both, reject_both = row.second
        assert judged(sample(n, first)) == "incomplete"
        assert judged(sample(n, first) + sample(more, accept_both - first)) == "accepted"
        assert judged(sample(n, first) + sample(more, reject_both - first)) == "rejected"


@given(
    nominal=st.decimals(5, 10_000, places=1),
    tare=st.decimals(0, 900, places=2),
    density=st.none() | st.decimals("0.6", "1.9", places=3),
    rules=st.sampled_from([EU, GB, DE]),
    own_tares=st.booleans(),
)
def test_a_pack_exactly_on_a_limit_is_not_below_it(nominal, tare, density, rules, own_tares):
    limits = rule_set(rules).limits(nominal)
    edges = [(nominal - error) * (density or 1) for error in (limits.tne, limits.twice_tne)]
    options = {"nominal": nominal, "tare": tare, "rules": rules}

    def record(nets):
        made = by_volume(nets, density=density, **options) if density else by_mass(nets, **options)
        if own_tares:
            made["tare"] |= {"method": "individual", "readings": [tare, tare]}
        return made

    assert counts(record(edges)) == (1, 0)
    assert counts(record([edge - HAIR for edge in edges])) == (2, 1)


def test_a_volume_read_exactly_on_a_limit_is_not_below_it():
    assert counts(poured([485, 470])) == (1, 0)
    assert counts(poured(["484.9", "469.9"])) == (2, 1)


def test_a_pack_on_the_limit_is_safe_where_the_mean_tare_has_no_end_of_decimals():
    # 485 ml of ρ = 1/3 + 2/3·1.001 weigh 485.3233… g, and the tare is 27.30666… g.
    record = by_volume([0])
    record["density"]["readings"] = ["1", "1.001", "1.001"]
    record["tare"]["readings"] = ["27.30", "27.31", "27.31"]
    record["gross"]["readings"] = ["512.63", "512.62999"]

    assert oracle.contents(record)[0] == 485
    assert counts(record) == (1, 0)


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_a_mean_exactly_on_its_limit_passes(row):
    # Deviations that add up to 0, and whose squares add up to n − 1, so that s is exactly 1.
    odd = ["1", "-1"] * (row.mean_n // 2) + ["0"]
    even = ["1.5", "-0.5", "-0.5", "-0.5"] + ["1", "-1"] * (row.mean_n // 2 - 2)
    marked = [500 - Decimal(row.factor) + Decimal(x) for x in (odd if row.mean_n % 2 else even)]
    unmarked, options = [600] * (row.first[0] - row.mean_n), row.options(row.sizes[0])

    on_the_limit = fillcheck.evaluate(by_mass(unmarked + marked, **options))
    marked = [net - HAIR for net in marked]

    assert (on_the_limit["verdict"], on_the_limit["test"]["s"]) == ("accepted", 1)
    assert findings(by_mass(unmarked + marked, **options))["mean-too-low"] == "breach"


def test_the_mean_of_a_small_batch_must_reach_the_nominal_quantity():
    assert verdict(by_mass(["499.9", "500.2", "499.9"], size=3)) == "accepted"
    assert verdict(by_mass(["499.9", "500.19999", "499.9"], size=3)) == "rejected"


def test_a_second_sample_never_enters_the_mean():
    result = fillcheck.evaluate(by_mass(sample(30, 2) + [485] * 30))

    assert result["verdict"] == "accepted"
    assert result["test"]["mean"] == float(Fraction(2 * 484 + 28 * 520, 30))


def test_a_failed_mean_asks_for_no_second_sample():
    result = fillcheck.evaluate(by_mass([484] * 2 + [490] * 28))

    assert (result["verdict"], result["test"]["more_needed"]) == ("rejected", 0)


def test_a_sample_is_judged_only_when_complete():
    record = by_mass([460, *sample(28, 2)])

    assert verdict(record) == "incomplete"
    assert findings(record)["rejection-number-reached"] == "warning"
    assert "breach" not in findings(record).values()
    assert findings(by_mass(sample(30, 2)))["second-sample-needed"] == "pending"


def test_extra_readings_count_only_for_the_budget_and_the_double_limit():
    record = by_mass([*sample(30), 484, 484, 484, 400])

    assert (verdict(record), counts(record)) == ("accepted", (0, 1))
    assert {"extra-readings", "below-twice-tne"} <= set(findings(record))


@pytest.mark.parametrize(
    ("rules", "e_mark", "severity"),
    [(EU, True, "breach"), (EU, False, "warning"), (GB, False, "breach"), (DE, False, "breach")],
)
def test_a_pack_below_twice_the_tne_is_a_finding_of_its_own(rules, e_mark, severity):
    record = by_mass([469, *sample(49)], rules=rules, e_mark=e_mark)

    assert (verdict(record), counts(record)) == ("accepted", (1, 1))
    assert findings(record)["below-twice-tne"] == severity


@pytest.mark.parametrize("marks", [None, range(1, 50), [1, *range(1, 50)], range(32, 82)])
def test_missing_or_impossible_marks_are_refused(marks):
    with pytest.raises(fillcheck.BadInput, match=r"gross\.mean_sample: The mean takes 50"):
        verdict(by_mass(sample(80), size=4000, marks=marks))


def test_no_marks_may_be_written_as_an_empty_list():
    record = by_mass(sample(30))
    record["gross"]["mean_sample"] = []

    assert verdict(record) == "accepted"


def test_a_defective_pack_is_never_shown_as_on_the_limit():
    evaluation = evaluate(parse_record(by_mass(["484.99999", "469.99999", 485])))

    shown = [(pack.state, evaluation.shown(pack)) for pack in evaluation.packs]

    assert shown == [
        ("defective", Decimal("484.99999")),
        ("below-twice", Decimal("469.99999")),
        ("ok", 485),
    ]


@pytest.mark.parametrize(
    ("nets", "mean_named", "packs_named"),
    [([499] * 30, True, False), (sample(30, 3), False, True), ([484] * 30, True, True)],
)
def test_the_sentence_of_a_rejection_names_the_checks_that_failed(nets, mean_named, packs_named):
    sentence = str(evaluate(parse_record(by_mass(nets))).sentence)

    assert ("on average" in sentence, "too many" in sentence) == (mean_named, packs_named)
