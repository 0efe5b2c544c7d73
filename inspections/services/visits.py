"""A visit from its start to its submission."""

from collections.abc import Iterable, Mapping
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import StoredFile, User
from common.reasons import required_reason
from common.staleness import stale
from inspections.actions import Action
from inspections.models import Inspection, Trader, Visit, VisitPhoto
from inspections.references import reference_from
from inspections.services import review
from inspections.services.drafts import change_inspection
from inspections.services.locking import changing_visit, log
from inspections.services.products import register_product
from inspections.services.traders import note_site, saved_trader
from inspections.visit_state import VisitState
from instruments.models import Instrument

State = Visit.State
MOST_PHOTOS = 200


def start_visit(
    *,
    by: User,
    trader: Trader,
    instruments: Mapping[str, Instrument],
    colleagues: Iterable[User] = (),
    uuid: UUID | None = None,
    **fields: Any,
) -> Visit:
    """`trader` may be a new one. `instruments` are given by what they are for."""
    require_role(by, "inspector")
    uuid = uuid or uuid4()
    with transaction.atomic():
        visit = Visit.objects.create(
            uuid=uuid,
            reference=reference_from(uuid),
            trader=saved_trader(trader, by),
            instruments={name: each.pk for name, each in instruments.items()},
            **fields,
        )
        visit.inspectors.add(by, *colleagues)
        after = told_of(visit, ["reference", *fields])
        log(visit, by=by, action=Action.VISIT_STARTED, after=after)
    return visit


def change_visit(
    *,
    visit: Visit,
    by: User,
    trader: Trader,
    instruments: Mapping[str, Instrument],
    colleagues: Iterable[User] = (),
    reason: str = "",
    **fields: Any,
) -> Visit:
    """Its open tests follow. Other instruments serve the later tests, and nobody is taken off."""
    with changing_visit(visit, by=by) as current:
        before, shared = told_of(current, fields), shared_with_tests(current)
        if fields.get("day", current.day) != current.day and has_begun(current):
            raise ValidationError(
                _("The day cannot be changed once the work has begun."), code="visit-begun"
            )
        current.trader = saved_trader(trader, by)
        current.instruments = {name: each.pk for name, each in instruments.items()}
        for name, value in fields.items():
            setattr(current, name, value)
        current.save()
        current.inspectors.add(*colleagues)
        after = {n: v for n, v in told_of(current, fields).items() if v != before[n]}
        if after:
            was = {name: before[name] for name in after}
            log(current, by=by, action=Action.VISIT_CHANGED, before=was, after=after, reason=reason)
        changed = {n: v for n, v in shared_with_tests(current).items() if v != shared[n]}
        for test in current.tests.filter(state__in=Inspection.OPEN) if changed else ():
            test = change_inspection(inspection=test, by=by, reason=reason, **changed)
            if "trader" in changed and current.at_packer:
                register_product(inspection=test, by=by, packer=current.trader)
    return current


def has_begun(visit: Visit) -> bool:
    return visit.tests.exists() or visit.checks.exists()


def shared_with_tests(visit: Visit) -> dict[str, Any]:
    shared = audit.snapshot(visit, ("trader", "place", "rules", "language", "conditions"))
    site = Inspection.Site.FILLING if visit.at_packer else ""
    return shared | {"measured_on": visit.day, "site": str(site)}


def told_of(visit: Visit, names: Iterable[str]) -> dict[str, Any]:
    """The trail has the trader, the inspectors and the instruments by their names."""
    used = Instrument.objects.filter(pk__in=visit.instruments.values()).order_by("pk")
    return audit.snapshot(visit, names) | {
        "trader_name": visit.trader.name,
        "inspectors": sorted(map(str, visit.inspectors.all())),
        "instruments": list(map(str, used)),
    }


def add_visit_photo(*, visit: Visit, by: User, file: StoredFile, caption: str = "") -> VisitPhoto:
    """`file` is not yet saved. The same picture is kept once."""
    with changing_visit(visit, by=by) as current:
        if same := current.photos.filter(file__sha256=file.sha256).first():
            return same
        if (number := current.photos.count() + 1) > MOST_PHOTOS:
            text = _("A visit keeps at most %(limit)s photos.") % {"limit": MOST_PHOTOS}
            raise ValidationError(text, code="too-many-photos")
        with translation.override(current.language):
            caption = caption or _("Photo %(number)s") % {"number": number}
        file.save()
        photo = current.photos.create(file=file, caption=caption[:200])
        after = {"caption": photo.caption, "sha256": file.sha256}
        log(current, by=by, action=Action.PHOTO_ADDED, after=after)
    return photo


def submit_visit(*, visit: Visit, by: User, seen: str) -> Visit:
    """All its tests are submitted, or none. One in which nothing was entered is abandoned.

    `seen` is the digest of the results that the inspector was shown.
    """
    with changing_visit(visit, by=by) as current:
        state = VisitState(current)
        if state.digest != seen:
            raise stale()
        if obstacles := state.obstacles:
            raise ValidationError(" ".join(each.text for each in obstacles), code="not-ready")
        move_visit(current, State.SUBMITTED, by=by, action=Action.VISIT_SUBMITTED)
        note_site(current.trader, current.place, kind=current.premises, by=by)
        for test in (each for each in state.tests if each.inspection.is_open):
            inspection = test.inspection
            if test.is_empty:
                with translation.override(current.language):
                    reason = _("Nothing was measured.")
                review.abandon(inspection=inspection, by=by, reason=reason)
            else:
                review.submit(inspection=inspection, by=by, seen_revision=inspection.revision)
    return current


def abandon_visit(*, visit: Visit, by: User, reason: str) -> Visit:
    """A balance that may have failed is not left behind, nor is a trader who has the record."""
    with changing_visit(visit, by=by) as current:
        reason = required_reason(reason)
        if any(check.is_queried for check in current.checks.all()):
            raise ValidationError(
                _("A balance check is still queried. Record its failure or withdraw it first."),
                code="query-open",
            )
        if current.records.exists():
            raise ValidationError(
                _("The trader has this visit's record, so a supervisor must see it. Submit it."),
                code="record-handed-over",
            )
        for test in current.tests.filter(state__in=Inspection.OPEN):
            review.abandon(inspection=test, by=by, reason=reason)
        move_visit(current, State.ABANDONED, by=by, action=Action.VISIT_ABANDONED, note=reason)
    return current


def move_visit(visit: Visit, state: str, *, by: User, action: str, note: str = "") -> None:
    before, after = {"state": visit.state}, {"state": str(state)}
    log(
        visit,
        by=by,
        action=action,
        before=before,
        after=after,
        reason=note,
        state_note=note,
        **after,
    )
