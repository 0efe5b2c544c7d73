"""Findings on the sample: how many packs are still to weigh, and which ones count."""

from collections.abc import Iterator

from metrology.findings import Finding
from metrology.law.procedures import Judgement
from metrology.law.sampling import Plan
from metrology.messages import Message
from metrology.record.base import Record
from metrology.rounding import plain


def progress_findings(record: Record, test: Judgement) -> Iterator[Finding]:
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


def sample_remarks(record: Record, plan: Plan | None, test: Judgement) -> Iterator[Finding]:
    weighed = record.sample.count
    if plan and plan.department_share is not None:
        text = Message(
            "The law gives no acceptance number for so small a batch. The department's rule "
            "applies: %(percent)s per cent of the packs, rounded down, which is %(accept)s.",
            percent=plain(plan.department_share * 100),
            accept=plan.first.accept,
        )
        yield Finding("department-rule", "info", text)
    if record.batch.size and weighed > record.batch.size:
        text = Message(
            "There are more readings, %(n)s, than packs in the batch, %(size)s.",
            n=weighed,
            size=record.batch.size,
        )
        yield Finding("more-readings-than-packs", "warning", text)
    if test.called_for and weighed > test.called_for and test.complete:
        text = Message(
            "The plan needs %(n)s packs. Later readings are kept, and count only for the "
            "uncertainty and for the absolute limit.",
            n=test.called_for,
        )
        yield Finding("extra-readings", "info", text)
