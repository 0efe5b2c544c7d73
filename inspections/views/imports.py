"""Readings from a spreadsheet: a preview first, then all or nothing."""

import base64
import binascii
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from common.localising import as_validation_error
from inspections.bench_state import Bench
from inspections.forms.readings import ImportForm
from inspections.reading_values import quantity_of, try_out
from inspections.services.readings import import_readings
from inspections.steps import step_of
from inspections.views.frame import render_step, repeat_key, sheet_of
from inspections.worksheet import Worksheet
from metrology.messages import BadInput, Message
from metrology.reading.tables import MAX_FILE_BYTES, Question, Row, read_table
from metrology.record.base import Record


@dataclass(frozen=True)
class Line:
    row: Row
    position: int | None = None
    refused: Message | None = None
    doubt: Message | None = None


@role_required("inspector")
def import_page(request: Request, pk: int, kind: str) -> HttpResponse:
    sheet = sheet_of(request, pk)
    if not sheet.takes(kind):
        return redirect(sheet.inspection)
    form = ImportForm(
        posted(request), request.FILES or None, initial={"key": secrets.token_hex(12)}
    )
    preview: dict[str, Any] = {}
    if form.is_valid():
        with refusal_shown_on(form), as_validation_error():
            preview = _preview(sheet_of(request, pk), kind, form)
            if "save" in request.POST and preview.get("readings"):
                rows = preview["readings"]
                key = repeat_key(form.cleaned_data["key"], repr(rows))
                if n := import_readings(
                    inspection=sheet.inspection, by=request.user, kind=kind, rows=rows, key=key
                ):
                    messages.success(request, _("Readings imported: %(n)s.") % {"n": n})
                else:
                    messages.info(request, _("These readings were imported already."))
                return redirect(f"inspection-{step_of(kind)}", pk)
    context = {"form": form, "bench": Bench(sheet, kind), **preview}
    return render_step(request, sheet, step_of(kind), "inspections/import.html", **context)


def _preview(trial: Worksheet, kind: str, form: ImportForm) -> dict[str, Any]:
    """`trial` is a worksheet of its own, which takes the readings without saving them."""
    data, balance = form.cleaned_data, trial.balance_for(kind)
    content = _content(data)
    carried = {"carried": base64.b64encode(content).decode()}
    try:
        table = read_table(
            content,
            column=data["column"] or None,
            decimal_mark=data["decimal_mark"] or None,
            step=balance.stated.finest_step if balance else None,
            quantity=quantity_of(trial, kind),
        )
    except Question as question:
        return carried | {"question": question}
    positions = count(len(trial.values(kind)) + 1)
    record = trial.record
    assert record
    lines = [_line(trial, record, kind, row, positions) for row in table.rows]
    refused = sum(line.refused is not None for line in lines)
    readings: list[tuple[str, Decimal]] = [
        (r.text, r.value) for r in table.rows if r.value is not None
    ]
    return carried | {
        "table": table,
        "lines": lines,
        "refused": refused,
        "readings": [] if refused else readings,
    }


def _content(data: dict[str, Any]) -> bytes:
    if data["carried"]:
        try:
            return base64.b64decode(data["carried"], validate=True)
        except (binascii.Error, ValueError):
            raise ValidationError(
                _("Paste the column or choose the file again."), code="file-unreadable"
            ) from None
    if bool(data["file"]) == bool(data["pasted"].strip()):
        raise ValidationError(_("Either paste a column or choose a file."), code="one-of-two")
    if data["file"]:
        return data["file"].read(MAX_FILE_BYTES + 1)
    return data["pasted"].encode("utf-8-sig")


def _line(trial: Worksheet, record: Record, kind: str, row: Row, positions: Iterator[int]) -> Line:
    if row.value is None:
        return Line(row, refused=row.refused)
    try:
        doubt = try_out(trial, record, kind, row.value)
    except BadInput as refusal:
        return Line(row, refused=refusal.message)
    return Line(row, next(positions), doubt=doubt)
