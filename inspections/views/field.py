"""The field page, and where it sends its operations."""

from functools import partial

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from accounts.access import Request, role_required
from inspections.barcodes import LOOKS_LIKE_ONE
from inspections.exchange import Reply, answered, other_user, refused, take_reading, what_changed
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


def _work(request: Request) -> Work:
    place = Place.after(request.GET["after"]) if "after" in request.GET else None
    return Work(request.user, request.department, place or Place.of(request.GET.dict()))


@role_required("inspector")
@require_safe
@never_cache
@ensure_csrf_cookie
def page(request: Request) -> HttpResponse:
    drawn = draw(_work(request))
    if request.headers.get("Accept") == "application/json":
        return JsonResponse(drawn)
    return render(request, "field/page.html", {"page": drawn, "barcode": LOOKS_LIKE_ONE})


@role_required("inspector")
@never_cache
def operations(request: Request) -> HttpResponse:
    """The query names the operation and its place. A GET leads to where it waits."""
    work, name = _work(request), request.GET.get("do", "")
    if request.method != "POST" and name != "live":
        return redirect(work.place.to().url)
    if stranger := other_user(request):
        return stranger
    if "discarded" in request.POST:
        if test := work.found_test:
            discard_reading(inspection=test, by=work.user, key=request.POST.get("key", ""))
        return JsonResponse({"status": "discarded"})
    if name in OF_READINGS:
        return answered(_of_readings(request, work, name))
    if name not in OPERATIONS:
        raise Http404
    try:
        place = perform(OPERATIONS[name](work), request.POST, request.FILES)
    except ValidationError as refusal:
        again = work.moved_to(work.place)
        again.refused, again.notes = work.refused, []
        return answered(refused(refusal) | {"page": draw(again)})
    return answered({"status": "saved", "page": draw(work.moved_to(place))})


def _of_readings(request: Request, work: Work, name: str) -> Reply:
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
        return what_changed(sheet, kind, request.GET.get("revision", ""), bench_of=bench_of)
    if name == "sift":
        return sift_lines(sheet, kind, request.POST)
    data = request.POST.copy()
    if test.kind != test.Kind.UNEQUAL:
        data.pop("label", None)  # the barcode that was scanned just before
    return take_reading(
        EntryForm(data), work.user, work.department, test.pk, kind, bench_of=bench_of
    )
