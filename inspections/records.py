"""The whole record of an inspection, with the names, certificates and corrections of its report."""

from collections import defaultdict
from typing import Any

from django.conf import settings
from django.utils import timezone, translation

from accounts.models import Department
from budgets.report.approval import Images
from inspections.differences import differences
from inspections.draws import draw_details
from inspections.models import Inspection, Reading, Submission
from inspections.objections import cautions, objections
from inspections.worksheet import Worksheet
from instruments.models import Certificate
from metrology.evaluation import Evaluation, evaluate
from metrology.goods import reading_kinds
from metrology.record.base import Record
from metrology.record.parsing import parse_record, read_record
from metrology.stored_result import read_result


def evaluation_of(
    inspection: Inspection, department: Department | None = None
) -> Evaluation | None:
    """Submitted work has its stored result. Other work is judged now, if it makes a record."""
    if inspection.state in (Inspection.State.SUBMITTED, Inspection.State.SIGNED):
        return submitted_evaluation(inspection.submissions.latest())
    record = _full_record(Worksheet(inspection, department))
    return evaluate(record) if record else None


def submitted_evaluation(submission: Submission) -> Evaluation:
    """Release 1.0.0 stored no result, but its edition gives the same one for ever."""
    record = read_record(submission.record.encode())
    return read_result(submission.result, record) if submission.result else evaluate(record)


def _full_record(sheet: Worksheet) -> Record | None:
    if sheet.evaluation is None:
        return None
    inspection = sheet.inspection
    unfinished = any(finding.severity == "pending" for finding in sheet.evaluation.findings)
    with translation.override(inspection.language):
        data: dict[str, Any] = sheet.data() | {
            "in_progress": unfinished,
            "objections": objections(inspection),
            "cautions": cautions(inspection),
            "details": _details(sheet),
        }
        if inspection.amends and (old := evaluation_of(inspection.amends)):
            data["details"]["amendment"] = {
                "replaces": inspection.amends.number,
                "reason": inspection.amendment_reason,
                "changes": differences(old, evaluate(parse_record(data))),
            }
    return parse_record(data)


def images_of(inspection: Inspection, department: Department) -> Images:
    photos = inspection.photos.filter(in_report=True).select_related("file")
    return Images(
        logo=bytes(department.logo.content) if department.logo else None,
        photos=[bytes(photo.file.content) for photo in photos],
    )


def _details(sheet: Worksheet) -> dict[str, Any]:
    inspection, department = sheet.inspection, sheet.department
    readings = list(inspection.readings.select_related("author").order_by("entry", "version"))
    authors = [reading.author for reading in readings if reading.version == 1]
    test = sheet.evaluation.test if sheet.evaluation else None
    photos = inspection.photos.filter(in_report=True).values_list("caption", "file__sha256")
    return {
        "example": settings.DEMO,
        "language": inspection.language,
        "reference": str(inspection.pk),
        "department": {"name": department.name, "address": department.address},
        "trader": {"name": inspection.trader.name, "address": inspection.trader.address},
        "place": inspection.place,
        "measured_on": inspection.measured_on,
        "lot": inspection.lot,
        "gtin": inspection.gtin,
        "conditions": inspection.conditions,
        "remarks": inspection.remarks,
        "measured_by": [str(user) for user in dict.fromkeys(authors or [inspection.inspector])],
        **draw_details(inspection, second_sample=bool(test and test.second_sample)),
        "instruments": _instruments(sheet),
        "corrections": _corrections(sheet, readings),
        "set_aside": [
            {"kind": kind, "readings": sheet.values(kind)}
            for kind in reading_kinds()
            if kind not in sheet.kinds and sheet.values(kind)
        ],
        "photos": [{"caption": caption, "sha256": sha256} for caption, sha256 in photos],
        "follows": str(inspection.follows or ""),
    }


def _instruments(sheet: Worksheet) -> list[dict[str, Any]]:
    uses: dict[int, list[str]] = defaultdict(list)
    for use in sheet.goods.uses:
        if use.key in sheet.uses:
            uses[sheet.uses[use.key].certificate_id].append(use.key)
    checks = sheet.inspection.checks.filter(
        balance_certificate__instrument__in=sheet.balances, weights_certificate__withdrawn_at=None
    )
    for certificate_id in checks.values_list("weights_certificate_id", flat=True):
        uses[certificate_id] = ["weights"]
    certificates = Certificate.objects.select_related("instrument").in_bulk(uses)
    return [_instrument(certificates[pk], purposes) for pk, purposes in uses.items()]


def _instrument(certificate: Certificate, uses: list[str]) -> dict[str, Any]:
    instrument = certificate.instrument
    return {
        "uses": uses,
        "name": f"{instrument.name} ({instrument.make})" if instrument.make else instrument.name,
        "serial_number": instrument.serial_number,
        "certificate_kind": certificate.kind,
        "certificate_number": certificate.number,
        "issuer": certificate.issuer,
        "valid_from": certificate.valid_from,
        "valid_until": certificate.valid_until,
        "derivation": certificate.derivation_note(),
    }


def _corrections(sheet: Worksheet, readings: list[Reading]) -> list[dict[str, Any]]:
    zone, positions = (
        sheet.department.zone,
        {kind: sheet.positions(kind) for kind in reading_kinds()},
    )
    values = {(r.kind, r.entry, r.version): r.value for r in readings}
    return [
        {
            "kind": reading.kind,
            "entry": reading.entry,
            "position": positions[reading.kind].get(reading.entry),
            "old": values[reading.kind, reading.entry, reading.version - 1],
            "new": reading.value,
            "reason": reading.reason,
            "by": str(reading.author),
            "at": timezone.localtime(reading.saved_at, zone).replace(microsecond=0),
        }
        for reading in sorted(readings, key=lambda reading: reading.saved_at)
        if reading.version > 1
    ]
