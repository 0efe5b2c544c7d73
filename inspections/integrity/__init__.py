"""What `fillcheck audit` checks. It finds what was changed past Fillcheck and its triggers."""

import hashlib
from collections.abc import Iterable, Iterator

from django.core.exceptions import ObjectDoesNotExist, ValidationError

from accounts import audit
from accounts.models import AuditEntry, StoredFile
from inspections.integrity.own_rule_sets import rule_set_faults
from inspections.integrity.parts import part_faults
from inspections.integrity.readings import reading_faults
from inspections.integrity.registry import instrument_faults, seal_faults
from inspections.integrity.reports import numbering_faults, report_faults
from inspections.integrity.results import result_faults
from inspections.integrity.rows import merger_faults, row_faults
from inspections.integrity.visits import arrival_faults, product_faults, visit_faults
from inspections.models import Inspection, Product, Report, Visit
from inspections.services.reassessments import is_behind
from instruments.models import Certificate, Instrument
from metrology.messages import Message, quoted

Fault = Message | str
_UNREADABLE = (
    *(ValueError, TypeError, LookupError, ArithmeticError, AttributeError),
    *(ValidationError, ObjectDoesNotExist),
)


def faults() -> Iterator[Fault]:
    """This needs one snapshot of the database, or work in progress would look like a fault."""
    yield from _about(Message("The audit trail"), audit.chain_faults())
    yield from _about(Message("Stored files"), _file_faults())
    yield from _about(Message("Rule sets"), rule_set_faults())
    yield from _about(Message("Rows"), row_faults())
    yield from _about(Message("Rows"), merger_faults())
    yield from _about(Message("Seals"), seal_faults())
    for instrument in Instrument.objects.order_by("pk"):
        place = Message("Instrument %(name)s", name=quoted(instrument))
        yield from _about(place, instrument_faults(instrument))
    yield from _about(Message("Report numbers"), numbering_faults())
    for pk in Visit.objects.order_by("pk").values_list("pk", flat=True).iterator():
        yield from _about(Message("Visit %(id)s", id=pk), visit_faults(pk))
    yield from _about(Message("Entries from a device"), arrival_faults())
    for pk in Product.objects.order_by("pk").values_list("pk", flat=True).iterator():
        yield from _about(Message("Product %(id)s", id=pk), product_faults(pk))
    judged_again = not is_behind()
    for pk in Inspection.objects.order_by("pk").values_list("pk", flat=True).iterator():
        place = Message("Inspection %(id)s", id=pk)
        for found in (reading_faults(pk), part_faults(pk), result_faults(pk, judged_again)):
            yield from _about(place, found)
    reports = Report.objects.only("year", "sequence").order_by("year", "sequence")
    for report in reports.iterator():
        yield from _about(Message("Report %(number)s", number=report), report_faults(report.pk))


def _about(place: Message, found: Iterable[Fault]) -> Iterator[Message]:
    try:
        for fault in found:
            yield Message("%(place)s: %(cause)s", place=place, cause=fault)
    except _UNREADABLE as error:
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
