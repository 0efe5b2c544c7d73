"""Taking a report that a restore has lost back in, from its signed PDF."""

import json
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.access import require_role
from accounts.models import StoredFile, User
from accounts.stored_files import unsaved_file
from budgets.sealing.keys import fingerprint
from budgets.sealing.seals import sealed_certificates
from common import locks
from common.localising import as_validation_error, say
from inspections import rebuilding
from inspections.actions import Action
from inspections.lineage import standing
from inspections.models import (
    BalanceCheck,
    Inspection,
    InstrumentUse,
    Reading,
    Report,
    Submission,
    Trader,
)
from inspections.models.report import year_and_sequence
from inspections.references import is_reference, new_reference
from inspections.services.balance_checks import logged_check
from inspections.services.drafts import search_text
from inspections.services.instruments import named
from inspections.services.locking import log
from inspections.services.numbers import note_issued
from inspections.services.reassessments import reassess
from inspections.services.review import NO_FIGURES, listed_figures, move
from inspections.services.traders import saved_trader, trader_named
from metrology.evaluation import Evaluation, evaluate
from metrology.record.base import Record
from metrology.stored_result import write_result

if TYPE_CHECKING:
    from budgets.verifying.verification import Verification

State = Inspection.State
_NUMBER = re.compile(r"\d{4}-\d{5,6}", re.ASCII)
_TOKEN = re.compile(r"/verify/([\w-]{8,40})/\Z", re.ASCII)


def take_in(
    *, pdf: bytes, by: User, seal_fingerprint: str = "", without_predecessor: bool = False
) -> Report:
    """The report gets back its number, its link and its place among the batch's reports.

    `seal_fingerprint` vouches for a seal that was lost too.
    """
    from inspections.integrity.printed_head import printed_head  # pyHanko is slow to import

    require_role(by, "admin", "supervisor")
    with as_validation_error():
        found = _verified(pdf, seal_fingerprint)
    assert found.record and found.signed_at
    number, token = found.imprint.number, _TOKEN.search(found.imprint.status_url)
    head, details = printed_head(pdf, found.imprint), found.record.details
    if not (
        _NUMBER.fullmatch(number) and token and head and details.trader and details.measured_on
    ):
        raise ValidationError(_("This PDF is no report of an installation."), code="not-a-report")
    year, sequence = year_and_sequence(number)
    report = Report(year=year, sequence=sequence, token=token[1], signed_at=found.signed_at)
    report.chain_number, report.chain_hash = head
    report.signer_name, report.signed_by = found.signer, rebuilding.user_named(found.signer) or by
    file = unsaved_file(f"report-{number}.pdf", pdf, "application/pdf")
    with transaction.atomic():
        list(_of_the_batch(found.record).select_for_update(no_key=True))
        locks.hold(locks.AUDIT_CHAIN)  # numbers are taken under it
        _require_missing(report, file)
        amended = _predecessor(found.record, report, may_lack=without_predecessor)
        _store(report, file, found, amended, by=by)
    return report


def _verified(pdf: bytes, vouched_for: str) -> "Verification":
    from budgets.verifying.verification import verify

    found = verify(pdf, sealed_certificates())
    if found.outcome == "unknown-signer" and found.certificate:
        if "".join(filter(str.isalnum, vouched_for)).lower() != fingerprint(found.certificate):
            raise ValidationError(
                _(
                    "This installation does not know the seal of this PDF. If that seal was made "
                    "after the backup, give its fingerprint, from a source that you trust."
                ),
                code="seal-unknown",
            )
        found = verify(pdf, [found.certificate])
    if found.outcome != "trusted":
        raise ValidationError(say(found.sentence), code="not-trusted")
    return found


def _require_missing(report: Report, file: StoredFile) -> None:
    same = Q(year=report.year, sequence=report.sequence) | Q(token=report.token)
    if not (known := Report.objects.filter(same).first()):
        return
    if known.pdf.sha256 == file.sha256:
        raise ValidationError(
            _("Report %(number)s is on file already.") % {"number": known}, code="report-on-file"
        )
    raise ValidationError(
        _("The number %(number)s has been given to another report, so this one cannot have it.")
        % {"number": report},
        code="number-taken",
    )


def _of_the_batch(record: Record) -> QuerySet[Inspection]:
    """Release 1.0.0 printed the inspection's key, which may have gone to another since."""
    details, same = record.details, Q(reference=record.details.reference)
    if details.reference.isdecimal():
        product = {"product_name": record.product.name, "measured_on": details.measured_on}
        same = Q(pk=int(details.reference), **product)
    if details.amendment:
        same |= Q(number=details.amendment.replaces) | Q(amends__number=details.amendment.replaces)
    return Inspection.objects.filter(pk__in=Inspection.objects.filter(same).values("pk"))


def _predecessor(record: Record, report: Report, *, may_lack: bool) -> Inspection | None:
    amendment, current = record.details.amendment, _of_the_batch(record) & standing()
    if (latest := current.last()) and latest.report.signed_at > report.signed_at:
        raise ValidationError(
            _("This batch has a later report on file, %(number)s, which stays the current one.")
            % {"number": latest.number},
            code="later-report-on-file",
        )
    if amendment and not (may_lack or (latest and latest.number == amendment.replaces)):
        raise ValidationError(
            _("This report replaces report %(number)s, which is lost too. Take that in first.")
            % {"number": amendment.replaces},
            code="predecessor-missing",
        )
    return latest


def _store(
    report: Report, file: StoredFile, found: "Verification", amended: Inspection | None, *, by: User
) -> None:
    assert found.record and found.certificate
    evaluation = evaluate(found.record)
    left_over = list(_give_up_copies(found.record, report, by=by))
    note_issued(report.year, report.sequence, by=by)
    inspection, fields = _inspection(evaluation, report, [*left_over, amended], by=by)
    inspection.amends = amended
    inspection.save()
    Reading.objects.bulk_create(rebuilding.readings_of(found.record, inspection))
    uses = InstrumentUse.objects.bulk_create(rebuilding.uses_of(found.record, inspection))
    checks = BalanceCheck.objects.bulk_create(rebuilding.checks_of(evaluation, inspection, uses))
    report.submission = Submission.objects.create(
        inspection=inspection,
        by=inspection.inspector,
        at=report.signed_at,
        record=json.dumps(found.record.as_json(), ensure_ascii=False),
        result=write_result(evaluation),
    )
    file.save()
    report.inspection, report.pdf, inspection.number = inspection, file, report.number
    report.save()
    signed: dict[str, Any] = {"state": State.SIGNED, "number": report.number}
    after = {
        **fields,
        **signed,
        **named({use.use: use.certificate for use in uses}),
        "checks": list(map(logged_check, checks)),
        "replaces": amended and amended.number,
        "sha256": file.sha256,
        "submission": report.submission.sha256,
        "fingerprint": fingerprint(found.certificate),
    }
    searched = search_text(inspection)
    log(inspection, by=by, action=Action.TAKEN_IN, after=after, search_text=searched, **signed)
    reassess(inspection)


def _give_up_copies(record: Record, report: Report, *, by: User) -> Iterator[Inspection]:
    """The backup may hold the work as it was before its signing. It must not be signed again."""
    for copy in _of_the_batch(record).filter(state__in=(*Inspection.OPEN, State.SUBMITTED)):
        with translation.override(copy.language):
            note = _("It was signed as report %(number)s, which was taken back in after a restore.")
        note %= {"number": report}
        move(copy, State.ABANDONED, by=by, action=Action.ABANDONED, note=note, **NO_FIGURES)
        yield copy


def _inspection(
    evaluation: Evaluation, report: Report, kin: list[Inspection | None], *, by: User
) -> tuple[Inspection, dict[str, object]]:
    """What the record does not tell is taken from the batch's other rows, if there are any."""
    record, known = evaluation.record, next(filter(None, kin), None)
    details, party = record.details, record.details.trader
    assert party
    reference = known.reference if known else new_reference()
    trader = known.trader if known and known.trader_name == party.name else None
    trader = trader or trader_named(party.name, party.address) or trader_named(party.name)
    inspection = Inspection(
        edition=evaluation.edition,
        inspector=next(filter(None, map(rebuilding.user_named, details.measured_by)), by),
        trader=trader or saved_trader(Trader(name=party.name, address=party.address), by),
        trader_name=party.name,
        follows=known.follows if known else None,
        amendment_reason=details.amendment.reason if details.amendment else "",
        draw=rebuilding.draw_of(record),
        **listed_figures(evaluation),
    )
    fields = rebuilding.fields_of(record) | {
        "reference": details.reference if is_reference(details.reference) else reference,
        "product_group": known.product_group if known else "",
    }
    inspection.set_values(fields)
    return inspection, fields
