"""Findings on the batch: why it passes or fails, and how many packs are still to weigh."""

from collections.abc import Iterator
from decimal import Decimal

from metrology.findings import Finding, Severity, listed
from metrology.law.reference_test import Judgement
from metrology.messages import Message
from metrology.record import Record
from metrology.rounding import plain, to_places


def batch_findings(record: Record, test: Judgement, *, places: int) -> Iterator[Finding]:
    yield from _progress(record, test)
    yield from _failures(record, test, places)
    yield from _short_packs(record, test)
    yield from _remarks(record, test)


def mean_and_limit(mean: float, limit: float, *, places: int = 2) -> tuple[Decimal, Decimal]:
    """With as many decimals as it takes to tell the two apart."""
    while places < 8 and mean != limit and to_places(mean, places) == to_places(limit, places):
        places += 1
    return to_places(mean, places), to_places(limit, places)


def _progress(record: Record, test: Judgement) -> Iterator[Finding]:
    to_weigh = (test.called_for or 1) - record.sample.count
    if to_weigh > 0 and test.second_sample:
        text = Message(
            "The first sample does not decide. Take the second sample; packs to go: %(n)s.",
            n=to_weigh,
        )
        yield Finding("second-sample-needed", "pending", text)
    elif to_weigh > 0 and test.stage:
        yield Finding("packs-needed", "pending", Message("Packs to go: %(n)s.", n=to_weigh))
    elif to_weigh > 0:
        yield Finding("packs-needed", "pending", Message("Measure the packs that you found."))
    if test.stage and test.more_needed and len(test.defective) >= test.stage.reject:
        text = Message(
            "The rejection number, %(n)s, is reached. The sample is judged once it is complete.",
            n=test.stage.reject,
        )
        yield Finding("rejection-number-reached", "warning", text)


def _failures(record: Record, test: Judgement, places: int) -> Iterator[Finding]:
    unit = record.product.unit
    severity: Severity = "breach" if test.stage else "warning"
    if test.mean_passed is False and test.mean is not None and test.mean_limit is not None:
        mean, limit = mean_and_limit(test.mean, test.mean_limit, places=places)
        text = Message(
            "The mean, %(mean)s %(unit)s, is below its limit of %(limit)s %(unit)s.",
            mean=mean,
            limit=limit,
            unit=unit,
        )
        yield Finding("mean-too-low", severity, text)
    if test.defectives_passed is False:
        figures = {"n": len(test.defective), "minimum": record.limits.minimum, "unit": unit}
        text = Message(
            "Packs below %(minimum)s %(unit)s: %(n)s, more than a lawful batch would give by "
            "chance.",
            **figures,
        )
        if test.stage:
            text = Message(
                "Packs below %(minimum)s %(unit)s: %(n)s, and the plan accepts %(accept)s.",
                accept=test.stage.accept,
                **figures,
            )
        yield Finding("too-many-defectives", severity, text)


def _short_packs(record: Record, test: Judgement) -> Iterator[Finding]:
    if not test.below_twice:
        return
    severity: Severity = "breach"
    if record.rule_set.twice_tne_binds_unmarked:
        meaning = Message("Such a pack is a breach of its own, with or without the ℮ mark.")
    elif record.product.e_mark:
        meaning = Message("Such a pack may not bear the ℮ mark.")
    else:
        severity, meaning = "warning", Message("Such a pack could not bear the ℮ mark.")
    text = Message(
        "Short by more than twice the TNE, below %(limit)s %(unit)s: pack %(packs)s. %(meaning)s",
        limit=record.limits.double_minimum,
        unit=record.product.unit,
        packs=listed(test.below_twice),
        meaning=meaning,
    )
    yield Finding("below-twice-tne", severity if test.stage else "warning", text)


def _remarks(record: Record, test: Judgement) -> Iterator[Finding]:
    plan, weighed = record.plan, record.sample.count
    if plan and plan.department_share is not None:
        text = Message(
            "The law gives no acceptance number for so small a batch. The department's rule "
            "applies: %(percent)s per cent of the packs, rounded down, which is %(accept)s.",
            percent=plain(plan.department_share * 100),
            accept=plan.first.accept,
        )
        yield Finding("department-rule", "info", text)
    if weighed > record.batch.size:
        text = Message(
            "There are more readings, %(n)s, than packs in the batch, %(size)s.",
            n=weighed,
            size=record.batch.size,
        )
        yield Finding("more-readings-than-packs", "warning", text)
    if test.called_for and weighed > test.called_for and test.verdict != "incomplete":
        text = Message(
            "The plan needs %(n)s packs. Later readings are kept, and count only for the "
            "uncertainty and for packs below twice the TNE.",
            n=test.called_for,
        )
        yield Finding("extra-readings", "info", text)
