"""Signed reports that the newest edition would judge differently, and what supervisors decide."""

import math
import time

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import User
from common.reasons import required_reason
from inspections.actions import Action
from inspections.lineage import signed_amendments
from inspections.models import Inspection, Reassessment, Upholding
from inspections.records import submitted_evaluation
from inspections.services.locking import locked
from metrology.editions import newest
from metrology.evaluation import judged_anew
from metrology.messages import BadInput

AT_ONCE = 50  # reports that one short write stores


def still_to_compare() -> int:
    compared = Reassessment.objects.filter(edition=newest().number).count()
    return _of_earlier_editions().count() - compared


def compare_reports(*, seconds: float = math.inf) -> None:
    """Each report of an earlier edition is judged once under the newest, as far as time allows."""
    deadline, last = time.monotonic() + seconds, 0
    done = Reassessment.objects.filter(inspection=OuterRef("pk"), edition=newest().number)
    waiting = _of_earlier_editions().exclude(Exists(done)).order_by("pk")
    while time.monotonic() < deadline and (some := list(waiting.filter(pk__gt=last)[:AT_ONCE])):
        # Another node may be at the same work, and comes to the same rows.
        Reassessment.objects.bulk_create([reassessed(each) for each in some], ignore_conflicts=True)
        last = some[-1].pk


def reassessed(inspection: Inspection) -> Reassessment:
    """A report that can no longer be judged at all is listed too, with the cause."""
    try:
        verdict, why = judged_anew(submitted_evaluation(inspection.submissions.latest()))
    except BadInput as refusal:
        verdict, why = "invalid", refusal.message
    differs = verdict != inspection.verdict
    return Reassessment(
        inspection=inspection,
        edition=newest().number,
        verdict=verdict,
        differs=differs,
        reason=why.as_json() if differs else {},
    )


def differing() -> QuerySet[Reassessment]:
    """A report that a signed amendment has replaced is no longer in question."""
    found = Reassessment.objects.filter(edition=newest().number, differs=True)
    return found.exclude(Exists(signed_amendments().filter(amends=OuterRef("inspection"))))


def undecided() -> QuerySet[Reassessment]:
    return differing().filter(upholding=None)


def uphold(*, inspection: Inspection, by: User, reason: str) -> Inspection:
    require_role(by, "supervisor")
    with locked(inspection.pk) as current:
        reassessment = undecided().filter(inspection=current).first()
        if reassessment is None:
            raise ValidationError(
                _("There is nothing to decide: this report is upheld, replaced or undisputed."),
                code="nothing-to-decide",
            )
        if current.amendments.exclude(state=Inspection.State.ABANDONED).exists():
            raise ValidationError(
                _("This report has an amendment already."), code="amended-already"
            )
        reason = required_reason(reason)
        Upholding.objects.create(reassessment=reassessment, by=by, reason=reason)
        after = {"edition": reassessment.edition}
        audit.log(by=by, action=Action.UPHELD, subject=current, after=after, reason=reason)
    return current


def upholding_of(inspection: Inspection) -> Upholding | None:
    of_it = {"reassessment__inspection": inspection, "reassessment__edition": newest().number}
    return Upholding.objects.filter(**of_it).select_related("by").first()


def _of_earlier_editions() -> QuerySet[Inspection]:
    return Inspection.objects.filter(state=Inspection.State.SIGNED, edition__lt=newest().number)
