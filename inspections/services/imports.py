"""Importing a file: its readings, the values that were left out, and the file itself."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import StoredFile, User
from common.reasons import required_reason
from inspections.actions import Action
from inspections.import_preview import Part
from inspections.models import ImportedFile, Inspection, Query
from inspections.services.locking import changing, log
from inspections.services.queries import answer, put_query
from inspections.services.readings import import_readings
from inspections.worksheet import Worksheet
from metrology.messages import Message

MOST_KEPT = 100


def import_file(
    *,
    inspection: Inspection,
    by: User,
    file: StoredFile,
    parts: list[Part],
    key: str,
    reason: str = "",
) -> int:
    """Everything is saved or nothing, once for each `key`. The readings' number is returned."""
    with changing(inspection, by=by) as current:
        saved = sum(
            import_readings(
                inspection=current, by=by, kind=part.kind, rows=part.readings, key=f"{key}{index}"
            )
            for index, part in enumerate(parts)
        )
        if saved:
            _withdraw_left_out(Worksheet(current), by, parts, reason)
            keep_file(current, by=by, file=file)
    return saved


def keep_file(current: Inspection, *, by: User, file: StoredFile) -> ImportedFile:
    """The inspection is locked already. A file that it has is not stored again."""
    if kept := current.imported_files.filter(file__sha256=file.sha256).first():
        return kept
    if current.imported_files.count() >= MOST_KEPT:
        raise ValidationError(
            _("An inspection keeps at most %(limit)s imported files.") % {"limit": MOST_KEPT},
            code="too-many-files",
        )
    file.save()
    log(current, by=by, action=Action.FILE_KEPT, after={"name": file.name, "sha256": file.sha256})
    return ImportedFile.objects.create(inspection=current, file=file)


def _withdraw_left_out(sheet: Worksheet, by: User, parts: list[Part], reason: str) -> None:
    """A value that the inspector leaves out is on record like one withdrawn at the balance."""
    for part in parts:
        for row in part.left_out:
            assert row.held_back is not None
            why = Message("It stood in line %(line)s of an imported file.", line=row.line)
            entered = {"text": row.text, "line": row.line, "column": row.column}
            query = put_query(
                sheet, why, by=by, kind=part.kind, value=row.held_back, entered=entered
            )
            answer(sheet, query, Query.Answer.WITHDRAWN, by=by, reason=required_reason(reason))
