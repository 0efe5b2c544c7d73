"""Correcting a reading, or striking it out. The old value stays."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from common import on_site
from common.reasons import required_reason
from inspections.actions import Action
from inspections.models import Inspection, Reading
from inspections.reading_values import check_value, read_value, unit_hinted
from inspections.services.locking import Queried, changing, log
from inspections.services.readings import (
    Source,
    logged,
    require_fit,
    require_in_service,
    require_kind,
    settle_query,
)
from inspections.worksheet import Worksheet, plan_of
from inspections.worksheet_queries import Entry
from metrology.goods import reading_kinds
from metrology.messages import BadInput, Message

MAX_CORRECTIONS = 500


def correct_reading(
    *,
    inspection: Inspection,
    by: User,
    kind: str,
    entry: int,
    version: int,
    text: str | None,
    reason: str,
    confirmed: bool = False,
) -> None:
    """The version that the inspector saw is replaced, confirmed or, with no `text`, struck out."""
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        old = sheet.entries[kind].get(entry)
        if old is None or old.version != version or old.value is None:
            raise ValidationError(
                _("Somebody has corrected this reading meanwhile. Open it again to see its value."),
                code="stale",
            )
        if sheet.correction_count >= MAX_CORRECTIONS:
            raise BadInput(
                "An inspection takes at most %(limit)s corrections.",
                code="too-many-corrections",
                limit=MAX_CORRECTIONS,
            )
        reading = _next_version(current, old, by=by, reason=reason, raw=text or "")
        if text is None:
            _strike(sheet, old, reading, confirmed=confirmed)
            return
        require_kind(sheet, kind)
        require_in_service(sheet, kind)
        with unit_hinted(sheet, kind, text):
            reading.value = read_value(sheet, kind, text)
            check_value(sheet, kind, reading.value)
            if reading.value == old.value:
                _confirm(sheet, old, reading)
                return
            sheet.put(reading)
            entered = {"entry": entry, "version": version, "text": text, "reason": reading.reason}
            settle_query(sheet, reading, by=by, confirmed=confirmed, entered=entered)
        _save(sheet, old, reading, Action.READING_CORRECTED)


def _next_version(
    inspection: Inspection, old: Entry, *, by: User, reason: str, raw: str
) -> Reading:
    return Reading(
        inspection=inspection,
        kind=old.kind,
        entry=old.entry,
        version=old.version + 1,
        reason=required_reason(reason),
        key=f"{old.kind}:{old.entry}:{old.version + 1}",
        raw=raw,
        source=Source.TYPED,
        author=by,
        taken_at=on_site.now(),
    )


def _confirm(sheet: Worksheet, old: Entry, reading: Reading) -> None:
    """A pack that was weighed again and read the same is confirmed."""
    if old.confirmed or old.kind != sheet.pack_kind:
        raise ValidationError(_("That is the value it has now."), code="value-unchanged")
    reading.confirmed = True
    _save(sheet, old, reading, Action.READING_CONFIRMED)


def _strike(sheet: Worksheet, old: Entry, reading: Reading, *, confirmed: bool) -> None:
    """A pack takes its own tare and its label with it, so that the later packs keep theirs."""
    position, struck = sheet.position(old.kind, old.entry), [(old, reading)]
    partners = [key for key, kind in sheet.kinds.items() if kind.per_pack and key != old.kind]
    for key in partners if old.kind == sheet.pack_kind else []:
        for entry, at in sheet.positions(key).items():
            if at == position:
                own, origin = sheet.entries[key][entry], {"reason": reading.reason, "raw": ""}
                struck.append(
                    (own, _next_version(sheet.inspection, own, by=reading.author, **origin))
                )
    doubt = _moves_others(sheet, old.kind, old.entry)
    for _before, each in struck:
        each.confirmed = bool(doubt)
        sheet.put(each)
    require_fit(sheet)
    if doubt and not confirmed:
        raise Queried(doubt)
    for before, each in struck:
        _save(sheet, before, each, Action.READING_STRUCK_OUT)


def _save(sheet: Worksheet, old: Entry, reading: Reading, action: Action) -> None:
    reading.save()
    log(
        sheet.inspection,
        by=reading.author,
        action=action,
        before=logged(old.kind, old.entry, old.value),
        after=logged(old.kind, old.entry, reading.value),
        reason=reading.reason,
    )


def _moves_others(sheet: Worksheet, kind: str, entry: int) -> Message | None:
    """Own tares and marks go by position, so striking one out gives later packs other ones."""
    position, plan = sheet.position(kind, entry), plan_of(sheet.inspection)
    if not reading_kinds()[kind].per_pack or position == len(sheet.values(kind)):
        return None
    paired = kind != sheet.pack_kind and position <= len(sheet.values(sheet.pack_kind))
    marked = kind == sheet.pack_kind and plan and plan.needs_marking and position <= plan.first.n
    if not (paired or marked):
        return None
    return Message(
        "The later entries would move up, to other packs' tares, labels or marks. That is right "
        "only if this entry was no pack at all. To weigh a pack again, enter its right value here."
    )
