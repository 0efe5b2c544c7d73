"""The whole record of an inspection, with the names, certificates and corrections of its report."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.conf import settings
from django.utils import timezone, translation

from accounts import audit
from accounts.models import Department
from budgets.report.approval import Images
from inspections.differences import differences
from inspections.draws import draw_details
from inspections.models import Inspection, Query, Reading, Submission
from inspections.objections import cautions, objections
from inspections.phrases import Phrases
from inspections.product_register import packer_of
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
    inspection, phrases = sheet.inspection, Phrases(sheet.inspection.language)
    unfinished = any(finding.severity == "pending" for finding in sheet.evaluation.findings)
    data: dict[str, Any] = sheet.data() | {
        "in_progress": unfinished,
        "checks": _checks(sheet),
        "objections": list(map(phrases.text_of, objections(sheet))),
        "cautions": list(map(phrases.text_of, cautions(sheet))),
        "details": _details(sheet, phrases),
    }
    data["details"]["translations"] = phrases.translations()
    if inspection.amends and (old := evaluation_of(inspection.amends)):
        with translation.override(inspection.language):
            changes = differences(old, evaluate(parse_record(data)))
        data["details"]["amendment"] = {
            "replaces": inspection.amends.number,
            "reason": inspection.amendment_reason,
            "changes": [
                {name: phrases.text_of(part) for name, part in change._asdict().items()}
                for change in changes
            ],
        }
        data["details"]["translations"] = phrases.translations()
    return parse_record(data)


def images_of(inspection: Inspection, department: Department) -> Images:
    photos = inspection.photos.filter(in_report=True).select_related("file")
    return Images(
        logo=bytes(department.logo.content) if department.logo else None,
        photos=[bytes(photo.file.content) for photo in photos],
    )


def _other_packer(inspection: Inspection) -> str | None:
    """Only a visit's form asks for the packer of a shop's goods."""
    if inspection.amends:
        return _other_packer(inspection.amends)
    packer = packer_of(inspection) if inspection.visit_id else None
    return packer.name if packer and packer.firm != inspection.trader.firm else None


def _details(sheet: Worksheet, phrases: Phrases) -> dict[str, Any]:
    inspection, department = sheet.inspection, sheet.department
    readings = list(inspection.readings.select_related("author").order_by("entry", "version"))
    authors = [reading.author for reading in readings if reading.version == 1]
    test = sheet.evaluation.test if sheet.evaluation else None
    photos = inspection.photos.filter(in_report=True).values_list("caption", "file__sha256")
    return {
        "example": settings.DEMO,
        "language": inspection.language,
        "reference": inspection.reference,
        "department": {"name": department.name, "address": department.address},
        "trader": {"name": inspection.trader.name, "address": inspection.trader.address},
        "packer": _other_packer(inspection),
        "place": inspection.place,
        "measured_on": inspection.measured_on,
        "measured_during": _period(sheet, readings),
        "lot": inspection.lot,
        "date_mark": inspection.date_mark,
        "piece_name" if inspection.unit == "pieces" else "label_unit": inspection.label_unit
        or None,
        "net_weight": inspection.net_weight,
        "gtin": inspection.gtin,
        "conditions": inspection.conditions,
        "remarks": inspection.remarks,
        "measured_by": [str(user) for user in dict.fromkeys(authors or [inspection.inspector])],
        **draw_details(inspection, second_sample=bool(test and test.second_sample)),
        "instruments": _instruments(sheet, phrases),
        "corrections": _corrections(sheet, readings),
        "not_kept": _not_kept(sheet) or None,
        "set_aside": [
            {"kind": kind, "readings": sheet.values(kind)}
            for kind in reading_kinds()
            if kind not in sheet.kinds and sheet.values(kind)
        ],
        "photos": [{"caption": caption, "sha256": sha256} for caption, sha256 in photos],
        "follows": (follows.number or follows.reference) if (follows := inspection.follows) else "",
    }


def _instruments(sheet: Worksheet, phrases: Phrases) -> list[dict[str, Any]]:
    uses: dict[int, list[str]] = defaultdict(list)
    for use in sheet.goods.uses:
        if use.key in sheet.uses:
            uses[sheet.uses[use.key].certificate_id].append(use.key)
    for check in sheet.checks:
        if check.balance_id in sheet.balances:
            uses[check.weights_certificate_id] = ["weights"]
    certificates = Certificate.objects.select_related("instrument").in_bulk(uses)
    return [_instrument(certificates[pk], purposes, phrases) for pk, purposes in uses.items()]


def _instrument(certificate: Certificate, uses: list[str], phrases: Phrases) -> dict[str, Any]:
    instrument, provenance = certificate.instrument, certificate.provenance
    return {
        "uses": uses,
        "name": f"{instrument.name} ({instrument.make})" if instrument.make else instrument.name,
        "serial_number": instrument.serial_number,
        "certificate_kind": certificate.kind,
        "certificate_number": certificate.number,
        "issuer": certificate.issuer,
        "valid_from": certificate.valid_from,
        "valid_until": certificate.valid_until,
        "derivation": phrases.text_of(provenance.note()) if provenance else "",
    }


def _corrections(sheet: Worksheet, readings: list[Reading]) -> list[dict[str, Any]]:
    positions = {kind: sheet.positions(kind) for kind in reading_kinds()}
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
            "at": _local(sheet, reading.taken_at),
        }
        for reading in sorted(readings, key=lambda reading: reading.saved_at)
        if reading.version > 1
    ]


def _not_kept(sheet: Worksheet) -> list[dict[str, Any]]:
    answers = (Query.Answer.REPLACED, Query.Answer.WITHDRAWN)
    return [
        audit.snapshot(query, ("kind", "position", "value", "instead", "reason"))
        | {"by": str(query.author), "at": _local(sheet, query.at)}
        for query in sheet.inspection.queries.filter(answer__in=answers).select_related("author")
    ]


def _checks(sheet: Worksheet) -> list[dict[str, Any]]:
    times = dict(sheet.inspection.checks.values_list("pk", "at"))
    part = sheet.checks_part(sheet.balances)
    return [check | {"at": _local(sheet, times[pk])} for pk, check in part.items() if pk in times]


def _period(sheet: Worksheet, readings: list[Reading]) -> dict[str, Any] | None:
    """A reading that was imported, or typed on another day, does not tell when it was taken."""
    firsts = [reading for reading in readings if reading.version == 1]
    if not (times := sorted(_local(sheet, reading.taken_at) for reading in firsts)):
        return None
    imported = any(reading.source == Reading.Source.IMPORTED for reading in firsts)
    other_day = times[0].date() != sheet.inspection.measured_on
    return {"first": times[0], "last": times[-1], "entered_later": imported or other_day}


def _local(sheet: Worksheet, moment: datetime) -> datetime:
    return timezone.localtime(moment, sheet.department.zone).replace(microsecond=0)
