import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import fillcheck
from metrology.evaluation import evaluate
from metrology.messages import Message
from metrology.record.parsing import parse_record
from metrology.uncertainty.budget import budget_of
from metrology.uncertainty.lines import Input, bound, certified, scatter
from metrology.uncertainty.model import Model
from metrology.uncertainty.monte_carlo import monte_carlo
from tests.metrology.records import by_mass
from tests.support.examples import example

SOURCE, GROSS = Message("Gross"), Input("gross", "gross", "g")
RECTANGLE = bound(GROSS, "mpes", SOURCE, 0.2, "")
SHAPES = {
    "rectangular": ([RECTANGLE], stats.uniform(-0.2, 0.4)),
    "two rectangles": ([RECTANGLE, RECTANGLE], stats.triang(0.5, -0.4, 0.8)),
    "normal": ([certified(GROSS, SOURCE, Decimal("0.6"), Decimal(2), "")], stats.norm(0, 0.3)),
    **{
        f"t of {n} readings": (
            [scatter(GROSS, SOURCE, Fraction(4), n, "")],
            stats.t(n - 1, scale=2 / math.sqrt(n)),
        )
        for n in (2, 3, 10, 2000)
    },
}


def with_budget(model):
    return model, budget_of(model, limit=Decimal(3))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_draws_follow_scipys_distribution(shape):
    lines, distribution = SHAPES[shape]
    drawn = []

    def quantity(x):
        if isinstance(x["gross"], np.ndarray):
            drawn.append(x["gross"] - 1000)
        return x["gross"]

    check = monte_carlo(*with_budget(Model(quantity, {"gross": 1000.0}, lines)), draws=200_000)

    assert stats.kstest(np.concatenate(drawn), distribution.cdf).pvalue > 0.001
    assert distribution.cdf([check.low, check.high]) == pytest.approx([0.02275, 0.97725], abs=0.001)
    shares = np.array(check.counts) / check.draws
    assert shares == pytest.approx(np.diff(distribution.cdf(check.edges)), abs=0.004)


def test_the_shampoo_interval_agrees_with_its_budget():
    check = fillcheck.evaluate(example("shampoo"), monte_carlo=True)["monte_carlo"]

    assert check["half_width"] == pytest.approx(1.31, abs=0.01)
    assert (check["draws"], check["agrees"]) == (10**6, True)


def test_three_density_runs_widen_the_interval_and_the_sentence_says_why():
    check = evaluate(parse_record(example("destructive-individual-tare"))).monte_carlo()

    assert (check.half_width, check.budget.U) == pytest.approx((0.40, 0.30), abs=0.01)
    assert not check.agrees
    assert "heavy tails" in str(check.conclusion("ml"))


def test_one_dominant_rectangle_gives_a_narrower_interval():
    both = with_budget(Model(lambda x: x["gross"], {"gross": 1.0}, [RECTANGLE]))

    assert "narrower" in str(monte_carlo(*both, draws=10_000).conclusion("g"))


def test_the_same_seed_gives_the_same_draws():
    both = with_budget(parse_record(example("shampoo")).model())
    first, again, other = (monte_carlo(*both, draws=20_000, seed=seed) for seed in (1, 1, 2))

    assert first == again
    assert first.counts != other.counts


def test_there_is_no_check_without_a_budget():
    record = by_mass([]) | {"in_progress": True}

    assert "monte_carlo" not in fillcheck.evaluate(record, monte_carlo=True)
