"""What only a department's file uses so far. The answers were worked out in exact fractions."""

from decimal import Decimal

import pytest

import fillcheck
from metrology.law.rule_files import read_rule_set
from tests.metrology.records import by_mass, verdict
from tests.support.examples import EXAMPLES
from tests.support.rule_files import rule_file

OF_ALL = read_rule_set(rule_file())
R87 = read_rule_set((EXAMPLES / "oiml-r87-2004.toml").read_bytes())


def under(rules, nets, **more):
    return by_mass(nets, **more) | {"edition": 2, "rules": rules.as_json()}


def judged(record):
    result = fillcheck.evaluate(record)
    [mean] = (each for each in result["criteria"] if each["code"] == "mean")
    return result["verdict"], round(float(mean["found"]), 3), round(float(mean["limit"]), 3)


def test_a_low_second_sample_fails_the_mean_of_all_samples():
    nets = [501] * 28 + [484] * 2 + [495] * 30
    assert judged(under(OF_ALL, nets, size=400)) == ("rejected", 497.433, 498.66)
    assert verdict(by_mass(nets, size=400)) == "accepted"


def test_a_low_first_mean_rejects_nothing_while_the_defectives_are_undecided():
    first = [498] * 28 + [484] * 2
    waiting = fillcheck.evaluate(under(OF_ALL, first, size=400))
    codes = {finding["code"] for finding in waiting["findings"]}

    assert waiting["verdict"] == "incomplete"
    assert codes & {"second-sample-needed", "mean-too-low"} == {"second-sample-needed"}
    assert judged(under(OF_ALL, first + [503] * 30, size=400)) == ("accepted", 500.033, 498.661)
    assert verdict(by_mass(first + [503] * 30, size=400)) == "rejected"


def test_the_mean_of_a_large_batch_takes_all_eighty_packs():
    nets = ["494.6", "502.6"] * 40
    assert judged(under(OF_ALL, nets, size=5000)) == ("rejected", 498.6, 498.813)
    assert verdict(by_mass(nets, size=5000, marks=range(1, 51))) == "accepted"


@pytest.mark.parametrize(("lowest", "expected"), [("470", "accepted"), ("469.99", "rejected")])
def test_one_pack_beyond_twice_the_tne_rejects_the_batch_where_the_file_says_so(lowest, expected):
    assert verdict(under(R87, [505] * 49 + [lowest], size=400)) == expected
    assert verdict(under(OF_ALL, [505] * 29 + [lowest], size=400)) == "accepted"


@pytest.mark.parametrize(
    ("nominal", "tne"),
    [(2, "0.2"), (125, "5.7"), (1000, "15"), (1001, "16"), (1250, "19"), (25_050, "251")],
)
def test_a_row_may_round_in_its_own_way(nominal, tne):
    assert R87.limits(Decimal(nominal)).tne == Decimal(tne)
