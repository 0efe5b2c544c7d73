"""Entering readings. Nothing here overwrites or deletes one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_role
from accounts.models import Department, User
from common import on_site
from common.localising import say
from inspections.actions import Action
from inspections.barcodes import looks_like_barcode
from inspections.models import Inspection, Reading
from inspections.product_register import labelled_weight
from inspections.reading_values import check_value, next_entry, read_value, unit_hinted
from inspections.services.instruments import unusable
from inspections.services.locking import Queried, changing, locked, log, require_open
from inspections.services.queries import answer_by_entering, put_query
from inspections.worksheet import Worksheet
from inspections.worksheet_queries import Entry
from instruments.failures import failed_only_later, out_of_service
from metrology.goods import reading_kinds
from metrology.messages import BadInput

Source = Reading.Source
LABEL_MARK = "|"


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
    department: Department | None = None,
    begun: int | None = None,
) -> Added:
    """A reading is appended once: the same `key` again changes nothing, or is a conflict.

    `begun` tells the inspection from another that has got its key since, after a restore.
    """
    require_role(by, "inspector")
    with locked(inspection_id) as inspection:
        if begun not in (None, inspection.begun):
            raise ValidationError(
                _(
                    "This reading belongs to an inspection that the server no longer has, as after "
                    "a restore. Note it down before you discard it."
                ),
                code="other-inspection",
            )
        sheet = Worksheet(inspection, department)
        if earlier := sheet.version_with_key(key):
            _require_repeat(sheet, earlier, kind, text, source)
            return Added(sheet, earlier.entry, None)
        require_open(inspection)
        require_kind(sheet, kind)
        require_in_service(sheet, kind)
        kept = _settle_checks(sheet, kind)
        revision_before, entered = inspection.revision, {"text": text, "key": key, "source": source}
        label, own_text = _with_label(sheet, kind, text, by=by, key=key)
        with unit_hinted(sheet, kind, own_text):
            value = read_value(sheet, kind, own_text, from_port=source == Source.BALANCE)
            check_value(sheet, kind, value)
            reading = _next_reading(sheet, kind, value, by=by, key=key, raw=text, source=source)
            settle_query(sheet, reading, by=by, confirmed=confirmed, entered=entered)
        if label:
            label.save(force_insert=True)
            after = logged(label.kind, label.entry, label.value)
            log(inspection, by=by, action=Action.READING_ENTERED, after=after)
        reading.save(force_insert=True)
        after = logged(kind, reading.entry, value)
        log(inspection, by=by, action=Action.READING_ENTERED, after=after, **kept)
    return Added(sheet, reading.entry, revision_before)


def _with_label(
    sheet: Worksheet, kind: str, text: str, *, by: User, key: str
) -> tuple[Reading | None, str]:
    """An unequal pack comes as "label | reading". Its label is put on the worksheet, unsaved."""
    first = sheet.goods.entered_with
    if not first or kind != sheet.pack_kind:
        return None, text
    typed, mark, rest = text.partition(LABEL_MARK)
    ahead = len(sheet.values(first.key)) - len(sheet.values(kind))
    if ahead > 0 and not (mark and typed.strip()):
        return None, rest.removeprefix(" ") if mark else text  # its label was imported
    if ahead:
        raise BadInput(
            "The numbers of labels and of packs differ. Import or strike out the odd ones first.",
            code="labels-unpaired",
        )
    if not (mark and typed.strip()):
        raise BadInput(
            "The weight on the label is missing. Put it first, as in “412 | 418.0”.",
            code="label-missing",
        )
    is_scanned = looks_like_barcode(typed)
    value = (
        labelled_weight(typed, sheet.inspection)
        if is_scanned
        else read_value(sheet, first.key, typed)
    )
    check_value(sheet, first.key, value)
    label = _next_reading(sheet, first.key, value, by=by, key=f"{key}.label", raw=typed.strip())
    require_fit(sheet)
    return label, rest.removeprefix(" ")


def import_readings(
    *, inspection: Inspection, by: User, kind: str, rows: Sequence[tuple[str, Decimal]], key: str
) -> int:
    """All rows are saved or none, once for each `key`, and their number is returned.

    A row is its text and its value.
    """
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        if sheet.version_with_key(f"{key}.0"):
            saved = current.readings.filter(key__startswith=f"{key}.").order_by("entry")
            if list(saved.values_list("kind", "value")) != [(kind, value) for _text, value in rows]:
                raise _conflict()
            return 0
        if not rows:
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


def _require_repeat(sheet: Worksheet, earlier: Entry, kind: str, text: str, source: str) -> None:
    """A repeat has the same text, or at least the same value."""
    if sheet.inspection.readings.filter(key=earlier.key, kind=kind, raw=text).exists():
        return
    with suppress(BadInput):
        value = read_value(sheet, kind, text, from_port=source == Source.BALANCE)
        if (earlier.kind, earlier.value) == (kind, value):
            return
    raise _conflict()


def _conflict() -> ValidationError:
    text = _(
        "Another value has been saved in this one's place, perhaps from another tab. Look at the "
        "readings. Send this one again only if it is a further reading."
    )
    return ValidationError(text, code="conflict")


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
        is_out = used.out_of_service and not failed_only_later(used.instrument_id)
        if is_out and use in reading_kinds()[kind].measured_with:
            raise unusable(used.name, out_of_service(used.out_of_service))


def _settle_checks(sheet: Worksheet, kind: str) -> dict[str, Any]:
    """After the first pack it is too late for a check before the sample, or to require one."""
    if kind != sheet.pack_kind or sheet.values(kind):
        return {}
    if not sheet.settings["checks_required"]:
        return {"kept_settings": sheet.inspection.kept_settings | {"checks_required": False}}
    if on_site.scene().is_replay:  # the pack is weighed, so the result tells of a missing check
        return {}
    if sheet.evaluation and (missing := sheet.evaluation.finding("check-before-needed")):
        way_out = _("Discard this reading, and weigh the pack again after the check.")
        raise ValidationError(f"{say(missing.message)} {way_out}", code="check-before-needed")
    return {}


def _next_reading(
    sheet: Worksheet, kind: str, value: Decimal, *, by: User, **origin: str
) -> Reading:
    reading = Reading(
        inspection_id=sheet.inspection.pk,
        kind=kind,
        entry=next_entry(sheet, kind),
        value=value,
        author_id=by.pk,
        taken_at=on_site.now(),
        **origin,
    )
    sheet.put(reading)
    return reading


def settle_query(
    sheet: Worksheet, reading: Reading, *, by: User, confirmed: bool, entered: Mapping[str, Any]
) -> None:
    """The reading is on the worksheet. An unlikely one is kept only as confirmed, and marked so."""
    kind, value = reading.kind, reading.value
    assert value is not None
    require_fit(sheet)
    place = sheet.place(kind, reading.entry)
    doubt = place.query(value)
    saved = confirmed or not doubt
    answer_by_entering(
        sheet, by=by, kind=kind, value=value, saved=saved, corrects=entered.get("entry")
    )
    if doubt and not confirmed:
        position = place.position
        put_query(sheet, doubt, by=by, kind=kind, value=value, entered=entered, position=position)
        raise Queried(doubt)
    if doubt:
        reading.confirmed = True
        sheet.put(reading)


def require_fit(sheet: Worksheet) -> None:
    """Each value has been checked by itself, but the record may refuse them together."""
    if refusal := sheet.misfit():
        raise BadInput(refusal.cause.template, code=refusal.code, **refusal.cause.values)
