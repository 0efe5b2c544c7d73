"""A supervisor's decision that reports stand, though they were put in doubt."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import User
from common.reasons import required_reason
from inspections.actions import Action
from inspections.models import Inspection, Reassessment, Upholding
from inspections.services.reassessments import doubts_about
from inspections.services.review import has_worked_on, require_unamended


@transaction.atomic
def uphold(*, doubts: Collection[Reassessment], by: User, reason: str) -> None:
    """The reason answers just the doubts that the supervisor saw, and none that came since."""
    require_role(by, "supervisor")
    reason = required_reason(reason)
    reports = Inspection.objects.filter(pk__in=[doubt.inspection_id for doubt in doubts])
    locked = {each.pk: each for each in reports.select_for_update(no_key=True).order_by("pk")}
    for doubt in doubts:
        _require_open_to(by, doubt, locked[doubt.inspection_id])
    for doubt in doubts:
        Upholding.objects.create(reassessment=doubt, by=by, reason=reason)
        after = {"edition": doubt.edition, "news": doubt.entry or None}
        audit.log(by=by, action=Action.UPHELD, subject=doubt.inspection, after=after, reason=reason)


def _require_open_to(supervisor: User, doubt: Reassessment, report: Inspection) -> None:
    number = {"number": report.number}
    if doubt not in doubts_about(report):
        text = _("Report %(number)s has been decided, or more has become known. Open it again.")
        raise ValidationError(text % number, code="nothing-to-decide")
    if has_worked_on(supervisor, report):
        text = _("You measured or edited report %(number)s, so another must decide on it.")
        raise ValidationError(text % number, code="own-work")
    require_unamended(report)
