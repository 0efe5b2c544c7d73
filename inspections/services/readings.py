"""Entering readings. Nothing here overwrites or deletes one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_role
from accounts.models import Department, User
from common.localising import say
from inspections.actions import Action
from inspections.models import Inspection, Reading
from inspections.reading_values import check_value, next_entry, read_value, unit_hinted
from inspections.services.instruments import unusable
from inspections.services.locking import changing, locked, log, require_open
from inspections.services.queries import Queried
from inspections.worksheet import Worksheet
from metrology.goods import reading_kinds
from metrology.messages import BadInput

Source = Reading.Source


@dataclass(frozen=True)
class Added:
    sheet: Worksheet  # with the new reading in it
    entry: int
    revision_before: int | None  # None if it had arrived before


def add_reading(
    *,
    inspection_id: int,
    by: User,
    kind: str,
    text: str,
    key: str,
    source: str = Source.TYPED,
    confirmed: bool = False,
    waited: timedelta = timedelta(0),
    department: Department | None = None,
) -> Added:
    """A reading is appended once: the same `key` again changes nothing."""
    require_role(by, "inspector")
    with locked(inspection_id) as inspection:
        sheet = Worksheet(inspection, department)
        if entry := sheet.entry_with_key(key):
            return Added(sheet, entry, None)
        require_open(inspection)
        require_kind(sheet, kind)
        require_in_service(sheet, kind)
        kept = _settle_checks(sheet, kind)
        with unit_hinted(sheet, kind, text):
            value = read_value(sheet, kind, text, from_port=source == Source.BALANCE)
            check_value(sheet, kind, value)
            reading = _next_reading(sheet, kind, value, by=by, key=key, raw=text, source=source)
            reading.taken_at = reading.saved_at - waited
            settle_query(sheet, reading, confirmed=confirmed)
        revision_before = inspection.revision
        reading.save(force_insert=True)
        after = logged(kind, reading.entry, value)
        log(inspection, by=by, action=Action.READING_ENTERED, after=after, **kept)
    return Added(sheet, reading.entry, revision_before)


def import_readings(
    *, inspection: Inspection, by: User, kind: str, rows: Sequence[tuple[str, Decimal]], key: str
) -> int:
    """All rows are saved or none, once for each `key`, and their number is returned.

    A row is its text and its value.
    """
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        if not rows or sheet.entry_with_key(f"{key}.0"):
            return 0
        require_kind(sheet, kind)
        require_in_service(sheet, kind)
        kept, readings = _settle_checks(sheet, kind), []
        for index, (text, value) in enumerate(rows):
            check_value(sheet, kind, value)
            origin = {"key": f"{key}.{index}", "raw": text, "source": Source.IMPORTED}
            readings.append(_next_reading(sheet, kind, value, by=by, **origin))
        require_fit(sheet)
        Reading.objects.bulk_create(readings)
        after = logged(kind, readings[0].entry, [reading.value for reading in readings])
        log(current, by=by, action=Action.READING_IMPORTED, after=after, **kept)
    return len(readings)


def logged(kind: str, entry: int, value: object) -> dict[str, object]:
    """An import is logged with its first entry, and the list of its values."""
    return {gettext_noop("kind"): kind, gettext_noop("entry"): entry, gettext_noop("value"): value}


def require_kind(sheet: Worksheet, kind: str) -> None:
    if not sheet.has_instruments:
        raise ValidationError(_("Choose the instruments first."), code="instrument-needed")
    if kind not in sheet.kinds:
        raise ValidationError(
            _("The method has been changed, and takes no such reading now."), code="method-changed"
        )


def require_in_service(sheet: Worksheet, kind: str) -> None:
    """An instrument may have failed a check, here or elsewhere, since it was chosen."""
    for use, used in sheet.uses.items():
        if used.out_of_service and use in reading_kinds()[kind].measured_with:
            why = _("out of service: %(reason)s") % {"reason": used.out_of_service}
            raise unusable(used.name, why)


def _settle_checks(sheet: Worksheet, kind: str) -> dict[str, Any]:
    """After the first pack it is too late for a check before the sample, or to require one."""
    if kind != sheet.pack_kind or sheet.values(kind):
        return {}
    if not sheet.settings["checks_required"]:
        return {"kept_settings": sheet.inspection.kept_settings | {"checks_required": False}}
    if sheet.evaluation and (missing := sheet.evaluation.finding("check-before-needed")):
        way_out = _("Discard this reading, and weigh the pack again after the check.")
        raise ValidationError(f"{say(missing.message)} {way_out}", code="check-before-needed")
    return {}


def _next_reading(
    sheet: Worksheet, kind: str, value: Decimal, *, by: User, **origin: str
) -> Reading:
    now = timezone.now()
    reading = Reading(
        inspection_id=sheet.inspection.pk,
        kind=kind,
        entry=next_entry(sheet, kind),
        value=value,
        author_id=by.pk,
        taken_at=now,
        saved_at=now,
        **origin,
    )
    sheet.put(reading)
    return reading


def settle_query(sheet: Worksheet, reading: Reading, *, confirmed: bool) -> None:
    """The reading is on the worksheet. An unlikely one is kept only as confirmed, and marked so."""
    assert reading.value is not None
    require_fit(sheet)
    if doubt := sheet.place(reading.kind, reading.entry).query(reading.value):
        if not confirmed:
            raise Queried(doubt)
        reading.confirmed = True
        sheet.put(reading)


def require_fit(sheet: Worksheet) -> None:
    """Each value has been checked by itself, but the record may refuse them together."""
    if refusal := sheet.misfit():
        raise BadInput(refusal.cause.template, code=refusal.code, **refusal.cause.values)
