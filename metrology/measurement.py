"""The findings on the balances and on what is known of them, whatever the goods."""

from collections.abc import Iterator

from metrology.balance_checks import CheckResult, check_asked_for, missing_checks
from metrology.findings import Finding, listed
from metrology.goods import part_name
from metrology.messages import Message
from metrology.record.base import Record


def stated_findings(record: Record) -> Iterator[Finding]:
    """The department may know more than the readings, such as a certificate's withdrawal."""
    for text in record.objections:
        yield Finding("objection", "error", record.details.in_each_language(text))
    for text in record.cautions:
        yield Finding("caution", "warning", record.details.in_each_language(text))


def minimum_findings(record: Record) -> Iterator[Finding]:
    for name, part, key in record.weighings:
        least = record.balances[key].min
        if least and (part.series.below(least) or (part.mean is not None and part.mean < least)):
            text = Message(
                "%(part)s: readings below the balance's Min of %(min)s g (%(positions)s).",
                part=part_name(name),
                min=least,
                positions=listed(part.series.below(least)) or Message("their mean"),
            )
            yield Finding("below-min", "warning", text)


def check_findings(record: Record, results: list[CheckResult]) -> Iterator[Finding]:
    for result in results:
        figures = {"balance": result.check.balance, "mass": result.check.mass}
        if not result.passed:
            text = Message(
                "Balance %(balance)s failed its check: it read %(reading)s g for %(mass)s g, "
                "and its tolerance is %(tolerance)s g.",
                reading=result.check.reading,
                tolerance=result.shown_tolerance,
                **figures,
            )
            yield Finding("check-failed", "error", text)
        if not result.weights_suitable:
            text = Message(
                "The weights of %(mass)s g are too uncertain to confirm balance %(balance)s.",
                **figures,
            )
            yield Finding("weights-unsuitable", "warning", text)
    if not record.checks_required:
        return
    for key, moment in missing_checks((key for _, _, key in record.weighings), results):
        code = "check-before-needed" if moment == "before" else "check-after-needed"
        yield Finding(code, "pending", check_asked_for(key, moment))
