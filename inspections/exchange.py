"""The server's answers to a page's script. `docs/reference/architecture.md` has the exchange."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _

from accounts.models import Department, User
from common import on_site
from inspections.bench_state import Bench
from inspections.forms.readings import EntryForm
from inspections.services.locking import Queried
from inspections.services.readings import Added, Source, add_reading
from inspections.worksheet import Worksheet
from metrology.reading.protocols import NotAWeighing

Reply = dict[str, Any]
BenchOf = Callable[[Worksheet, str], Bench]


def other_user(request: HttpRequest) -> JsonResponse | None:
    """What one user entered waits until that user is logged in again."""
    if request.POST.get("user", str(request.user.pk)) == str(request.user.pk):
        return None
    return JsonResponse({"error": _("Another user is logged in now.")}, status=401)


def answered(reply: Reply) -> JsonResponse:
    return JsonResponse(reply, status=409 if reply.get("code") == "conflict" else 200)


def refused(refusal: ValidationError) -> Reply:
    code = getattr(refusal, "code", None) or "bad-entry"
    return {"status": "refused", "code": code, "message": " ".join(refusal.messages)}


def take_reading(
    form: EntryForm, by: User, department: Department, pk: int, kind: str, *, bench_of: BenchOf
) -> Reply:
    try:
        added = _add(form, by, department, pk, kind)
    except Queried as doubt:
        return {"status": "queried", "code": "queried", "message": str(doubt)}
    except ValidationError as refusal:
        reply, cause = refused(refusal), refusal.__cause__
        if form.data.get("source") == Source.BALANCE and isinstance(cause, NotAWeighing):
            reply |= {"status": "ignored", "message": "" if cause.routine else reply["message"]}
        return reply
    return _saved(added, kind, form.cleaned_data["revision"], bench_of)


def _add(form: EntryForm, by: User, department: Department, pk: int, kind: str) -> Added:
    if not form.is_valid():
        raise ValidationError(
            [str(error) for errors in form.errors.values() for error in errors], code="bad-entry"
        )
    data = form.cleaned_data
    with on_site.after_waiting(data["waited"]):
        return add_reading(
            inspection_id=pk,
            by=by,
            kind=kind,
            text=data["text"],
            key=data["key"],
            source=data["source"] or Source.TYPED,
            confirmed=form.is_confirmed,
            department=department,
            begun=data["begun"],
        )


def _saved(added: Added, kind: str, seen_revision: int | None, bench_of: BenchOf) -> Reply:
    """The answer has only the new row if the page had all the others, and else every row."""
    sheet = added.sheet
    reply = {"status": "saved", "entry": added.entry, "position": sheet.position(kind, added.entry)}
    if seen_revision is None or not sheet.takes(kind):
        return reply
    bench = bench_of(sheet, kind)
    if seen_revision == added.revision_before:
        row = bench.row(sheet.entries[kind][added.entry], bench.count)
        return reply | bench.live([row]) | {"append": True}
    return reply | bench.live(bench.rows())


def what_changed(sheet: Worksheet, kind: str, seen_revision: str, *, bench_of: BenchOf) -> Reply:
    if seen_revision == str(sheet.inspection.revision) or not sheet.takes(kind):
        return {"revision": sheet.inspection.revision, "count": len(sheet.values(kind))}
    bench = bench_of(sheet, kind)
    return bench.live(bench.rows())
