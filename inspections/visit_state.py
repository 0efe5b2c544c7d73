"""How a visit stands: its tests, checks and checklists, and what is still to do."""

import hashlib
import json
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from accounts.models import Department
from common.localising import say
from inspections.checklists import Answered, answers_in
from inspections.device_findings import undecided_in
from inspections.lineage import reports_of_batch
from inspections.models import FilledChecklist, Inspection, Visit, VisitCheck, VisitRecord
from inspections.product_register import HANDED_IN
from inspections.records import evaluation_of
from inspections.services.reassessments import is_undecided, reassess
from inspections.services.review import obstacles_to_submitting
from inspections.services.visit_checks import balance_of, checks_in, closing_checks
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from metrology.balance_checks import check_asked_for
from metrology.evaluation import Evaluation, evaluate

OPENING_CHECK, CLOSING_CHECK = "check-before-needed", "check-after-needed"
Told = dict[str, Any] | None  # a test's row in the trader's record


class Obstacle(NamedTuple):
    text: str
    test: Inspection | None = None  # none: it is the visit's own
    about_checks: bool = False


def before_closing_check(evaluation: Evaluation | None) -> Evaluation | None:
    """Between two tests the closing check is not yet due, and the result does not wait for it."""
    if not (evaluation and evaluation.finding(CLOSING_CHECK)) or evaluation.finding(OPENING_CHECK):
        return evaluation
    return evaluate(evaluation.record.model_copy(update={"checks_required": False}))


class OneTest:
    def __init__(self, sheet: Worksheet, checklist: FilledChecklist | None) -> None:
        self.sheet, self.inspection = sheet, sheet.inspection
        self.label = answers_in(checklist) if checklist else []

    @property
    def name(self) -> str:
        name, lot = self.inspection.product_name, self.inspection.lot
        return f"{name} ({lot})" if lot else name

    @property
    def is_abandoned(self) -> bool:
        return self.inspection.state == Inspection.State.ABANDONED

    @cached_property
    def is_empty(self) -> bool:
        return not (self.sheet.entry_count or self.sheet.open_queries)

    @property
    def is_reported(self) -> bool:
        """A product that was only scanned is no part of what was done."""
        return bool(self.label) or not self.is_empty

    @cached_property
    def evaluation(self) -> Evaluation | None:
        if self.is_abandoned or self.is_empty:
            return None
        return evaluation_of(self.inspection, self.sheet.department)

    @cached_property
    def so_far(self) -> Evaluation | None:
        is_handed_in = self.inspection.state in HANDED_IN
        return self.evaluation if is_handed_in else before_closing_check(self.evaluation)

    @property
    def faults(self) -> list[Answered]:
        return [each for each in self.label if each.outcome == "fails"]

    @property
    def has_breach(self) -> bool:
        return any(
            each.severity == "breach" for each in (self.so_far.findings if self.so_far else ())
        )

    @cached_property
    def in_doubt(self) -> bool:
        return bool(self.inspection.number) and any(map(is_undecided, reassess(self.inspection)))

    @cached_property
    def is_superseded(self) -> bool:
        return bool(self.inspection.number) and len(reports_of_batch(self.inspection)) > 1

    @property
    def is_flawed(self) -> bool:
        """Green says that nothing is wrong."""
        has_caution = bool(self.so_far and self.so_far.finding("caution"))
        is_undone = self.in_doubt or self.is_superseded
        return bool(self.faults) or self.has_breach or has_caution or is_undone

    @property
    def basis(self) -> list[object]:
        """The trader is told this of the test, in whatever language."""
        found, test = self.evaluation, self.inspection
        breaches = (
            [each.code for each in found.findings if each.severity == "breach"] if found else []
        )
        measured = found and [found.verdict, breaches, [round(q, 6) for q in found.quantities]]
        label = [[each.key, each.outcome, each.remark] for each in self.label]
        return [test.product_name, test.lot, test.test, str(test.labelled), measured, label]


class VisitState:
    def __init__(self, visit: Visit, department: Department | None = None) -> None:
        self.visit, self.department = visit, department or Department.current()

    @cached_property
    def checklists(self) -> list[FilledChecklist]:
        return list(self.visit.checklists.select_related("by", "test"))

    @cached_property
    def _latest(self) -> dict[int | None, FilledChecklist]:
        return {each.test_id: each for each in self.checklists}

    @property
    def replaced_checklists(self) -> list[tuple[FilledChecklist, list[Answered]]]:
        older = (each for each in self.checklists if each not in self._latest.values())
        return [(each, answers_in(each)) for each in older]

    @cached_property
    def tests(self) -> list[OneTest]:
        rows = self.visit.tests.select_related("trader", "product__packer").order_by("pk")
        return [OneTest(Worksheet(row, self.department), self._latest.get(row.pk)) for row in rows]

    @property
    def reported(self) -> list[OneTest]:
        return [each for each in self.tests if each.is_reported]

    @cached_property
    def control(self) -> list[Answered]:
        return answers_in(self._latest[None]) if None in self._latest else []

    @cached_property
    def checks(self) -> list[VisitCheck]:
        return checks_in(self.visit)

    @property
    def standing_checks(self) -> list[VisitCheck]:
        return [check for check in self.checks if not check.is_withdrawn]

    @property
    def queried_checks(self) -> list[VisitCheck]:
        return [check for check in self.checks if check.is_queried]

    @cached_property
    def unclosed(self) -> list[Instrument]:
        """These balances have weighed since their last check, and are to be checked again."""
        checked = {balance_of(check).pk for check in self.checks}
        sheets = [t.sheet for t in self.tests if t.inspection.is_open and t.sheet.entry_count]
        due = {
            pk
            for sheet in sheets
            for pk, used in sheet.balances.items()
            if (pk in checked or sheet.settings["checks_required"]) and not used.out_of_service
            if sheet.values(sheet.pack_kind) and not closing_checks(sheet, pk).exists()
        }
        return list(Instrument.objects.filter(pk__in=due))

    @property
    def photos(self) -> list[tuple[str, str]]:
        return list(self.visit.photos.values_list("file__sha256", "caption"))

    @cached_property
    def record(self) -> VisitRecord | None:
        return self.visit.records.last()

    @cached_property
    def basis(self) -> dict[str, str]:
        """Each part of what the trader is told has a digest, by which a change is noticed."""
        parts: dict[str, object] = {each.inspection.reference: each.basis for each in self.reported}
        parts["control"] = [[each.key, each.outcome, each.remark] for each in self.control]
        parts["visit"] = [self.visit.trader.name, self.visit.place]
        return {name: _digest(part) for name, part in parts.items()}

    @property
    def digest(self) -> str:
        return _digest(self.basis)

    @property
    def changed_since_record(self) -> set[str]:
        told = self.record.told["basis"] if self.record else self.basis
        return {name for name in {*told, *self.basis} if told.get(name) != self.basis.get(name)}

    @property
    def told_otherwise(self) -> list[tuple[Inspection, Told]]:
        changed = self.changed_since_record
        tests = (t.inspection for t in self.tests if t.inspection.reference in changed)
        return [(each, _told_of(each, self.record)) for each in tests if self.record]

    @property
    def obstacles(self) -> list[Obstacle]:
        """The visit cannot be submitted until these are out of the way."""
        missing = [] if self.record else [Obstacle(_("Hand the visit record over first."))]
        return [*map(Obstacle, self.undecided), *self.unfinished, *missing]

    @cached_property
    def undecided(self) -> list[str]:
        return undecided_in(self.visit)

    @cached_property
    def unfinished(self) -> list[Obstacle]:
        return list(self._unfinished())

    def _unfinished(self) -> Iterator[Obstacle]:
        if self.queried_checks:
            text = _("A balance check is still queried. Record its failure or withdraw it first.")
            yield Obstacle(text, about_checks=True)
        waits_for_check = False
        for test in (each for each in self.tests if each.inspection.is_open and not each.is_empty):
            found = obstacles_to_submitting(test.inspection, test.evaluation)
            closing = [say(f.message) for f in test.sheet.unmended if f.code == CLOSING_CHECK]
            waits_for_check |= bool(closing)
            if own := [text for text in found if text not in closing]:
                yield Obstacle(f"{test.name}: {' '.join(own)}", test.inspection)
        for balance in self.unclosed if waits_for_check else ():
            yield Obstacle(say(check_asked_for(balance.name, "after")), about_checks=True)


def told_otherwise(sheet: Worksheet) -> list[tuple[Inspection, Told]]:
    """This is `VisitState.told_otherwise` for one test, without evaluating the others."""
    inspection = sheet.inspection
    if (record := inspection.visit.records.last() if inspection.visit else None) is None:
        return []
    test = OneTest(sheet, FilledChecklist.objects.filter(test=inspection).last())
    basis = _digest(test.basis) if test.is_reported else None
    is_same = basis == record.told["basis"].get(inspection.reference)
    return [] if is_same else [(inspection, _told_of(inspection, record))]


def _told_of(test: Inspection, record: VisitRecord) -> Told:
    return next((row for row in record.told["tests"] if row["reference"] == test.reference), None)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]
