"""A supervisor's review of a whole visit."""

from contextlib import suppress

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.access import require_role
from accounts.models import User
from inspections.actions import Action
from inspections.models import Inspection, Visit
from inspections.services.locking import locked_visit
from inspections.services.visits import move_visit


def took_part(user: User, visit: Visit) -> bool:
    return visit.inspectors.filter(pk=user.pk).exists()


def close_review(*, visit: Visit, by: User) -> None:
    """The review ends once each test is signed or returned. A returned one comes back alone."""
    require_role(by, "supervisor")
    if took_part(by, visit):
        raise PermissionDenied(_("You took part in this visit, so another must review it."))
    with locked_visit(visit) as current:
        is_waiting = current.tests.filter(state=Inspection.State.SUBMITTED).exists()
        if current.state != Visit.State.SUBMITTED or is_waiting:
            raise ValidationError(
                _("The visit is not waiting for review, or one of its tests still is."),
                code="not-submitted",
            )
        move_visit(current, Visit.State.REVIEWED, by=by, action=Action.VISIT_REVIEWED)


def close_review_if_done(*, visit: Visit, by: User) -> None:
    with suppress(ValidationError, PermissionDenied):
        close_review(visit=visit, by=by)
