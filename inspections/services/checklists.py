"""Filling in a checklist, and the items that a department adds to them."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import StoredFile, User
from common import locks, on_site
from common.localising import say
from inspections.actions import Action
from inspections.checklists import Answered, write_answers
from inspections.models import FilledChecklist, Inspection, OwnItem, Visit
from inspections.services.locking import changing_visit, log
from inspections.services.visits import add_visit_photo

MOST_FILLED = 300
MOST_OWN_ITEMS = 10  # of each checklist; each may bring a photo with it


def fill_checklist(
    *,
    visit: Visit,
    by: User,
    test: Inspection | None,
    answers: Sequence[Answered],
    photos: Mapping[str, StoredFile] | None = None,
) -> FilledChecklist:
    """`photos` are new ones, by the keys of their items."""
    with changing_visit(visit, by=by) as current:
        if current.checklists.count() >= MOST_FILLED:
            text = _("A visit takes at most %(limit)s checklists.") % {"limit": MOST_FILLED}
            raise ValidationError(text, code="too-many-checklists")
        kept = []
        for answer in answers:
            if file := (photos or {}).get(answer.key):
                with translation.override(current.language):
                    caption = (
                        f"{test.product_name}: {say(answer.text)}" if test else say(answer.text)
                    )
                add_visit_photo(visit=current, by=by, file=file, caption=caption)
            kept.append(replace(answer, photo=file.sha256) if file else answer)
        filled = current.checklists.create(
            test=test, answers=write_answers(kept), by=by, at=on_site.now()
        )
        log(current, by=by, action=Action.CHECKLIST_FILLED, after=logged_checklist(filled))
    return filled


def logged_checklist(filled: FilledChecklist) -> dict[str, str]:
    case = filled.test.reference if filled.test else ""
    return {"reference": case, "sha256": hashlib.sha256(filled.answers.encode()).hexdigest()}


@transaction.atomic
def add_own_item(*, by: User, checklist: str, text: str, clause: str = "") -> OwnItem:
    require_role(by, "admin")
    locks.hold(locks.AUDIT_CHAIN)
    offered = OwnItem.objects.filter(checklist=checklist, withdrawn=False)
    if same := offered.filter(text=text, clause=clause).first():
        return same
    if offered.count() >= MOST_OWN_ITEMS:
        message = _("A checklist takes at most %(limit)s items of your own.")
        raise ValidationError(message % {"limit": MOST_OWN_ITEMS}, code="too-many-items")
    item = OwnItem.objects.create(checklist=checklist, text=text, clause=clause)
    after = audit.snapshot(item, ("checklist", "text", "clause"))
    audit.log(by=by, action=Action.ITEM_ADDED, subject=item, after=after)
    return item


@transaction.atomic
def withdraw_own_item(*, item: OwnItem, by: User) -> None:
    """The checklists that were filled in keep it."""
    require_role(by, "admin")
    if OwnItem.objects.filter(pk=item.pk, withdrawn=False).update(withdrawn=True):
        audit.log(by=by, action=Action.ITEM_WITHDRAWN, subject=item, after={"withdrawn": True})
