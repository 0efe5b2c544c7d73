"""Photos of the label and the lot code. One may be left out of the report, but never deleted."""

from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import StoredFile, User
from inspections.actions import Action
from inspections.models import Inspection, Photo
from inspections.services.locking import changing, log

LONGEST_SIDE = 1600  # pixels
MOST_IN_REPORT = 12
MOST_KEPT = 50  # with those that are left out


def add_photo(*, inspection: Inspection, by: User, file: StoredFile, caption: str = "") -> Photo:
    """`file` is not yet saved, as `read_picture` gives it."""
    with changing(inspection, by=by) as current:
        if current.photos.filter(file__sha256=file.sha256).exists():
            raise ValidationError(
                _("This inspection has that photo already."), code="photo-repeated"
            )
        number = current.photos.count() + 1
        if number > MOST_KEPT:
            raise ValidationError(
                _("An inspection keeps at most %(limit)s photos.") % {"limit": MOST_KEPT},
                code="too-many-photos",
            )
        _require_room(current)
        with translation.override(current.language):
            caption = caption or _("Photo %(number)s") % {"number": number}
        file.save()
        photo = Photo.objects.create(inspection=current, file=file, caption=caption)
        after = {"caption": caption, "sha256": file.sha256}
        log(current, by=by, action=Action.PHOTO_ADDED, after=after)
    return photo


def change_caption(*, photo: Photo, by: User, caption: str) -> None:
    with changing(photo.inspection, by=by) as current:
        photo.refresh_from_db(fields=["caption"])
        if caption != photo.caption:
            current.photos.filter(pk=photo.pk).update(caption=caption)
            before, after = {"caption": photo.caption}, {"caption": caption}
            log(current, by=by, action=Action.PHOTO_CAPTION_CHANGED, before=before, after=after)


def show_in_report(*, photo: Photo, by: User, shown: bool) -> None:
    with changing(photo.inspection, by=by) as current:
        photo.refresh_from_db(fields=["caption", "in_report"])
        if shown == photo.in_report:
            return
        action = Action.PHOTO_LEFT_OUT
        if shown:
            _require_room(current)
            action = Action.PHOTO_PUT_BACK
        current.photos.filter(pk=photo.pk).update(in_report=shown)
        log(current, by=by, action=action, after={"caption": photo.caption})


def _require_room(inspection: Inspection) -> None:
    if inspection.photos.filter(in_report=True).count() >= MOST_IN_REPORT:
        raise ValidationError(
            _("A report holds at most %(limit)s photos. Leave one out first.")
            % {"limit": MOST_IN_REPORT},
            code="too-many-photos",
        )
