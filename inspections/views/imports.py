"""Readings from a spreadsheet or a printout: a preview first, then all or nothing."""

import base64
import secrets
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from accounts.models import StoredFile
from accounts.stored_files import serve
from common.forms import posted, refusal_shown_on
from common.localising import as_validation_error, say
from inspections.bench_state import Bench
from inspections.forms.imports import ImportForm
from inspections.import_grid import grids_of
from inspections.import_preview import Preview
from inspections.models import ImportedFile
from inspections.reading_values import quantity_of
from inspections.services.imports import import_file
from inspections.steps import step_of
from inspections.views.frame import render_step, repeat_key, sheet_of
from metrology.reading.prints import NAMES
from metrology.reading.tables import UNIT_CHOICES, Question


@role_required("inspector")
def import_page(request: Request, pk: int, kind: str) -> HttpResponse:
    sheet = sheet_of(request, pk)
    if not sheet.takes(kind):
        return redirect(sheet.inspection)
    form = ImportForm(
        posted(request), request.FILES or None, initial={"key": secrets.token_hex(12)}
    )
    context: dict[str, Any] = {"form": form, "bench": Bench(sheet, kind)}
    # A mistyped line number must not cost the file and the answers.
    if form.is_valid() or (form.is_bound and set(form.errors) <= {"first", "last", "reason"}):
        with refusal_shown_on(form), as_validation_error():
            file, answers = form.source(), form.answers()
            content, with_other = bytes(file.content), form.cleaned_data["with_other"]
            carried = {"carried": base64.b64encode(content).decode(), "file_name": file.name}
            is_first = not (form.cleaned_data["shown"] or "save" in request.POST)
            try:
                preview = Preview(
                    sheet_of(request, pk),
                    kind,
                    content,
                    answers,
                    form.picks(),
                    with_other=None if is_first else with_other,
                )
            except Question as question:
                answers.pop(question.argument, None)
                context |= carried | {"question": question, "answers": answers}
            else:
                context |= carried | _shown(preview, answers)
                if "save" in request.POST and not form.errors:
                    _save(request, form, file, preview)
                    return redirect(f"inspection-{step_of(kind)}", pk)
    return render_step(request, sheet, step_of(kind), "inspections/import.html", **context)


def _shown(preview: Preview, answers: dict[str, Any]) -> dict[str, Any]:
    """An answer that can be changed has a list of its own. The others are carried unseen."""
    table, quantity = preview.main.table, quantity_of(preview.trial, preview.main.kind)
    units = dict.fromkeys(UNIT_CHOICES[quantity]) if table.unit else {}
    orders = [("rows", _("Along the rows")), ("columns", _("Down the columns"))]
    lists: list[tuple[str, str, Sequence[Any], str | None]] = [
        ("column", _("Column or table"), table.columns, table.column),
        ("kind", _("Lines"), [(each, NAMES[each]) for each in table.kinds], table.kind),
        ("order", _("Order"), orders if "order" in answers else [], answers.get("order")),
        (
            "unit",
            _("Unit"),
            [("", _("As the file says")), *((u, u) for u in units)],
            answers.get("unit", ""),
        ),
    ]
    lists = [each for each in lists if len(each[2]) > 1]
    listed = {name for name, *_rest in lists}
    return {
        "preview": preview,
        "lines": preview.main.lines,
        "grids": grids_of(preview),
        "lists": lists,
        "answers": {name: answer for name, answer in answers.items() if name not in listed},
    }


def _save(request: Request, form: ImportForm, file: StoredFile, preview: Preview) -> None:
    data = form.cleaned_data
    if data["shown"] not in ("", preview.digest):
        raise ValidationError(
            _("Your choices have changed what is read. Look at it again, and then save."),
            code="preview-changed",
        )
    if preview.refused or not preview.count:
        raise ValidationError(_("Nothing was saved."), code="rows-refused")
    if preview.with_other and preview.unpaired:
        raise ValidationError(say(preview.unpaired), code="tares-unpaired")
    if preview.needs_reason and not data["reason"]:
        raise ValidationError(_("Say why values are left out."), code="reason-needed")
    n = import_file(
        inspection=preview.trial.inspection,
        by=request.user,
        file=file,
        parts=preview.parts,
        key=repeat_key(data["key"], preview.digest),
        reason=data["reason"],
    )
    if n:
        messages.success(request, _("Readings imported: %(n)s.") % {"n": n})
    else:
        messages.info(request, _("These readings were imported already."))


@role_required("inspector", "supervisor")
def imported_file(request: Request, pk: int, file_pk: int) -> HttpResponse:
    return serve(get_object_or_404(ImportedFile, inspection=pk, pk=file_pk).file)
