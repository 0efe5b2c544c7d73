"""Where the bench sends its readings, from its script or from its plain form."""

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.access import Request, role_required
from inspections.bench_state import Bench
from inspections.exchange import answered, other_user, take_reading, what_changed
from inspections.forms.readings import EntryForm
from inspections.models import Inspection
from inspections.services.answers import discard_reading
from inspections.sifting import sift_lines
from inspections.steps import step_of
from inspections.views.bench import queue_name, render_bench
from inspections.views.frame import render_step, repeat_key, sheet_of
from inspections.worksheet import Worksheet


@role_required("inspector")
def readings(request: Request, pk: int, kind: str) -> HttpResponse:
    """A POST saves one reading. A GET leads to where those that wait in the browser are shown."""
    if request.method == "POST":
        return other_user(request) or _save(request, pk, kind)
    sheet = sheet_of(request, pk)
    if _takes(sheet, kind):
        return redirect(f"inspection-{step_of(kind)}", pk)
    return render_step(
        request,
        sheet,
        "result",
        "inspections/not_saved.html",
        queue=queue_name(sheet.inspection, kind),
    )


def _takes(sheet: Worksheet, kind: str) -> bool:
    return sheet.inspection.is_open and sheet.takes(kind)


def _save(request: Request, pk: int, kind: str) -> HttpResponse:
    scripted = request.headers.get("Accept") == "application/json"
    if "discarded" in request.POST:
        inspection, key = sheet_of(request, pk).inspection, request.POST.get("key", "")
        discard_reading(inspection=inspection, by=request.user, key=key)
        return JsonResponse({"status": "discarded"})
    form = EntryForm(request.POST)
    if form.is_valid() and not scripted:
        form.cleaned_data["key"] = repeat_key(form.cleaned_data["key"], form.cleaned_data["text"])
    try:
        reply = take_reading(form, request.user, request.department, pk, kind, bench_of=Bench)
    except Inspection.DoesNotExist:
        raise Http404 from None
    if scripted:
        return answered(reply)
    if reply["status"] == "saved":
        return redirect(f"inspection-{step_of(kind)}", pk)
    sheet = sheet_of(request, pk)
    refused = reply | {"text": form.cleaned_data.get("text") or form.data.get("text", "")}
    if not _takes(sheet, kind):
        return render_step(request, sheet, "result", "inspections/not_saved.html", refused=refused)
    return render_bench(request, sheet, kind, refused=refused)


@role_required("inspector")
@never_cache
def live(request: Request, pk: int, kind: str) -> JsonResponse:
    """A page catches up here when another tab has sent its readings, or a colleague added some."""
    seen = request.GET.get("revision", "")
    return JsonResponse(what_changed(sheet_of(request, pk), kind, seen, bench_of=Bench))


@role_required("inspector")
@require_POST
def sift(request: Request, pk: int, kind: str) -> JsonResponse:
    return JsonResponse(sift_lines(sheet_of(request, pk), kind, request.POST))
