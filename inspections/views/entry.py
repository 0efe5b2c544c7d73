"""Where the bench sends its readings, from its script or from its plain form."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from inspections.bench_state import Bench
from inspections.forms.readings import EntryForm
from inspections.models import Inspection
from inspections.services.answers import discard_reading
from inspections.services.locking import Queried
from inspections.services.readings import LABEL_MARK, Added, Source, add_reading
from inspections.steps import step_of
from inspections.views.bench import queue_name, render_bench
from inspections.views.frame import render_step, repeat_key, sheet_of
from inspections.worksheet import Worksheet
from metrology.reading.notation import MAX_NUMBER_LENGTH
from metrology.reading.protocols import NotAWeighing


@role_required("inspector")
def readings(request: Request, pk: int, kind: str) -> HttpResponse:
    """A POST saves one reading. A GET leads to where those that wait in the browser are shown."""
    if request.method == "POST":
        return _save(request, pk, kind)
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
    """The page's script asks for JSON; `docs/reference/architecture.md` has the exchange."""
    scripted = request.headers.get("Accept") == "application/json"
    if request.POST.get("user", str(request.user.pk)) != str(request.user.pk):
        return JsonResponse({"error": _("Another user is logged in now.")}, status=401)
    if "discarded" in request.POST:
        inspection, key = sheet_of(request, pk).inspection, request.POST.get("key", "")
        discard_reading(inspection=inspection, by=request.user, key=key)
        return JsonResponse({"status": "discarded"})
    form = EntryForm(request.POST)
    try:
        added = _add(request, pk, kind, form, scripted=scripted)
    except Inspection.DoesNotExist:
        raise Http404 from None
    except Queried as doubt:
        status, code, message = "queried", "queried", str(doubt)
    except ValidationError as refusal:
        status, message = "refused", " ".join(refusal.messages)
        code = getattr(refusal, "code", None) or "bad-entry"
        cause, from_port = refusal.__cause__, form.data.get("source") == Source.BALANCE
        if from_port and isinstance(cause, NotAWeighing):
            status, message = "ignored", "" if cause.routine else message
    else:
        if scripted:
            return JsonResponse(_saved(added, kind, form.cleaned_data["revision"]))
        return redirect(f"inspection-{step_of(kind)}", pk)
    if scripted:
        reply = {"status": status, "code": code, "message": message}
        return JsonResponse(reply, status=409 if code == "conflict" else 200)
    sheet = sheet_of(request, pk)
    refused = {
        "text": form.cleaned_data.get("text") or form.data.get("text", ""),
        "status": status,
        "message": message,
    }
    if not _takes(sheet, kind):
        return render_step(request, sheet, "result", "inspections/not_saved.html", refused=refused)
    return render_bench(request, sheet, kind, refused=refused)


def _add(request: Request, pk: int, kind: str, form: EntryForm, *, scripted: bool) -> Added:
    if not form.is_valid():
        raise ValidationError(
            [str(error) for errors in form.errors.values() for error in errors], code="bad-entry"
        )
    data = form.cleaned_data
    if (label := request.POST.get("label", "").strip()) and LABEL_MARK not in data["text"]:
        data["text"] = f"{label[:MAX_NUMBER_LENGTH]} {LABEL_MARK} {data['text']}"
    return add_reading(
        inspection_id=pk,
        by=request.user,
        kind=kind,
        text=data["text"],
        key=data["key"] if scripted else repeat_key(data["key"], data["text"]),
        source=data["source"] or Source.TYPED,
        confirmed=data["confirmed"] == data["text"],
        waited=timedelta(seconds=data["waited"] or 0),
        department=request.department,
        begun=data["begun"],
    )


def _saved(added: Added, kind: str, seen_revision: int | None) -> dict[str, Any]:
    """The answer has only the new row if the page had all the others, and else every row."""
    sheet = added.sheet
    reply = {"status": "saved", "entry": added.entry, "position": sheet.position(kind, added.entry)}
    if seen_revision is None or not sheet.takes(kind):
        return reply
    bench = Bench(sheet, kind)
    if seen_revision == added.revision_before:
        row = bench.row(sheet.entries[kind][added.entry], bench.count)
        return reply | _live(bench, rows=[row]) | {"append": True}
    return reply | _live(bench, rows=bench.rows())


def _live(bench: Bench, *, rows: list[Any]) -> dict[str, Any]:
    return {
        "revision": bench.sheet.inspection.revision,
        "count": bench.count,
        "panel": render_to_string("inspections/panel.html", {"panel": bench.panel()}),
        "rows": render_to_string("inspections/rows.html", {"rows": rows}),
    }


@role_required("inspector")
@never_cache
def live(request: Request, pk: int, kind: str) -> JsonResponse:
    """A page catches up here when another tab has sent its readings, or a colleague added some."""
    sheet = sheet_of(request, pk)
    unchanged = request.GET.get("revision") == str(sheet.inspection.revision)
    if unchanged or not sheet.takes(kind):
        return JsonResponse(
            {"revision": sheet.inspection.revision, "count": len(sheet.values(kind))}
        )
    bench = Bench(sheet, kind)
    return JsonResponse(_live(bench, rows=bench.rows()))
