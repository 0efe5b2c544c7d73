import math
import random
import statistics

import pytest
from scipy import stats

import fillcheck
from tests.metrology.records import by_mass, findings, sample, verdict


def screening(nets):
    return by_mass(nets, test="screening")


def test_random_shelves_get_the_advice_of_the_three_rules():
    chance, seen = random.Random(6), set()
    for _ in range(200):
        centre, s, n = chance.uniform(488, 508), chance.choice([1, 8, 16]), chance.randint(1, 25)
        nets = [round(chance.gauss(centre, s)) for _ in range(n)]
        allowance = stats.t.ppf(0.995, n - 1) * statistics.stdev(nets) if n > 1 else math.inf
        reasons = (
            min(nets) < 470,
            statistics.mean(nets) < 500 - allowance / math.sqrt(n),
            stats.binom.sf(sum(net < 485 for net in nets) - 1, n, 0.025) < 0.05,
        )

        assert verdict(screening(nets)) == ("follow-up" if any(reasons) else "no-concern")
        seen.add(reasons)
    assert {(False, False, False), (False, True, False), (False, False, True)} <= seen


# One defective has a chance of 4.9 % among 2 packs and 7.3 % among 3; two, 4.7 % among 14 and
# 5.3 % among 15.
@pytest.mark.parametrize(("n", "defectives"), [(2, 1), (14, 2)])
def test_defectives_are_a_concern_below_a_chance_of_five_per_cent(n, defectives):
    assert verdict(screening(sample(n, defectives))) == "follow-up"
    assert verdict(screening(sample(n + 1, defectives))) == "no-concern"


def test_one_pack_below_the_double_limit_is_enough():
    assert verdict(screening([470, *sample(20)])) == "no-concern"
    assert verdict(screening(["469.99", *sample(20)])) == "follow-up"


def test_a_screening_accuses_nobody_and_has_no_legal_limit():
    record = screening([460, 461, 462])

    assert "breach" not in findings(record).values()
    assert "mean_limit" not in fillcheck.evaluate(record)["test"]
