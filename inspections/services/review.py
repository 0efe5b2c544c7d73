"""From draft to review and back: submit, take back, return, abandon, amend."""

import json
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import User
from common.localising import say
from common.reasons import required_reason
from common.staleness import stale
from inspections.actions import Action
from inspections.device_findings import undecided_in
from inspections.differences import EDITION
from inspections.models import Inspection, Submission
from inspections.new_knowledge import NewKnowledge
from inspections.objections import certificate_obstacles
from inspections.records import evaluation_of
from inspections.replaced_certificates import stand_ins
from inspections.services.drafts import change_inspection, search_text
from inspections.services.instruments import named
from inspections.services.locking import changing, locked, log
from inspections.services.products import learn_from
from inspections.services.queries import require_checks_answered
from inspections.services.traders import note_site
from inspections.steps import open_query
from inspections.worksheet import Worksheet
from metrology.evaluation import Evaluation
from metrology.goods.mass import Mass
from metrology.record.parsing import read_record
from metrology.stored_result import write_result
from metrology.weighed_liquid import WeighedLiquid

State = Inspection.State
_OF_A_SUPERVISOR = (
    *(Action.RETURNED, Action.SIGNED, Action.AMENDMENT_STARTED),
    *(Action.UPHELD, Action.TAKEN_IN, Action.ARRIVAL_SET_ASIDE),
)


def submit(*, inspection: Inspection, by: User, seen_revision: int, **remarks: str) -> Inspection:
    """The record that the inspector saw is stored with its result and their last remarks."""
    with changing(inspection, by=by) as current:
        if current.revision != seen_revision:
            raise stale()
        if current.visit and current.visit.is_open:
            raise ValidationError(_("This test is submitted with its visit."), code="of-the-visit")
        if remarks:
            current = change_inspection(inspection=current, by=by, seen=None, **remarks)
        evaluation = evaluation_of(current)
        if obstacles := obstacles_to_submitting(current, evaluation):
            raise ValidationError(" ".join(obstacles), code="not-ready")
        assert evaluation
        _require_change(current, evaluation)
        submission = Submission.objects.create(
            inspection=current,
            by=by,
            record=json.dumps(evaluation.record.as_json(), ensure_ascii=False),
            result=write_result(evaluation),
        )
        move(
            current,
            State.SUBMITTED,
            by=by,
            action=Action.SUBMITTED,
            logged={"sha256": submission.sha256},
            edition=evaluation.edition,
            **listed_figures(evaluation),
        )
        learn_from(submission, evaluation, by=by)
        note_site(current.trader, current.place, by=by)
    return current


def _require_change(inspection: Inspection, evaluation: Evaluation) -> None:
    """A newer edition that gives the same result is no reason to replace a report."""
    if amendment := evaluation.record.details.amendment:
        with translation.override(inspection.language):
            changed = any(change.what != say(EDITION) for change in amendment.changes)
        if not changed:
            raise ValidationError(_("This amendment changes nothing yet."), code="nothing-amended")


def obstacles_to_submitting(inspection: Inspection, evaluation: Evaluation | None) -> list[str]:
    sheet = Worksheet(inspection)
    if sheet.open_queries:
        return [say(open_query(query)) for query in sheet.open_queries]
    if evaluation is None:
        refusal = sheet.misfit()
        return [say(refusal.cause) if refusal else _("Choose the instruments first.")]
    if inspection.amends_id and evaluation.verdict == "invalid":
        return []  # it says that the report's verdict cannot stand
    found = [say(finding.message) for finding in sheet.unmended]
    return found or list(map(say, certificate_obstacles(sheet)))


def obstacles_to_signing(inspection: Inspection) -> list[str]:
    withdraws = inspection.amends_id and inspection.verdict == "invalid"
    if inspection.state != State.SUBMITTED or withdraws:
        return []
    if undecided := undecided_in(inspection.visit):
        return undecided
    known = NewKnowledge(inspection)
    if news := list(map(say, known.news)):
        return [*news, _("The report does not say this yet. Return it, to be submitted again.")]
    return list(map(say, certificate_obstacles(known.sheet)))


def take_back(*, inspection: Inspection, by: User) -> Inspection:
    require_role(by, "inspector")
    with locked(inspection.pk) as current:
        require_submitted(current)
        move(current, State.DRAFT, by=by, action=Action.TAKEN_BACK, **NO_FIGURES)
    return current


def send_back(*, inspection: Inspection, by: User, comments: str) -> Inspection:
    require_role(by, "supervisor")
    with locked(inspection.pk) as current:
        require_submitted(current)
        note = required_reason(comments)
        move(current, State.RETURNED, by=by, action=Action.RETURNED, note=note, **NO_FIGURES)
    return current


def abandon(*, inspection: Inspection, by: User, reason: str) -> Inspection:
    with changing(inspection, by=by) as current:
        require_checks_answered(current)
        note = required_reason(reason)
        move(current, State.ABANDONED, by=by, action=Action.ABANDONED, note=note)
    return current


def amend(*, inspection: Inspection, by: User, reason: str, hand_over: bool = False) -> Inspection:
    """An amendment is a draft copy, whose readings keep their authors and their times.

    It takes the certificates that count today for the day of measurement.
    A supervisor hands it over to the report's inspector, and may then still sign it.
    """
    require_role(by, "supervisor" if hand_over else "inspector")
    with locked(inspection.pk) as original:
        if original.state != State.SIGNED:
            raise ValidationError(_("Only a signed report is amended."), code="not-signed")
        require_unamended(original)
        amendment = _copy(
            original,
            state=State.DRAFT,
            number="",
            created_at=timezone.now(),
            uuid=uuid4(),
            visit_id=None,
            inspector_id=original.inspector_id if hand_over else by.pk,
            amends_id=original.pk,
            amendment_reason=required_reason(reason),
            kept_settings=_settings_of(original),
            **NO_FIGURES,
        )
        _take_traders_name(amendment)
        amendment.save()
        parts = (original.uses, original.readings, original.checks, original.queries)
        for rows in (*parts, original.photos, original.imported_files):
            copies = [_copy(row, inspection_id=amendment.pk) for row in rows.order_by("pk")]
            rows.model.objects.bulk_create(copies)
        action, after = Action.AMENDMENT_STARTED, {"number": original.number}
        after |= _take_present_certificates(amendment)
        log(amendment, by=by, action=action, after=after, reason=amendment.amendment_reason)
    return amendment


def require_unamended(report: Inspection) -> None:
    if report.amendments.exclude(state=State.ABANDONED).exists():
        raise ValidationError(
            _("Report %(number)s has an amendment already.") % {"number": report.number},
            code="amended-already",
        )


def _take_present_certificates(amendment: Inspection) -> dict[str, str]:
    """If any is exchanged, all are named for the trail."""
    exchanged = {old: new for old, new in stand_ins(Worksheet(amendment)).items() if new}
    for old, new in exchanged.items():
        amendment.uses.filter(certificate=old).update(certificate=new)
    return named({use.use: use.certificate for use in amendment.uses.all()}) if exchanged else {}


def has_worked_on(user: User, inspection: Inspection) -> bool:
    """A user who measured or edited it, its visit or the report that it amends has worked on it."""
    if inspection.visit_id and user.visits.filter(pk=inspection.visit_id).exists():
        return True
    if inspection.amends and has_worked_on(user, inspection.amends):
        return True
    edits = (
        audit.history(inspection)
        .filter(user=user)
        .exclude(action__in=audit.stored_as(*_OF_A_SUPERVISOR))
    )
    return inspection.inspector_id == user.pk or edits.exists()


def require_submitted(inspection: Inspection) -> None:
    if inspection.state != State.SUBMITTED:
        raise ValidationError(
            _("This inspection is not waiting for review. Its state: %(state)s.")
            % {"state": inspection.get_state_display()},
            code="not-submitted",
        )


NO_FIGURES: dict[str, Any] = {
    "verdict": "",
    "mean_failed": False,
    "defectives_failed": False,
    "below_twice_tne": 0,
    "label_breach": False,
    "mean_fill": None,
}


def listed_figures(evaluation: Evaluation) -> dict[str, Any]:
    """Lists and statistics show these figures of the stored result, without opening it."""
    test = evaluation.test
    if test is None or not test.counted or evaluation.verdict == "invalid":
        return NO_FIGURES | {"verdict": evaluation.verdict}
    return {
        "verdict": evaluation.verdict,
        "mean_failed": test.mean_passed is False,
        "defectives_failed": test.defectives_passed is False,
        "below_twice_tne": len(test.below_twice),
        "label_breach": evaluation.finding("e-mark-out-of-range") is not None,
        "mean_fill": _mean_fill(evaluation),
    }


def _mean_fill(evaluation: Evaluation) -> float | None:
    """Unequal packs have their total in per cent of the total on their labels."""
    record, mean = evaluation.record, evaluation.test.mean if evaluation.test else None
    if record.labels:
        return 100 * sum(evaluation.quantities) / float(sum(record.labels))
    return mean and 100 * mean / float(evaluation.limits.nominal)


def move(
    inspection: Inspection,
    state: str,
    *,
    by: User,
    action: str,
    note: str = "",
    logged: Mapping[str, str] | None = None,
    **fields: Any,
) -> None:
    before, after = {"state": inspection.state}, {"state": state, **(logged or {})}
    fields |= {"state": state, "state_note": note, **_take_traders_name(inspection)}
    log(inspection, by=by, action=action, before=before, after=after, reason=note, **fields)


def _take_traders_name(inspection: Inspection) -> dict[str, str]:
    """The trader may have been renamed while the inspection kept the name it was submitted with."""
    inspection.trader_name = inspection.trader.name
    inspection.search_text = search_text(inspection)
    return audit.snapshot(inspection, ["trader_name", "search_text"])


def _copy(row: models.Model, **changed: Any) -> Any:
    names = (f.attname for f in row._meta.concrete_fields if not f.primary_key)
    return type(row)(**{name: getattr(row, name) for name in names} | changed)


def _settings_of(inspection: Inspection) -> dict[str, Any]:
    record = read_record(inspection.submissions.latest().record.encode())
    tare = record.weighed_tare if isinstance(record, Mass) else None
    return {
        "tare_limit": str(tare.limit) if tare else "0.1",
        "small_batch_share": str(record.batch.small_batch_share),
        "buoyancy": record.buoyancy if isinstance(record, WeighedLiquid) else True,
        "checks_required": record.checks_required,
    }
