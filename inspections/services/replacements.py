"""Drawing another pack for one that was lost before it was measured."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import Department, User
from common import on_site
from common.reasons import required_reason
from inspections.actions import Action
from inspections.device_draws import as_drawn_on_site
from inspections.draws import Pack, further_packs, measured_count, packs_of, with_packs
from inspections.models import Inspection
from inspections.services.locking import changing, log
from metrology.record.details import MAX_REPLACEMENTS

_KEYS_IN_WORDS = (gettext_noop("position"), gettext_noop("pack drawn"))


def replace_pack(*, inspection: Inspection, by: User, pack: Pack, reason: str) -> Pack:
    """The new pack takes the position of the lost one, and with it any mark for the mean."""
    with changing(inspection, by=by) as current:
        draw, packs = current.draw, packs_of(current.draw)
        position, reason = _position_to_replace(current, pack), required_reason(reason)
        [new] = further_packs(current, draw, 1, taken=packs)
        packs[position - 1] = new
        at = timezone.localtime(on_site.now(), Department.current().zone).isoformat(
            timespec="seconds"
        )
        replacement = {"position": position, "old": pack, "new": new}
        origin = {"reason": reason, "by": str(by), "at": at}
        draw = with_packs(draw, packs)
        draw["replaced"] = [*draw.get("replaced", []), replacement | origin]
        draw.get("stand_ins", {}).pop(str(position), None)
        draw = as_drawn_on_site(current, draw, only=position)
        new = packs_of(draw)[position - 1]
        log(
            current,
            by=by,
            action=Action.PACK_REPLACED,
            before={"position": position, "pack_drawn": pack},
            after={"position": position, "pack_drawn": new},
            reason=reason,
            draw=draw,
        )
    return new


def _position_to_replace(inspection: Inspection, pack: Pack) -> int:
    packs = packs_of(inspection.draw)
    if pack not in packs:
        raise ValidationError(
            _("That pack is not in the draw. It may have been replaced already."), code="not-drawn"
        )
    if packs.index(pack) < measured_count(inspection):
        raise ValidationError(
            _("That pack has been measured, so its reading stands and it is not replaced."),
            code="pack-measured",
        )
    if len(inspection.draw.get("replaced", [])) >= MAX_REPLACEMENTS:
        raise ValidationError(
            _("An inspection takes at most %(limit)s replacements.") % {"limit": MAX_REPLACEMENTS},
            code="too-many-replacements",
        )
    return packs.index(pack) + 1
