"""Signing: the report gets its number, its PDF and its seal, or nothing happens at all.

The PDF prints its number, so it is made before the number is taken, outside any transaction:
readings go on meanwhile, and a failure leaves no gap. Signers take turns, so that they do not
all make a PDF for the same number; the unique constraint is what guarantees it.
"""

import secrets

from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts import audit
from accounts.access import require_role
from accounts.models import Department, User
from accounts.stored_files import unsaved_file
from budgets.report.approval import Approval
from budgets.sealing import seals
from common import locks
from common.localising import as_validation_error
from inspections.actions import Action
from inspections.models import Inspection, Report
from inspections.records import images_of, submitted_evaluation
from inspections.services.drafts import search_text
from inspections.services.locking import locked, log
from inspections.services.numbers import next_sequence, require_numbers_settled
from inspections.services.pdf_queue import Busy, place_in_queue, signers_turn
from inspections.services.reassessments import reassess
from inspections.services.review import (
    has_worked_on,
    obstacles_to_signing,
    require_submitted,
)

MEANING = gettext_lazy(
    "I have reviewed this inspection, which I neither measured nor edited, and approve this report."
)
ATTEMPTS = 3


class ChangedSinceReview(ValidationError):
    def __init__(self) -> None:
        super().__init__(
            _("This inspection has changed since you opened it. Nothing was signed."), code="stale"
        )


def sign(
    *, inspection: Inspection, by: User, seen_revision: int, base_url: str, passphrase: str = ""
) -> Report:
    """The revision that the supervisor reviewed is sealed. `base_url` starts the public link."""
    require_role(by, "supervisor")
    busy = _("Others are signing just now. Nothing was signed; please try again.")
    with as_validation_error(), place_in_queue(busy, signer=by.pk), signers_turn():
        for _attempt in range(ATTEMPTS):
            current = Inspection.objects.get(pk=inspection.pk)
            require_signable(current, by, seen_revision)
            report = _prepare(current, by=by, base_url=base_url, passphrase=passphrase)
            if _issue(report, by=by, seen_revision=seen_revision):
                return report
    raise Busy(busy)


def require_seal_opens(*, by: User, passphrase: str) -> None:
    with as_validation_error():
        seals.unlock(seals.seal_for(by), passphrase)


def require_signable(inspection: Inspection, by: User, seen_revision: int) -> None:
    if has_worked_on(by, inspection):
        raise PermissionDenied(
            _("You measured or edited this inspection, so another must sign it.")
        )
    if inspection.revision != seen_revision:
        raise ChangedSinceReview
    require_submitted(inspection)
    require_numbers_settled()
    if obstacles := obstacles_to_signing(inspection):
        raise ValidationError(" ".join(obstacles), code="not-ready")


def _prepare(inspection: Inspection, *, by: User, base_url: str, passphrase: str) -> Report:
    from budgets.report.pdf import render_report
    from budgets.sealing.signature import sign_pdf

    department, seal = Department.current(), seals.seal_for(by)
    key = seals.unlock(seal, passphrase)
    now = timezone.localtime(timezone=department.zone).replace(microsecond=0)
    chain_number, chain_hash = audit.head()
    report = Report(
        inspection=inspection,
        submission=inspection.submissions.latest(),
        year=now.year,
        sequence=next_sequence(now.year),
        token=secrets.token_urlsafe(18),
        signed_by=by,
        signer_name=str(by),
        signed_at=now,
        chain_number=chain_number,
        chain_hash=chain_hash,
    )
    with translation.override(inspection.language):
        approval = Approval(
            number=report.number,
            signer=report.signer_name,
            signed_at=now,
            meaning=str(MEANING),
            seal_description=seal.description(),
            verification_url=base_url + reverse("genuine", args=[report.token]),
            chain_head=f"{chain_number}:{chain_hash}",
        )
    rendered = render_report(
        submitted_evaluation(report.submission),
        approval=approval,
        images=images_of(inspection, department),
    )
    pdf = sign_pdf(
        rendered,
        key,
        signer=approval.signer,
        meaning=approval.meaning,
        timestamp_url=department.timestamp_url,
    )
    report.pdf = unsaved_file(f"report-{report.number}.pdf", pdf, "application/pdf")
    return report


def _issue(report: Report, *, by: User, seen_revision: int) -> bool:
    """Nothing is issued if the number has gone to another report meanwhile."""
    with locked(report.inspection_id) as inspection:
        require_signable(inspection, by, seen_revision)
        locks.hold(locks.AUDIT_CHAIN)  # lost numbers are stated under it
        if next_sequence(report.year) != report.sequence:
            return False
        report.pdf.save()
        report.inspection = inspection
        report.save()
        inspection.number = report.number
        fields = {"state": Inspection.State.SIGNED, "number": report.number}
        log(
            inspection,
            by=by,
            action=Action.SIGNED,
            before={"state": inspection.state},
            after=fields | {"sha256": report.pdf.sha256},
            search_text=search_text(inspection),
            **fields,
        )
        reassess(inspection)  # the trail is ours now, so no news can slip in between
    return True
