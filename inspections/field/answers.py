"""The answer to whatever the field page sends, on the server and on a device alike."""

from functools import partial

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import Http404, QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from common import on_site
from inspections.exchange import Reply, refused, take_reading, what_changed
from inspections.field.bench import FieldBench
from inspections.field.operation import not_found, perform
from inspections.field.operations import OPERATIONS
from inspections.field.page import draw
from inspections.field.work import Place, Work
from inspections.forms.readings import EntryForm
from inspections.services.answers import discard_reading
from inspections.sifting import sift_lines
from inspections.worksheet import Worksheet
from metrology.goods import reading_kinds

OF_READINGS = ("enter", "sift", "live")


def answer(work: Work, name: str, data: QueryDict, files: MultiValueDict) -> Reply:
    """A replay is shown to nobody, so it gets no screen."""
    if "discarded" in data:
        if test := work.found_test:
            discard_reading(inspection=test, by=work.user, key=str(data.get("key", "")))
        return {"status": "discarded"}
    if name not in ("live", "sift") and work.waits_for_decision:
        text = _("Decide first on the entries from your device that wait in this visit.")
        return refused(ValidationError(text, code="entries-wait")) | {"page": draw(work)}
    if name in OF_READINGS:
        return _of_readings(work, name, data)
    if name not in OPERATIONS:
        raise Http404
    try:
        place = perform(OPERATIONS[name](work), data, files)
    except ValidationError as refusal:
        reply, onwards = refused(refusal), work.moved_to(work.place)
        onwards.refused, onwards.notes = work.refused, []
    else:
        reply, onwards = {"status": "saved"}, work.moved_to(place)
    return reply if on_site.scene().is_replay else reply | {"page": draw(onwards)}


def _of_readings(work: Work, name: str, data: QueryDict) -> Reply:
    """Without a kind, the readings are those of the packs."""
    if (test := work.found_test) is None:
        scan = Place.after(work.place.test)
        is_new = scan and scan.test and scan.show in ("new", "pick")
        describe = {"describe_at": scan.to("new", scan.item).url} if scan and is_new else {}
        return refused(not_found()) | describe
    sheet = Worksheet(test, work.department)
    kind = work.place.item or sheet.pack_kind
    if kind not in reading_kinds():
        raise Http404
    bench_of = partial(FieldBench, place=work.place)
    if name == "live":
        is_own = settings.ON_DEVICE or data.get("source", "server") == "server"
        seen = str(data.get("revision", "")) if is_own else ""  # a device counts its own
        return what_changed(sheet, kind, seen, bench_of=bench_of)
    if name == "sift":
        return sift_lines(sheet, kind, data)
    data = data.copy()
    if test.kind != test.Kind.UNEQUAL:
        data.pop("label", None)  # the barcode that was scanned just before
    form = EntryForm(data)
    reply = take_reading(form, work.user, work.department, test.pk, kind, bench_of=bench_of)
    if reply["status"] == "saved":
        text = _(
            "The readings before this one are not as they were on the device. Apply it only if no "
            "pack is there twice, and each still has its own tare."
        )
        on_site.confirm("position", reply["position"], otherwise=text)
    return reply
