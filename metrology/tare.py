"""The tare of weighed packs, and whether one average may stand for all (WELMEC 6.9, 2.1)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrology import facts
from metrology.findings import Finding
from metrology.law.terms import Terms
from metrology.messages import BadInput, Message, amount
from metrology.record.base import Record
from metrology.record.parts import MAX_READINGS, Measured, Summary
from metrology.rounding import plain, significant, to_places
from metrology.schema import NotNegative, Positive, Strict, Text

LOOSEST_TARE_LIMIT = Decimal("0.25")
USUAL_TARES = 10  # as WELMEC 6.9 advises


class Tare(Measured):
    method: Literal["average", "individual"]
    balance: Text
    # A wrapper may be lighter than one step of the balance.
    readings: Annotated[list[NotNegative], Field(max_length=MAX_READINGS)] | None = None
    mean: NotNegative | None = None
    limit: Positive = Decimal("0.1")

    @model_validator(mode="after")
    def _check_limit(self) -> Self:
        if self.limit > LOOSEST_TARE_LIMIT:
            raise BadInput(
                "limit is a share of the TNE, and at most 0.25.", code="number-out-of-range"
            )
        return self


class StatedTare(Strict):
    """The packer's tare, or one from an earlier test, serves a screening with no pack opened."""

    method: Literal["stated"]
    value: NotNegative | None = None  # all three may be missing only while it is in progress
    bound: NotNegative | None = None
    source: Text | None = None

    @property
    def summary(self) -> Summary | None:
        if self.value is None or self.bound is None:
            return None
        return Summary(Fraction(self.value), self.value, Fraction(0), 1)


@dataclass(frozen=True)
class AverageTare:
    """`s` and its limit are in the product's unit; `mean` is in g."""

    mean: float
    s: float
    s_limit: Decimal
    allowed: bool


def as_average(tare: Tare, terms: Terms, per_gram: Fraction | None) -> AverageTare | None:
    """The tares are tried as an average. `per_gram` turns grams into the product's unit."""
    if not (tare.summary and per_gram) or tare.count < 2:
        return None
    rule, limits = terms.rules.tare, terms.limits
    s_limit = limits.tne * (rule.share_of_tne or tare.limit if rule else tare.limit)
    variance = tare.summary.variance * per_gram**2
    allowed = variance <= Fraction(s_limit) ** 2
    if rule and rule.share_of_nominal is not None:
        light = Fraction(limits.nominal) * Fraction(rule.share_of_nominal)
        allowed = allowed or tare.summary.mean * per_gram <= light
    return AverageTare(float(tare.summary.mean), math.sqrt(variance), s_limit, allowed)


def advised_tares(record: Record, terms: Terms) -> int:
    if (rule := terms.rules.tare) is None:
        return USUAL_TARES
    return rule.count_at_filling_site if record.batch.at_filling_site else rule.count


def tare_findings(
    record: Record, tare: Tare | StatedTare, terms: Terms, average: AverageTare | None
) -> Iterator[Finding]:
    if isinstance(tare, StatedTare):
        if tare.summary is None:
            text = Message("State the tare, its bound and its source.")
            yield Finding("tares-needed", "pending", text)
    elif tare.method == "individual":
        yield from _pairing_findings(record, tare)
    elif tare.count < 2:
        text = Message(
            "Weigh %(n)s empty packs for the average tare.", n=advised_tares(record, terms)
        )
        yield Finding("tares-needed", "pending", text)
    elif tare.count < advised_tares(record, terms) and not _count_binds(record, terms):
        text = Message(
            "The average tare rests on %(n)s empty packs; %(advised)s are advised.",
            n=tare.count,
            advised=advised_tares(record, terms),
        )
        yield Finding("few-tares", "warning", text)
    if average and not average.allowed:
        text = Message(
            "The tares vary too much for an average: s = %(s)s %(unit)s, and the limit is "
            "%(limit)s %(unit)s. Each pack's own tare is needed.",
            s=significant(average.s, 4),
            limit=plain(average.s_limit),
            unit=record.product.unit,
        )
        yield Finding("tare-too-variable", "error", text)


def legal_count_findings(record: Record, tare: Tare, terms: Terms) -> Iterator[Finding]:
    rule, needed = terms.rules.tare, advised_tares(record, terms)
    if (
        rule
        and _count_binds(record, terms)
        and tare.method == "average"
        and 2 <= tare.count < needed
    ):
        text = Message(
            "The law takes the average of %(needed)s empty packs here (%(clause)s). "
            "Still to weigh: %(n)s.",
            needed=needed,
            clause=terms.rules.wording(rule.clause),
            n=needed - tare.count,
        )
        yield Finding("tares-needed", "pending", text)


def _count_binds(record: Record, terms: Terms) -> bool:
    rule, legal_test = terms.rules.tare, record.batch.test != "screening"
    return bool(record.method.tare_count_binds and legal_test and rule and rule.count_binds)


def _pairing_findings(record: Record, tare: Tare) -> Iterator[Finding]:
    if tare.readings is None or record.sample.readings is None:
        return
    missing = record.sample.count - tare.count
    if missing > 0:
        text = Message("Weigh each pack's own tare. Still missing: %(n)s.", n=missing)
        yield Finding("own-tares-needed", "pending", text)
    elif missing < 0:
        text = Message("Tares that have no gross weighing yet: %(n)s.", n=-missing)
        yield Finding("gross-needed", "pending", text)


def tare_section(
    record: Record, tare: Tare | StatedTare, average: AverageTare | None, *, places: int
) -> facts.Section:
    """A pack's own tare is listed beside the pack, unless some tares have no pack yet."""
    if isinstance(tare, StatedTare):
        stated = facts.given(
            (Message("Method"), Message("A stated tare")),
            (Message("Tare"), facts.stated(tare.value, "g")),
            (Message("Bound"), facts.bound(tare.bound, "g")),
            (Message("Source"), tare.source),
        )
        return facts.Section(Message("Tare"), stated)
    own = tare.method == "individual"
    beside = own and tare.count <= len(record.sample.readings or ())
    mean = amount(to_places(average.mean, places + 1), "g") if average and tare.readings else None
    stated = facts.given(
        (Message("Method"), Message("Each pack's own tare") if own else Message("Average tare")),
        (Message("Balance"), tare.balance),
        facts.summary(tare, "g"),
        (Message("Mean"), mean),
        (Message("Scatter"), _scatter(average, record.product.unit) if average else None),
    )
    listed = [] if beside else tare.readings or []
    return facts.Section(Message("Tare"), stated, Message("Empty packs"), listed)


def _scatter(average: AverageTare, unit: str) -> Message:
    s = significant(average.s, 4)
    figures = {"s": amount(s, unit), "limit": amount(plain(average.s_limit), unit)}
    if not average.allowed:
        return Message(
            "s = %(s)s, above the limit of %(limit)s: an average is not allowed.", **figures
        )
    if s > average.s_limit:
        return Message(
            "s = %(s)s, above %(limit)s, but the rules allow an average of so light a tare.",
            **figures,
        )
    return Message("s = %(s)s, within the limit of %(limit)s for an average.", **figures)
