"""What has become known of an inspection's instruments since it was submitted, and what follows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from accounts.models import AuditEntry
from inspections.models import Inspection, Submission
from inspections.objections import failed_unconfirmed, failures_of
from inspections.records import submitted_evaluation
from inspections.replaced_certificates import fate_of, replaced, with_certificates
from inspections.worksheet import Worksheet
from instruments.failures import FAILED_IN
from instruments.models import Certificate, Instrument
from instruments.validity import last_of_line
from metrology.evaluation import Evaluation, evaluate
from metrology.messages import BadInput, Message, joined
from metrology.record.base import Record
from metrology.record.parsing import parse_record, read_record
from metrology.record.parts import MAX_STATEMENTS
from metrology.verdicts import VERDICT_NAMES, Verdict


@dataclass(frozen=True)
class JudgedAgain:
    verdict: Verdict
    in_doubt: bool
    why: Message


class NewKnowledge:
    def __init__(self, inspection: Inspection) -> None:
        self.inspection, self.sheet = inspection, Worksheet(inspection)

    @cached_property
    def certificates(self) -> dict[Certificate, Certificate | None]:
        return replaced(self.sheet)

    @cached_property
    def weights(self) -> list[Certificate]:
        """These certificates of test weights have fallen, and the checks read otherwise for it."""
        keys = {
            c.weights_certificate_id for c in self.sheet.checks_made if not c.certificate_stands
        }
        if not keys:
            return []
        now = self.sheet.checks_part(self.sheet.balances).values()
        figures = [(Decimal(check["mass"]), Decimal(check["u"])) for check in now]
        if figures == [(check.mass, check.u) for check in self._record.checks]:
            return []
        return list(Certificate.objects.filter(pk__in=keys).order_by("pk"))

    @cached_property
    def failures(self) -> list[tuple[Instrument, AuditEntry]]:
        return [each for each in failures_of(self.sheet) if not self._is_told(each[1])]

    @property
    def grounds(self) -> str:
        """The text is empty if nothing is new, and changes whenever the knowledge does."""
        return " ".join(
            [
                *(
                    f"certificate:{old.pk}>{new and new.pk}"
                    for old, new in self.certificates.items()
                ),
                *(f"weights:{old.pk}>{last_of_line(old).pk}" for old in self.weights),
                *(f"checks:{len(self.sheet.checks)}" for _old in self.weights[:1]),
                *(f"failure:{entry.number}" for _instrument, entry in self.failures),
            ]
        )

    @property
    def news(self) -> list[Message]:
        failed = [failed_unconfirmed(*each) for each in self.failures[:MAX_STATEMENTS]]
        return [*map(fate_of, [*self.certificates, *self.weights]), *failed]

    def judged(self) -> JudgedAgain:
        """The stored record is judged under its own edition, with what is known today."""
        then = submitted_evaluation(self._submission)
        verdict: Verdict
        change: Message | None
        try:
            now = evaluate(self._record_today())
        except BadInput as refusal:
            verdict, change = "invalid", refusal.cause
        else:
            verdict, change = now.verdict, _change(then, now)
        if verdict == then.verdict == "invalid":
            return JudgedAgain("invalid", False, joined(self.news, " "))
        why = joined([*filter(None, [change]), *self.news], " ")
        return JudgedAgain(verdict, bool(change or self.failures), why)

    @cached_property
    def _submission(self) -> Submission:
        return self.inspection.submissions.latest()

    @cached_property
    def _record(self) -> Record:
        return read_record(self._submission.record.encode())

    def _is_told(self, failure: AuditEntry) -> bool:
        """The report tells of an earlier failure, unless a check that is now void had hidden it."""
        cautions, words = self._record.cautions, failure.after.get(FAILED_IN) or failure.reason
        told = len(cautions) == MAX_STATEMENTS or any(words in caution for caution in cautions)
        return told and failure.at < self._submission.at

    def _record_today(self) -> Record:
        if not all(self.certificates.values()):
            raise BadInput(
                "No certificate counts for the day of measurement now, so no verdict is left.",
                code="no-certificate-left",
            )
        record, then = self._record, self.sheet
        data, now = record.as_json(), with_certificates(then, self.certificates)
        if self.certificates:
            parts = _with_changes(data, then.goods.parts_of(then), now.goods.parts_of(now))
            data = parts | {"objections": []}
        balances = {}
        for key, kind in now.kinds.items():
            if used := now.balance_for(key):
                name = getattr(record, kind.part).balance  # it may have been renamed since
                data["balances"][name] = used.specification
                balances[used.instrument_id] = replace(used, name=name)
        if self.weights:
            data["checks"] = list(now.checks_part(balances).values())
        return parse_record(data)


def _with_changes(stored: Any, then: Any, now: Any) -> Any:
    """Only what differs between `then` and `now` is carried into the stored record."""
    if not all(isinstance(each, Mapping) for each in (stored, then, now)):
        return now
    changed = (name for name in now if now[name] != then.get(name))
    return stored | {n: _with_changes(stored.get(n), then.get(n), now[n]) for n in changed}


def _change(then: Evaluation, now: Evaluation) -> Message | None:
    """A report is in doubt if its verdict falls or is no longer firm, or other packs are short."""
    if now.verdict != then.verdict:
        errors = [each.message for each in now.findings if each.severity in ("error", "pending")]
        why = joined(errors or [now.sentence], " ")
        name = VERDICT_NAMES[now.verdict]
        return Message("Judged again, the result is “%(verdict)s”. %(why)s", verdict=name, why=why)
    if _short_packs(now) != _short_packs(then):
        return Message("Judged again, the verdict holds, but other packs are short.")
    if now.finding("verdict-close") and not then.finding("verdict-close"):
        return Message("Judged again, the verdict holds, but is no longer firm.")
    return None


def _short_packs(evaluation: Evaluation) -> tuple[list[int], list[int]]:
    return evaluation.defective, evaluation.test.below_twice if evaluation.test else []
