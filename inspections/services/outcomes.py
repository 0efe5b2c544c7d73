"""The measure taken about a batch. There is one for the batch, however often it is amended."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.audit.revisions import refuse_if_stale
from accounts.models import User
from inspections.actions import Action
from inspections.lineage import reports_of_batch
from inspections.models import Inspection, Outcome
from inspections.records import submitted_evaluation
from inspections.services.locking import locked
from inspections.worksheet import regime_of
from metrology.messages import BadInput

FIELDS = ("measure", "note", "follow_up_on")
LATEST_FOLLOW_UP_YEARS = 5


def calls_for_measure(inspection: Inspection) -> bool:
    return inspection.state == Inspection.State.SIGNED and is_at_fault(inspection)


def is_at_fault(inspection: Inspection) -> bool:
    """The submitted result goes against the trader: by its verdict, a pack or the label."""
    if inspection.verdict in ("rejected", "unlawful") or inspection.label_breach:
        return True
    return inspection.below_twice_tne > 0 and _absolute_limit_binds(inspection)


def _absolute_limit_binds(inspection: Inspection) -> bool:
    """Release 1.0.0 allowed a measure for any such pack, and its reports still do."""
    if inspection.e_mark or inspection.edition == 1:
        return True
    try:
        return regime_of(inspection).offers_single_packs
    except BadInput:  # the department has withdrawn its rule set, but the stored result tells
        stored = submitted_evaluation(inspection.submissions.latest())
        finding = stored.finding("below-twice-tne") or stored.finding("pack-too-short")
        return finding is not None and finding.severity == "breach"


def outcome_of(inspection: Inspection) -> Outcome | None:
    return Outcome.objects.filter(inspection__in=reports_of_batch(inspection)).first()


def record_outcome(
    *,
    inspection: Inspection,
    by: User,
    measure: str,
    note: str = "",
    follow_up_on: date | None = None,
    seen_revision: int = 0,
    reason: str = "",
) -> Outcome:
    """`seen_revision` is that of the outcome which the form showed, and 0 if there was none."""
    require_role(by, "inspector", "supervisor")
    with locked(reports_of_batch(inspection)[0].pk) as first:
        current = reports_of_batch(first)[-1]
        _require_fitting(current, measure, note, follow_up_on)
        outcome = outcome_of(first) or Outcome(inspection=current)
        refuse_if_stale(outcome, seen_revision)
        before = audit.snapshot(outcome, FIELDS) if outcome.pk else None
        outcome.measure, outcome.note, outcome.follow_up_on = measure, note, follow_up_on
        outcome.save()
        if before:
            action = Action.MEASURE_CHANGED
            audit.log_change(by=by, action=action, subject=outcome, before=before, reason=reason)
        else:
            action, after = Action.MEASURE_RECORDED, audit.snapshot(outcome, FIELDS)
            audit.log(by=by, action=action, subject=outcome, after=after)
    return outcome


def _require_fitting(inspection: Inspection, measure: str, note: str, day: date | None) -> None:
    if not calls_for_measure(inspection):
        raise ValidationError(
            _(
                "A measure is recorded for a signed batch that was rejected, or has an unlawful "
                "pack or a breach on the label."
            ),
            code="no-measure-called-for",
        )
    if measure == Outcome.Measure.OTHER and not note.strip():
        raise ValidationError(_("Say in the note what the measure was."), code="note-missing")
    longest = timedelta(days=366 * LATEST_FOLLOW_UP_YEARS)
    if day and not timedelta(0) <= day - inspection.measured_on <= longest:
        raise ValidationError(
            _("The follow-up must be due after the measurement, and within %(years)s years of it.")
            % {"years": LATEST_FOLLOW_UP_YEARS},
            code="day-out-of-range",
        )
