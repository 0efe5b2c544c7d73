"""What is allowed in a rule set, but looks like a slip or deserves a second look."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from metrology.distributions import t_quantile
from metrology.law import acceptance
from metrology.law.acceptance import MeanTest
from metrology.law.descriptions import batches_of, heading_of, percent
from metrology.law.rule_set import RuleSet
from metrology.law.sampling import Plan
from metrology.law.tables import ToleranceRow, Tolerances
from metrology.messages import Message, quoted
from metrology.rounding import plain, to_places

OFTEN = 0.1  # the chance of rejecting a good batch
FAR = 0.05  # of the usual factor
CONFIDENCE = 0.995  # of t in the Directive's factors
JUMP = 1.25  # between the tolerances of two rows, where they meet


def cautions_for(rules: RuleSet) -> list[Message]:
    return [*_of_tolerances(rules.tolerances), *_of_plans(rules), *_of_translations(rules)]


def _at(place: object, caution: Message) -> Message:
    return Message("%(place)s: %(cause)s", place=place, cause=caution)


def _of_tolerances(table: Tolerances) -> Iterator[Message]:
    for number, (lower, upper) in enumerate(pairwise(table.rows), start=2):
        before, after = (_unrounded(row, lower.end) for row in (lower, upper))
        if max(before, after) / min(before, after) > JUMP:
            caution = Message(
                "At %(nominal)s g or ml the TNE jumps from %(before)s to %(after)s.",
                nominal=lower.end,
                before=plain(before),
                after=plain(after),
            )
            yield _at(f"tolerances.rows[{number}]", caution)


def _unrounded(row: ToleranceRow, nominal: Decimal) -> Decimal:
    return row.amount or nominal * (row.percent or 0) / 100


def _of_plans(rules: RuleSet) -> Iterator[Message]:
    for number, table in enumerate(rules.tests, start=1):
        for line, row in enumerate(table.plans, start=1):
            if plan := acceptance.sampling_plan(table, row):
                place = Message(
                    "%(path)s (%(test)s, %(batches)s)",
                    path=f"tests[{number}].plans[{line}]",
                    test=heading_of(table),
                    batches=batches_of(row),
                )
                yield from (_at(place, caution) for caution in _of_plan(plan))


def _of_plan(plan: Plan) -> Iterator[Message]:
    if (
        plan.counts_defectives
        and (risk := 1 - acceptance.count_passes(plan, acceptance.GOOD_SHARE)) > OFTEN
    ):
        yield Message(
            "The count of defectives rejects %(chance)s per cent of good batches.",
            chance=percent(risk),
        )
    if plan.second and plan.first.reject == plan.first.accept + 1:
        yield Message("The first sample always decides, so the second is never taken.")
    for test in acceptance.mean_tests(plan):
        yield from _of_mean(test)


def _of_mean(test: MeanTest) -> Iterator[Message]:
    if (risk := 1 - test.passes(acceptance.GOOD_SHORTFALL)) > OFTEN:
        yield Message("The mean rejects %(chance)s per cent of good batches.", chance=percent(risk))
    if test.n > 1:
        usual = t_quantile(CONFIDENCE, test.n - 1) / math.sqrt(test.n)
        if abs(float(test.factor) / usual - 1) > FAR:
            yield Message(
                "The factor %(factor)s is far from t/√n, which is %(usual)s for %(n)s packs.",
                factor=test.factor,
                usual=to_places(usual, 3),
                n=test.n,
            )


def _of_translations(rules: RuleSet) -> Iterator[Message]:
    texts = set(rules.texts())
    for language, phrases in rules.translations.items():
        for stray in sorted(phrases.keys() - texts):
            caution = Message(
                "%(text)s is no text of this file, so its translation is never shown.",
                text=quoted(stray),
            )
            yield _at(f"translations.{language}", caution)
