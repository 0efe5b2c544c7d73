"""The signed reports: their numbers, and each stored PDF against the rows that it vouches for."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q

from accounts import audit
from accounts.models import AuditEntry, StoredFile
from budgets.models import Seal
from budgets.sealing.keys import fingerprint
from budgets.verifying.verification import SENTENCES, verify
from inspections.actions import Action
from inspections.integrity.readings import stored_readings
from inspections.models import Inspection, Report, Submission
from inspections.services.numbers import gaps
from metrology.messages import Message, quoted
from metrology.record.base import Record
from metrology.record.parsing import read_record

ISSUING = (Action.SIGNED, Action.TAKEN_IN)


def numbering_faults() -> Iterator[Message]:
    numbers, last = set(), defaultdict[int, int](int)
    lost = {(gap.year, n) for gap in gaps() for n in range(gap.first, gap.last + 1)}
    for report in Report.objects.only("year", "sequence").order_by("year", "sequence").iterator():
        between = range(last[report.year] + 1, report.sequence)
        if not all((report.year, n) in lost for n in between):
            yield Message("There is a gap before %(number)s.", number=report.number)
        last[report.year] = report.sequence
        numbers.add(report.number)
    told = AuditEntry.objects.filter(action__in=audit.stored_as(*ISSUING)).values_list(
        "after", flat=True
    )
    signed = Inspection.objects.filter(Q(state=Inspection.State.SIGNED) | ~Q(number=""))
    given = {after["number"] for after in told.iterator()}
    for number in sorted(given.union(signed.values_list("number", flat=True)) - numbers):
        yield Message("%(number)s was signed, but its report is gone.", number=quoted(number))


def report_faults(report_id: int) -> Iterator[Message]:
    from inspections.integrity.printed_head import printed_head  # pyHanko is slow to import

    report = Report.objects.get(pk=report_id)
    inspection = Inspection.objects.filter(pk=report.inspection_id).first()
    file = StoredFile.objects.filter(pk=report.pdf_id).first()
    if inspection is None or file is None:
        yield Message("Its inspection or its PDF is gone.")
        return
    pdf = bytes(file.content)
    yield from _signing_faults(report, inspection, hashlib.sha256(pdf).hexdigest())
    found = verify(pdf)
    if found.outcome != "unknown-signer":  # which seals are ours is for the trail to say
        what = SENTENCES[found.outcome] if found.not_understood else found.sentence
        yield Message("The stored PDF: %(what)s", what=what)
    if not found.certificate:
        return
    taken_in = audit.history(inspection, Action.TAKEN_IN).first()
    seal = fingerprint(found.certificate)
    if not (seal == taken_in.after["fingerprint"] if taken_in else _is_ours(seal)):
        yield Message("The stored PDF bears a seal that the trail does not know.")
        return
    if not taken_in:  # whose head was lost with it, and so were its photos
        yield from _anchor_faults(report, printed_head(pdf, found.imprint))
        yield from _photo_faults(inspection, found.record)
    if found.imprint.status_url and f"/{report.token}/" not in found.imprint.status_url:
        yield Message("Its public link is not the one that the PDF prints.")
    if found.record is None:
        return
    yield from _record_faults(report, inspection, found.record)
    if not found.differences and inspection.verdict != found.verdict:
        yield Message("The verdict in the register is not the signed one.")


def _signing_faults(report: Report, inspection: Inspection, sha256: str) -> Iterator[Message]:
    entry = audit.history(inspection, *ISSUING).last()
    if entry is None:
        yield Message("The trail does not tell of its signing.")
        return
    if entry.after["sha256"] != sha256:
        yield Message("The stored PDF is not the one whose hash is in the trail.")
    signer = report.signed_by_id if entry.action == Action.TAKEN_IN else entry.user_id
    logged = (entry.after["number"], entry.after["number"], signer)
    if (report.number, inspection.number, report.signed_by_id) != logged:
        yield Message("Its number or its signer is not the one in the trail.")


def _is_ours(seal_fingerprint: str) -> bool:
    return any(
        audit.history(seal).filter(after__fingerprint=seal_fingerprint).exists()
        for seal in Seal.objects.filter(fingerprint=seal_fingerprint).only("pk")
    )


def _anchor_faults(report: Report, head: tuple[int, str] | None) -> Iterator[Message]:
    if head is None:
        yield Message("The stored PDF prints no head of the trail.")
        return
    number, printed = head
    stored = AuditEntry.objects.filter(number=number).values_list("hash", flat=True).first()
    if stored is None:
        yield Message(
            "The trail was cut short: entry %(number)s, which the PDF prints, is gone.",
            number=number,
        )
    elif stored != printed:
        yield Message(
            "The trail was rewritten: entry %(number)s is not the one that the PDF prints.",
            number=number,
        )
    if (report.chain_number, report.chain_hash) != head:
        yield Message("The head of the trail in its row is not the one that the PDF prints.")


def _record_faults(report: Report, inspection: Inspection, record: Record) -> Iterator[Message]:
    submission = Submission.objects.filter(inspection=inspection).order_by("pk").last()
    if not (
        submission
        and submission.pk == report.submission_id
        and read_record(submission.record.encode()).as_json() == record.as_json()
    ):
        yield Message("The stored record is not the one in the PDF.")
    signed, stored = _signed_readings(record), _current_readings(inspection)
    for kind in sorted(signed.keys() | stored.keys()):
        if signed.get(kind, []) != stored.get(kind, []):
            yield Message("The stored %(kind)s readings are not the signed ones.", kind=kind)


def _photo_faults(inspection: Inspection, record: Record | None) -> Iterator[Message]:
    photos = inspection.photos.filter(in_report=True).values_list("file__sha256", flat=True)
    if record and list(photos) != [photo.sha256 for photo in record.details.photos]:
        yield Message("The stored photos are not the signed ones.")


def _signed_readings(record: Record) -> dict[str, list[Decimal]]:
    return record.readings_by_kind() | {
        part.kind: part.readings for part in record.details.set_aside
    }


def _current_readings(inspection: Inspection) -> dict[str, list[Decimal]]:
    newest = {place[:2]: taken for place, taken in sorted(stored_readings(inspection.pk).items())}
    readings = defaultdict(list)
    for (kind, _entry), taken in newest.items():
        if taken.value is not None:
            readings[kind].append(Decimal(taken.value))
    return readings
