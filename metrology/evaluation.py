"""`evaluate`: the one path from a record to its result. It needs no database, clock or settings."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from metrology.assessment import assess, remarks_on_the_law
from metrology.balance_checks import CheckResult, missing_checks
from metrology.buoyancy import Buoyancy, buoyancy_findings, may_lose_verdict, with_buoyancy
from metrology.editions import newest
from metrology.findings import Finding, gravest_first
from metrology.firmness import Firmness, firmness_findings, firmness_of, near_a_limit
from metrology.law.citation import Citation, citation_of
from metrology.law.criteria import Criterion
from metrology.law.limits import Limits
from metrology.law.procedures import Judgement
from metrology.law.sampling import Plan
from metrology.law.terms import terms_of
from metrology.law.unclear_law import LEGAL_VERDICTS, readings_relied_on
from metrology.messages import BadInput, Message, joined
from metrology.record.base import Record
from metrology.record.parsing import under_edition
from metrology.rounding import to_places
from metrology.tare import AverageTare
from metrology.uncertainty.budget import Budget, places_for
from metrology.verdicts import VERDICT_NAMES, Verdict, sentence

if TYPE_CHECKING:
    from metrology.uncertainty.monte_carlo import MonteCarlo

PackState = Literal["ok", "defective", "below-twice", "too-short", "unjudged"]


class Pack(NamedTuple):
    position: int
    quantity: float
    state: PackState
    near_limit: bool
    in_mean: bool
    counted: bool  # False beyond what the plan came to need


@dataclass(frozen=True)
class Result:
    """A result is plain data, with all that a page or a report shows beside the record.

    It is stored as JSON, so a field that is added here or below needs a default.
    """

    edition: int
    verdict: Verdict
    sentence: Message
    law: Citation
    limits: Limits
    plan: Plan | None
    criteria: list[Criterion]
    findings: list[Finding]
    quantities: list[float]
    defective: list[int]  # positions, also beyond what the plan came to need
    near_limit: list[int]
    test: Judgement | None  # None where the record has only a summary of its packs
    budget: Budget | None
    average_tare: AverageTare | None
    checks: list[CheckResult]
    firmness: Firmness | None
    buoyancy: Buoyancy | None


@dataclass(frozen=True)
class Evaluation(Result):
    """An evaluation is a result, fresh or stored, together with its record."""

    record: Record

    def finding(self, code: str) -> Finding | None:
        return next((finding for finding in self.findings if finding.code == code), None)

    def monte_carlo(self) -> "MonteCarlo | None":
        """The check takes a million draws, so it is run only when asked for."""
        from metrology.uncertainty.monte_carlo import monte_carlo

        model = self.record.model()
        return monte_carlo(model, self.budget) if model and self.budget else None

    @cached_property
    def packs(self) -> list[Pack]:
        if self.test is None:
            return []
        states: dict[int, PackState] = {
            **dict.fromkeys(self.defective, "defective"),
            **dict.fromkeys(
                self.test.below_twice, "below-twice" if self.limits.times == 2 else "too-short"
            ),
        }
        usual: PackState = "unjudged" if self.is_uncovered else "ok"
        near, in_mean, counted = set(self.near_limit), set(self.test.in_mean), self.test.counted
        return [
            Pack(p, quantity, states.get(p, usual), p in near, p in in_mean, p <= counted)
            for p, quantity in enumerate(self.quantities, start=1)
        ]

    @property
    def missing_checks(self) -> list[tuple[str, str]]:
        return missing_checks((key for _, _, key in self.record.weighings), self.checks)

    @property
    def is_uncovered(self) -> bool:
        return self.finding("not-covered") is not None

    @cached_property
    def places(self) -> int:
        return places_for(self.budget)

    def shown(self, pack: Pack) -> Decimal:
        """A pack's quantity is never rounded up onto a limit that it misses."""
        limits, places = self.limits.of(pack.position), self.places * self.record.is_measured
        missed = limits.minimum if pack.state == "defective" else None
        if pack.state in ("below-twice", "too-short"):
            missed = limits.double_minimum
        while missed is not None and places < 8 and to_places(pack.quantity, places) >= missed:
            places += 1
        return to_places(pack.quantity, places)

    def difference(self, pack: Pack) -> Decimal:
        """A pack of unequal weight holds this much more than its label says, or less."""
        return self.shown(pack) - self.limits.of(pack.position).nominal


def evaluate(record: Record) -> Evaluation:
    """The record is judged under its own edition. One that its law refuses raises `BadInput`."""
    return beside_newest_edition(_evaluate(record))


def beside_newest_edition(evaluation: Evaluation) -> Evaluation:
    """An older edition's result gains a warning if the newest edition gives another verdict."""
    if evaluation.edition == newest().number:
        return evaluation
    findings = [each for each in evaluation.findings if each.code != "newer-edition-differs"]
    if _newest_verdict(evaluation.record) == evaluation.verdict:
        return replace(evaluation, findings=findings)
    verdict, why = judged_anew(evaluation)
    text = Message(
        "This result follows edition %(old)s of the method. Edition %(new)s gives “%(verdict)s”. "
        "%(why)s",
        old=evaluation.edition,
        new=newest().number,
        verdict=VERDICT_NAMES[verdict],
        why=why,
    )
    findings.append(Finding("newer-edition-differs", "warning", text))
    return replace(evaluation, findings=gravest_first(findings))


def judged_anew(older: Evaluation) -> tuple[Verdict, Message]:
    """The newest edition gives its verdict on the same readings, and its reasons for it."""
    try:
        newer = _evaluate(_for_newest_edition(older.record))
    except BadInput as refusal:
        return "invalid", refusal.cause
    deciding = {"invalid": "error", "incomplete": "pending"}.get(newer.verdict)
    if deciding:
        reasons = [finding.message for finding in newer.findings if finding.severity == deciding]
    else:
        before = {criterion.code: criterion.passed for criterion in older.criteria}
        changed = (each for each in newer.criteria if each.passed != before.get(each.code))
        reasons = [each.in_words for each in changed if each.passed is not None]
        if newer.buoyancy and older.buoyancy and newer.buoyancy.applied != older.buoyancy.applied:
            reasons += [finding.message for finding in newer.findings if finding.code == "buoyancy"]
    return newer.verdict, joined(reasons or [newer.sentence], " ")


def _newest_verdict(record: Record) -> Verdict:
    """The verdict alone takes half the work of a result, and most records keep theirs."""
    try:
        newer = _for_newest_edition(record)
        found = assess(newer, terms_of(newer))
    except BadInput:
        return "invalid"
    return (with_buoyancy(found)[0] if may_lose_verdict(newer) else found).verdict


def _for_newest_edition(record: Record) -> Record:
    """A reason for opening the packs, which its edition never asked for, is not held against it."""
    newer = under_edition(record, newest().number)
    if record.method.opening_needs_reason:
        return newer
    return newer.model_copy(update={"batch": newer.batch.model_copy(update={"why_opened": "–"})})


def _evaluate(record: Record) -> Evaluation:
    terms = terms_of(record)
    found, buoyancy = with_buoyancy(assess(record, terms))
    near, firmness, criteria = near_a_limit(found), firmness_of(found), found.criteria
    findings = [
        *buoyancy_findings(found, buoyancy),
        *found.findings,
        *remarks_on_the_law(found),
        *firmness_findings(found, near, firmness),
    ]
    readings = []
    if record.method.names_unclear_law and found.verdict in LEGAL_VERDICTS:
        readings = readings_relied_on(terms, found.test, measured=record.is_measured)
    return Evaluation(
        record=record,
        edition=record.edition,
        verdict=found.verdict,
        sentence=sentence(found.verdict, criteria, findings, twice=terms.limits.times == 2),
        law=citation_of(terms, record, readings),
        limits=terms.limits,
        plan=terms.plan,
        criteria=criteria,
        findings=gravest_first(findings),
        quantities=found.contents.floats(),
        defective=[] if terms.not_covered else terms.limits.defective(found.contents),
        near_limit=near,
        test=found.test,
        budget=found.budget,
        average_tare=found.average_tare,
        checks=found.checks,
        firmness=firmness,
        buoyancy=buoyancy,
    )
