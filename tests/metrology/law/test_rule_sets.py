import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from scipy import stats

from fillcheck import BadInput
from metrology.law.library import rule_set
from metrology.law.sampling import draw_packs
from tests.metrology.law.statutes import DE, EU, GB, OPENED, ROWS, WHOLE
from tests.metrology.records import by_mass, findings, sample, verdict

# The table is continuous, so each edge has a value on it, just above it, and well to both sides.
TNE = {
    **{"5": "0.5", "5.6": "0.6", "48": "4.4", "50": "4.5", "50.001": "4.5", "52": "4.5"},
    **{"97": "4.5", "100": "4.5", "100.001": "4.6", "125": "5.7", "197": "8.9", "200": "9"},
    **{"200.001": "9", "203": "9", "296": "9", "300": "9", "300.001": "9.1", "496": "14.9"},
    **{"500": "15", "500.001": "15", "504": "15", "993": "15", "1000": "15", "1000.001": "15.1"},
    **{"1250": "18.8", "9993": "149.9", "10000": "150"},
}
TNE_GB = {
    **{"10000.001": "150", "14990": "150", "15000": "150", "15000.001": "150.1"},
    **{"24990": "249.9", "25000": "250"},
}
# FPackV, § 9 (4)
TWICE_DE = {
    **{"5": "0.9", "49": "8.9", "50": "9", "50.001": "9", "98": "9", "100": "9"},
    **{"100.001": "9.1", "125": "11.3", "198": "17.9", "200": "18", "200.001": "18"},
    **{"298": "18", "300": "18", "300.001": "18.1", "498": "29.9", "500": "30", "500.001": "30"},
    **{"996": "30", "1000": "30", "1000.001": "30.1", "10000": "300"},
}


@pytest.mark.parametrize("rules", [EU, GB, DE])
def test_the_tne_is_right_on_both_sides_of_every_edge(rules):
    for nominal, tne in (TNE | TNE_GB if rules == GB else TNE).items():
        limits = rule_set(rules).limits(Decimal(nominal))
        assert limits.tne == Decimal(tne), nominal
        assert rules == DE or limits.twice_tne == 2 * Decimal(tne)


def test_germany_rounds_the_double_limit_on_its_own():
    for nominal, twice in TWICE_DE.items():
        assert rule_set(DE).limits(Decimal(nominal)).twice_tne == Decimal(twice), nominal


@pytest.mark.parametrize(("rules", "top"), [(EU, 10_000), (GB, 25_000), (DE, 10_000)])
def test_a_nominal_quantity_outside_the_table_is_refused(rules, top):
    for nominal in ("4.999", f"{top}.001"):
        with pytest.raises(BadInput, match=r"product\.nominal: These rules cover"):
            verdict(by_mass([500], nominal=nominal, rules=rules))


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_each_row_holds_from_its_smallest_batch_to_its_largest(row):
    for size in row.sizes:
        plan = rule_set(row.rules).plan(
            size=size, test=row.test, single=bool(row.plan), e_mark=row.e_mark, end_of_line=True
        )
        stages = [s and (s.n, s.accept, s.reject) for s in (plan.first, plan.second)]
        assert stages == [row.first, row.second]
        assert (plan.mean_size, plan.factor) == (row.mean_n, row.factor)


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_each_printed_factor_is_students_t_over_root_n(row):
    exact = stats.t.ppf(0.995, row.mean_n - 1) / math.sqrt(row.mean_n)
    assert float(row.factor) == pytest.approx(exact, abs=0.0011)


@pytest.mark.parametrize(
    ("rules", "share", "size", "accept"),
    [
        *((EU, "0.025", size, n) for size, n in ((1, 0), (39, 0), (40, 1), (79, 1), (80, 2))),
        (EU, "0.025", 99, 2),
        (EU, "0.05", 40, 2),
        (EU, "0", 99, 0),
        *((GB, "0", size, n) for size, n in ((19, 0), (20, 1), (99, 4))),
        *((DE, "0.1", size, n) for size, n in ((10, 0), (49, 0), (50, 1), (99, 1))),
    ],
)
def test_a_small_batch_is_weighed_whole_and_national_law_wins(rules, share, size, accept):
    def record(n, defectives):
        return by_mass(sample(n, defectives), rules=rules, size=size, small_batch_share=share)

    assert verdict(record(size, accept)) == "accepted"
    assert verdict(record(size, accept + 1)) == "rejected"
    assert size == 1 or verdict(record(size - 1, 0)) == "incomplete"
    assert ("department-rule" in findings(record(size, 0))) == (rules == EU)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rules": EU, "size": 99, "test": OPENED}, "no destructive test"),
        ({"rules": GB, "size": 99, "test": OPENED}, "no destructive test"),
        ({"rules": DE, "size": 9, "test": OPENED}, "Choose a screening"),
        ({"rules": DE, "size": 9, "test": WHOLE}, "Choose a screening"),
        ({"rules": EU, "plan": "single"}, "no single sampling plan"),
        *(({"rules": rules, "size": 10_001}, "end of the packing line") for rules in (EU, GB, DE)),
    ],
)
def test_a_batch_that_the_law_has_no_plan_for_is_refused(options, cause):
    with pytest.raises(BadInput, match=f"batch: .*{cause}"):
        verdict(by_mass([500], **options))


def test_ten_thousand_packs_are_one_batch_anywhere():
    assert rule_set(EU).plan(size=10_000, test=WHOLE).first.n == 80


def test_the_draw_repeats_no_pack_and_favours_none():
    plan, chance = rule_set(GB).plan(size=100, test=WHOLE, single=True), random.Random(4)
    draws = [draw_packs(plan, 100, chance) for _ in range(400)]

    for field, size, share in (("first", 100, Fraction(1, 2)), ("mean_sample", 50, Fraction(3, 5))):
        assert all(len(set(getattr(draw, field))) == size * share for draw in draws)
        for number in range(1, size + 1):
            hits = sum(number in getattr(draw, field) for draw in draws)
            assert abs(hits - 400 * share) < 45  # 4.5 standard deviations
    double = draw_packs(rule_set(EU).plan(size=100, test=WHOLE), 100, chance)
    assert len({*double.first, *double.second}) == 60
