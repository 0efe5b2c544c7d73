"""Correcting a reading, or striking it out. The old value stays."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from common.reasons import required_reason
from inspections.actions import Action
from inspections.models import Inspection, Reading
from inspections.reading_values import check_value, read_value
from inspections.services.locking import changing, log
from inspections.services.queries import Queried
from inspections.services.readings import Source, logged, require_fit, require_kind
from inspections.worksheet import Worksheet, plan_of
from metrology.goods import reading_kinds
from metrology.goods.mass import GROSS, OWN_TARE
from metrology.messages import BadInput, Message
from metrology.plausibility import query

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
    """The version that the inspector saw is replaced or, with no `text`, struck out."""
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
        value = None
        if text is not None:
            require_kind(sheet, kind)
            value = read_value(sheet, kind, text)
            check_value(sheet, kind, value)
            if value == old.value:
                raise ValidationError(_("That is the value it has now."), code="value-unchanged")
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
        require_fit(sheet)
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
    if not reading_kinds()[kind].per_pack or position == len(sheet.values(kind)):
        return None
    partner = GROSS.key if kind == OWN_TARE.key else OWN_TARE.key
    paired = partner in sheet.kinds and position <= len(sheet.values(partner))
    marked = kind != OWN_TARE.key and plan and plan.needs_marking and position <= plan.first.n
    if not (paired or marked):
        return None
    return Message(
        "The later entries would move up, to other packs' tares or marks. That is right only if "
        "this entry was no pack at all. To weigh a pack again, enter its right value here."
    )
