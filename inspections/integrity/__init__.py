"""What `fillcheck audit` checks. It finds what was changed past Fillcheck and its triggers."""

import hashlib
from collections.abc import Iterable, Iterator

from accounts import audit
from accounts.models import AuditEntry, StoredFile
from inspections.integrity.own_rule_sets import rule_set_faults
from inspections.integrity.readings import reading_faults
from inspections.integrity.reports import numbering_faults, report_faults
from inspections.integrity.results import result_faults
from inspections.models import Inspection, Report
from instruments.models import Certificate
from metrology.messages import Message, quoted

Fault = Message | str


def faults() -> Iterator[Fault]:
    """This needs one snapshot of the database, or work in progress would look like a fault."""
    yield from _about(Message("The audit trail"), audit.chain_faults())
    yield from _about(Message("Stored files"), _file_faults())
    yield from _about(Message("Rule sets"), rule_set_faults())
    yield from _about(Message("Report numbers"), numbering_faults())
    for pk in Inspection.objects.order_by("pk").values_list("pk", flat=True).iterator():
        yield from _about(Message("Inspection %(id)s", id=pk), reading_faults(pk))
        yield from _about(Message("Inspection %(id)s", id=pk), result_faults(pk))
    reports = Report.objects.only("year", "sequence").order_by("year", "sequence")
    for report in reports.iterator():
        yield from _about(Message("Report %(number)s", number=report), report_faults(report.pk))


def _about(place: Message, found: Iterable[Fault]) -> Iterator[Message]:
    try:
        for fault in found:
            yield Message("%(place)s: %(cause)s", place=place, cause=fault)
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError) as error:
        yield Message(
            "%(place)s: A stored value cannot be read: %(cause)s", place=place, cause=quoted(error)
        )


def _file_faults() -> Iterator[Message]:
    for file in StoredFile.objects.order_by("pk").iterator(chunk_size=1):
        if hashlib.sha256(file.content).hexdigest() != file.sha256:
            yield Message("File %(id)s, %(name)s, was altered.", id=file.pk, name=quoted(file))
    scans = Certificate.objects.values_list("number", "instrument_id", "scan__sha256")
    for number, instrument_id, sha256 in scans.filter(scan__isnull=False).iterator():
        entries = AuditEntry.objects.filter(subject=f"instrument:{instrument_id}")
        if not entries.filter(after__scan=sha256).exists():
            yield Message(
                "The scan of certificate %(number)s is not the one in the trail.",
                number=quoted(number),
            )
