"""Handing a visit's record over to the trader. From then on it cannot change."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts import audit
from accounts.models import Department, StoredFile, User
from accounts.stored_files import unsaved_file
from common import on_site
from common.localising import as_validation_error
from common.staleness import stale
from inspections.actions import Action
from inspections.models import Visit, VisitRecord
from inspections.services.locking import changing_visit, locked_visit, log
from inspections.services.pdf_queue import place_in_queue
from inspections.told_on_site import as_told, told_part
from inspections.visit_record import content_of
from inspections.visit_state import VisitState

Signing = Literal["signed", "declined", "on-paper", "absent"]
SIGNING = {
    "signed": gettext_lazy("Signed on the screen"),
    "declined": gettext_lazy("Declined to sign"),
    "on-paper": gettext_lazy("Signs a printed copy"),
    "absent": gettext_lazy("Nobody was there for the trader"),
}
MEANING = gettext_lazy("A signature confirms that this record was received, and admits nothing.")
MOST_RECORDS = 20
THUMBNAIL = 480  # pixels


def hand_over(
    *,
    visit: Visit,
    by: User,
    seen: str,
    representative: str,
    signing: Signing,
    signature: str = "",
    remarks: str = "",
    advice: str = "",
) -> VisitRecord:
    """`seen` is the digest of what the representative read, and `signature` an SVG path.

    The `remarks` are the representative's, and the `advice` is the inspector's.
    What a device has handed over is with the trader, whatever has changed since.
    """
    with changing_visit(visit, by=by) as current:
        state = VisitState(current)
        if state.digest != seen and not on_site.scene().is_replay:
            raise stale()
        if (number := current.records.count() + 1) > MOST_RECORDS:
            text = _("A visit has at most %(limit)s records.") % {"limit": MOST_RECORDS}
            raise ValidationError(text, code="too-many-records")
        now = timezone.localtime(on_site.now(), state.department.zone)
        with translation.override(current.language):
            content = content_of(state) | {
                "number": number,
                "handed_over": f"{date_format(now, 'SHORT_DATE_FORMAT')} {now:%H:%M}",
                "advice": advice,
                "representative": representative,
                "remarks": remarks,
                "signing": signing,
                "signing_in_words": str(SIGNING[signing]),
                "meaning": str(MEANING),
                "signature": signature if signing == "signed" else "",
            }
        on_site.note("record", told_part(content))
        if on_site.scene().is_replay:
            content = as_told(content, on_site.recalled("record"))
        text = json.dumps(content, ensure_ascii=False)
        record = current.records.create(number=number, content=text, at=now)
        name = representative or current.representative
        after = logged_record(record) | {"representative": name}
        log(current, by=by, action=Action.RECORD_HANDED_OVER, after=after, representative=name)
    return record


def logged_record(record: VisitRecord) -> dict[str, object]:
    return {"number": record.number, "sha256": hashlib.sha256(record.content.encode()).hexdigest()}


def pdf_of(record: VisitRecord) -> StoredFile:
    """The PDF is made when it is first asked for, outside any lock, and is then kept."""
    if record.pdf:
        return record.pdf
    with (
        as_validation_error(),
        place_in_queue(_("Too many reports are being made just now. Please try again.")),
    ):
        content = _typeset(record)
    with locked_visit(record.visit) as visit:
        record.refresh_from_db()
        if record.pdf is None:
            name = f"visit-{visit.reference}-{record.number}.pdf"
            file = unsaved_file(name, content, "application/pdf")
            file.save()
            VisitRecord.objects.filter(pk=record.pk).update(pdf=file)
            after = {"number": record.number, "sha256": file.sha256}
            audit.log(by=None, action=Action.RECORD_TYPESET, subject=visit, after=after)
        return record.pdf or file


def with_pictures(
    record: VisitRecord, url_of: Callable[[StoredFile], str | None]
) -> dict[str, Any]:
    content, logo = record.told, Department.current().logo
    for fault in (each for each in content["to_mend"] if each.get("photo")):
        photo = record.visit.photos.filter(file__sha256=fault["photo"]).first()
        fault["picture"] = photo and url_of(photo.file)
    return {"record": content, "logo": logo and url_of(logo)}


def _typeset(record: VisitRecord) -> bytes:
    from budgets.report.pdf import printable
    from budgets.report.pictures import picture_url
    from budgets.report.typesetter import Embedded, typeset

    def printed(file: StoredFile) -> str | None:
        if file == Department.current().logo:
            return picture_url(bytes(file.content), lossless=True)
        return picture_url(bytes(file.content), longest_side=THUMBNAIL)

    context = with_pictures(record, printed) | {"created": record.at.isoformat(timespec="seconds")}
    with translation.override(record.told["language"]):
        html = printable(render_to_string("visits/record_pdf.html", context))
        files = {"visit.json": Embedded(record.content.encode(), _("The visit record"), "Source")}
    return typeset(html, files, made_at=record.at).pdf
