"""Correcting a reading, or striking it out. The old value stays."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from common.reasons import required_reason
from inspections.actions import Action
from inspections.models import Inspection, Reading
from inspections.plausibility import Queried, query
from inspections.reading_values import check_value, read_value
from inspections.services.locking import changing, log
from inspections.services.readings import Source, logged, require_kind, require_tares_below_gross
from inspections.worksheet import Kind, Worksheet, plan_of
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
    """Replace the version that the inspector saw or, with no `text`, strike it out."""
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        old = sheet.entries[kind].get(entry)
        if old is None or old.version != version or old.value is None:
            raise ValidationError(
                _("Somebody has corrected this reading meanwhile. Open it again to see its value.")
            )
        if sheet.correction_count >= MAX_CORRECTIONS:
            raise BadInput(
                "An inspection takes at most %(limit)s corrections.", limit=MAX_CORRECTIONS
            )
        value = None
        if text is not None:
            require_kind(sheet, kind)
            value = read_value(sheet, kind, text)
            check_value(sheet, kind, value)
            if value == old.value:
                raise ValidationError(_("That is the value it has now."))
        doubt = _moves_others(sheet, kind, entry) if value is None else query(sheet, kind, value)
        reading = Reading(
            inspection=current,
            kind=kind,
            entry=entry,
            version=version + 1,
            value=value,
            reason=required_reason(reason),
            key=f"{kind}:{entry}:{version + 1}",
            raw=text or "",
            source=Source.TYPED,
            confirmed=bool(doubt),
            author=by,
            taken_at=timezone.now(),
        )
        sheet.put(reading)
        require_tares_below_gross(sheet)
        if doubt and not confirmed:
            raise Queried(doubt)
        reading.save()
        action = Action.READING_CORRECTED if text else Action.READING_STRUCK_OUT
        log(
            current,
            by=by,
            action=action,
            before=logged(kind, entry, old.value),
            after=logged(kind, entry, value),
            reason=reading.reason,
        )


def _moves_others(sheet: Worksheet, kind: str, entry: int) -> Message | None:
    """Own tares and marks go by position, so striking one out gives later packs other ones."""
    position, plan = sheet.position(kind, entry), plan_of(sheet.inspection)
    if kind in (Kind.TARE, Kind.DENSITY) or position == len(sheet.values(kind)):
        return None
    partner = Kind.GROSS if kind == Kind.OWN_TARE else Kind.OWN_TARE
    paired = partner in sheet.kinds and position <= len(sheet.values(partner))
    marked = kind != Kind.OWN_TARE and plan and plan.needs_marking and position <= plan.first.n
    if not (paired or marked):
        return None
    return Message(
        "The later entries would move up, to other packs' tares or marks. That is right only if "
        "this entry was no pack at all. To weigh a pack again, enter its right value here."
    )
