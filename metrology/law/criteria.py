"""The criteria that a verdict rests on.

Each is one function in `CRITERIA`, which gives its figures, its words and the finding of its
failure. Pages, reports and exports list whatever criteria a result has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from metrology.findings import Finding, Severity, listed
from metrology.law.procedures import Judgement
from metrology.law.screening import assured_mean
from metrology.law.terms import Terms
from metrology.messages import Message, amount, verbatim
from metrology.record.base import Record
from metrology.rounding import plain, to_places
from metrology.series import Series
from metrology.uncertainty.budget import Budget

# A failure rejects the batch, advises a follow-up, is one pack's alone, or voids the measurement.
Role = Literal["batch", "advice", "pack", "measurement"]

NOTHING = verbatim("–")
OWN_RULE = Message("Fillcheck's own rule")


@dataclass(frozen=True)
class Criterion:
    code: str
    role: Role
    passed: bool | None  # None while it is open
    found: int | float | None
    limit: int | float | None
    clause: Message
    name: Message
    found_text: Message
    limit_text: Message
    note: Message | None = None
    finding: Finding | None = None  # if it has failed

    @property
    def in_words(self) -> Message:
        return Message(
            "%(name)s: %(found)s; required: %(limit)s.",
            name=self.name,
            found=self.found_text,
            limit=self.limit_text,
        )


@dataclass(frozen=True)
class Case:
    """A criterion may look at all of this."""

    record: Record
    terms: Terms
    contents: Series
    test: Judgement
    places: int  # decimals for a quantity

    @property
    def role(self) -> Role:
        return "advice" if self.record.batch.test == "screening" else "batch"

    @property
    def of_single_packs(self) -> bool:
        return self.record.batch.test == "single-packs"

    @property
    def severity(self) -> Severity:
        return "warning" if self.role == "advice" else "breach"

    @property
    def differ_in_label(self) -> bool:
        return self.terms.limits.each is not None

    def below(self, limit: Decimal) -> Message:
        if self.differ_in_label:
            return Message("each by its own label")
        return Message("below %(limit)s", limit=self.quantity(limit))

    def quantity(self, value: Decimal) -> Message:
        return amount(value, self.record.product.unit_name)


def defectives(case: Case) -> Criterion | None:
    test, terms = case.test, case.terms
    if case.of_single_packs or (terms.plan and not terms.plan.counts_defectives):
        return None
    count, minimum = len(test.defective), terms.limits.minimum
    figures = {"n": count, "minimum": minimum, "unit": case.record.product.unit_name}
    if test.stage:
        required = Message("at most %(limit)s", limit=test.stage.accept)
        failure = Message(
            "Packs below %(minimum)s %(unit)s: %(n)s, and the plan accepts %(accept)s.",
            accept=test.stage.accept,
            **figures,
        )
    else:
        required = Message("no more than chance explains")
        failure = Message(
            "Packs below %(minimum)s %(unit)s: %(n)s, more than a lawful batch would give by "
            "chance.",
            **figures,
        )
    if case.differ_in_label:
        failure = Message(
            "Packs short by more than their TNE: %(n)s, more than a lawful batch would give by "
            "chance.",
            n=count,
        )
    failed = test.defectives_passed is False
    return Criterion(
        code="defectives",
        role=case.role,
        passed=test.defectives_passed,
        found=count,
        limit=test.stage.accept if test.stage else None,
        clause=terms.rules.wording(terms.plan.clause) if terms.plan else OWN_RULE,
        name=Message("Defective packs"),
        note=case.below(minimum),
        found_text=Message("%(n)s of %(total)s", n=count, total=test.counted),
        limit_text=required,
        finding=Finding("too-many-defectives", case.severity, failure) if failed else None,
    )


def mean(case: Case) -> Criterion | None:
    test, terms = case.test, case.terms
    if case.of_single_packs or (terms.plan and not terms.plan.judges_mean):
        return None
    found, required, note, finding = NOTHING, NOTHING, None, None
    if test.mean is not None and test.mean_limit is not None:
        shown, limit = mean_and_limit(test.mean, test.mean_limit, places=case.places)
        found, note = case.quantity(shown), _scatter_note(case)
        required = Message("at least %(limit)s", limit=case.quantity(limit))
        if test.mean_passed is False:
            text = Message(
                "The mean, %(mean)s %(unit)s, is below its limit of %(limit)s %(unit)s.",
                mean=shown,
                limit=limit,
                unit=case.record.product.unit_name,
            )
            finding = Finding("mean-too-low", case.severity, text)
    elif test.mean is not None:
        found = case.quantity(to_places(test.mean, case.places))
    return Criterion(
        code="mean",
        role=case.role,
        passed=test.mean_passed,
        found=test.mean,
        limit=test.mean_limit,
        clause=terms.rules.wording(terms.plan.mean_clause) if terms.plan else OWN_RULE,
        name=Message("Mean difference from the labels")
        if case.differ_in_label
        else Message("Mean quantity"),
        note=note,
        found_text=found,
        limit_text=required,
        finding=finding,
    )


def double_limit(case: Case) -> Criterion | None:
    test, rules, limits = case.test, case.terms.rules, case.terms.limits
    short, rule = test.below_twice, case.terms.regime.absolute_limit
    if case.terms.plan and rule.binds == "none" and not rule.rejects_batch:
        return None
    accepted = rule.accepted if case.terms.plan else 0
    counted = [pack for pack in short if pack <= test.counted] if accepted else short
    failed = len(counted) > accepted
    return Criterion(
        code="absolute-limit",
        role="pack" if case.terms.plan and not rule.rejects_batch else case.role,
        passed=False if failed else True if test.complete else None,
        found=len(short),
        limit=accepted,
        clause=rules.wording(rule.clause),
        name=limits.too_short,
        note=case.below(limits.double_minimum),
        found_text=Message("%(n)s of %(total)s", n=len(short), total=len(case.contents)),
        limit_text=Message("at most %(limit)s", limit=accepted) if accepted else Message("none"),
        finding=_short_packs(case, failed=failed) if short else None,
    )


def assurance(case: Case) -> Criterion | None:
    """A screening that finds nothing wrong must also have enough packs to say so."""
    test, required = case.test, plain(assured_mean(case.terms.limits))
    if test.assured is None:
        return None
    least = test.least_mean
    return Criterion(
        code="assurance",
        role="advice",
        passed=test.assured or None,
        found=least,
        limit=float(required),
        clause=OWN_RULE,
        name=Message("Lowest likely mean of the batch"),
        note=Message("with few defectives; or every pack reaches Qn"),
        found_text=NOTHING if least is None else case.quantity(to_places(least, case.places)),
        limit_text=Message("at least %(limit)s", limit=case.quantity(required)),
    )


CRITERIA: list[Callable[[Case], Criterion | None]] = [defectives, mean, double_limit, assurance]


def uncertainty(record: Record, terms: Terms, budget: Budget | None) -> Criterion:
    """This criterion judges the measurement, so it holds even where there are no packs."""
    unit, limit = record.product.unit, plain(terms.limits.greatest_uncertainty)
    finding = None
    if budget and not budget.fit:
        text = Message(
            "The uncertainty U = %(U)s %(unit)s is above a fifth of the TNE, %(limit)s %(unit)s. "
            "Its largest source: %(source)s. A finer instrument or method is needed.",
            U=budget.U_reported,
            limit=limit,
            unit=unit,
            source=budget.dominant.line.source,
        )
        finding = Finding("uncertainty-too-large", "error", text)
    return Criterion(
        code="uncertainty",
        role="measurement",
        passed=budget.fit if budget else None,
        found=budget.U if budget else None,
        limit=float(limit),
        clause=terms.rules.wording(terms.rules.uncertainty.clause),
        name=Message("Expanded uncertainty U"),
        note=Message("at most a fifth of the TNE"),
        found_text=amount(budget.U_reported, unit) if budget else NOTHING,
        limit_text=Message("at most %(limit)s", limit=amount(limit, unit)),
        finding=finding,
    )


def mean_and_limit(mean: float, limit: float, *, places: int = 2) -> tuple[Decimal, Decimal]:
    """Both get as many decimals as it takes to tell them apart."""
    while True:
        shown = to_places(mean, places), to_places(limit, places)
        if shown[0] != shown[1] or mean == limit or places >= 8:
            return shown
        places += 1


def _scatter_note(case: Case) -> Message:
    test, plan = case.test, case.terms.plan
    if plan and plan.procedure == "mean-and-range":
        spread = to_places(float(case.contents.at(test.in_mean).range), 0)
        figures = {"n": len(test.in_mean), "R": spread, "factor": test.factor}
        return Message("n = %(n)s, range R = %(R)s, limit Qn − %(factor)s·R", **figures)
    s = NOTHING if test.s is None else case.quantity(to_places(test.s, case.places + 1))
    if not test.factor:
        return Message("n = %(n)s, s = %(s)s", n=len(test.in_mean), s=s)
    return Message(
        "n = %(n)s, s = %(s)s, limit Qn − %(factor)s·s",
        n=len(test.in_mean),
        s=s,
        factor=test.factor,
    )


def _short_packs(case: Case, *, failed: bool) -> Finding:
    rule, limits = case.terms.regime.absolute_limit, case.terms.limits
    severity: Severity = "breach" if case.record.method.single_packs_are_breaches else case.severity
    if rule.rejects_batch and case.terms.plan and rule.accepted:
        severity = "breach" if failed else "warning"
        meaning = Message("From %(n)s such packs the batch is rejected.", n=rule.accepted + 1)
    elif rule.rejects_batch and case.terms.plan:
        meaning = Message("One such pack rejects the batch.")
    elif rule.binds == "none":
        severity, meaning = "warning", Message("These rules do not forbid one such pack by itself.")
    elif rule.binds == "every-pack" and case.record.product.legal_kind in ("unequal", "pieces"):
        meaning = Message("Such a pack is a breach of its own.")
    elif rule.binds == "every-pack":
        meaning = Message("Such a pack is a breach of its own, with or without the ℮ mark.")
    elif case.record.e_mark:
        meaning = Message("Such a pack may not bear the ℮ mark.")
    else:
        severity, meaning = "warning", Message("Such a pack could not bear the ℮ mark.")
    text = Message(
        "%(what)s, %(below)s: pack %(packs)s. %(meaning)s",
        what=limits.too_short,
        below=case.below(limits.double_minimum),
        packs=listed(case.test.below_twice),
        meaning=meaning,
    )
    return Finding("below-twice-tne" if limits.times == 2 else "pack-too-short", severity, text)
