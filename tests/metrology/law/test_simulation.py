"""Batches that are just lawful, drawn at random and put through each plan."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from metrology.law.library import rule_set
from metrology.law.procedures import mean_of_first_sample
from metrology.series import Series
from tests.metrology.law.statutes import ROWS

BATCHES = 3000
DEFECTIVE_SHARE = 0.025


def judged(row, batches):
    rules, options = rule_set(row.rules), row.options(row.sizes[0])
    limits = rules.limits(Decimal(500))
    plan = rules.plan(
        size=row.sizes[0], test=row.test, single=bool(row.plan), e_mark=row.e_mark, end_of_line=True
    )
    micrograms = np.rint(batches * 10**6).astype(np.int64).tolist()
    return [
        mean_of_first_sample(Series(m, 10**6), limits, plan, options["marks"]) for m in micrograms
    ]


def assert_as_often_as(passes, probability):
    assert stats.binomtest(sum(passes), len(passes), probability).pvalue > 1e-4


def shape(row):
    return BATCHES, row.first[0] + (row.second[0] if row.second else 0)


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_defectives_pass_as_often_as_the_binomial_distribution_says(row):
    n, accept, reject = row.first
    first = stats.binom(n, DEFECTIVE_SHARE)
    expected = first.cdf(accept) + sum(
        first.pmf(found) * stats.binom.cdf(row.second[1] - found, row.second[0], DEFECTIVE_SHARE)
        for found in range(accept + 1, reject)
    )
    short = np.random.default_rng(ROWS.index(row)).random(shape(row)) < DEFECTIVE_SHARE

    tests = judged(row, np.where(short, 484.0, 520.0))

    assert_as_often_as(
        [bool(test.mean_passed and test.defectives_passed) for test in tests], expected
    )


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_the_mean_passes_as_often_as_the_t_distribution_says(row):
    critical, dof = float(row.factor) * math.sqrt(row.mean_n), row.mean_n - 1
    noise = np.random.default_rng(ROWS.index(row)).standard_normal(shape(row))
    # A batch at Qn nearly always passes, so one that is short by factor·σ tests the other side.
    lawful, short = 500 + noise, 500 - float(row.factor) + noise[: BATCHES // 3]

    for batches, expected in (
        (lawful, stats.t.cdf(critical, dof)),
        (short, stats.nct.cdf(critical, dof, critical)),
    ):
        assert_as_often_as(
            [bool(test.mean_passed and test.defectives_passed) for test in judged(row, batches)],
            expected,
        )
