"""The bench: one entry for tares, density runs and packs."""

import secrets
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from common.localising import say
from inspections.bench_state import Bench
from inspections.forms.conditions import (
    FieldsForm,
    StatedForm,
    TareMethodForm,
)
from inspections.models import Inspection
from inspections.services.drafts import change_inspection
from inspections.steps import step_of
from inspections.views.frame import render_step, sheet_of
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from metrology.goods import reading_kinds
from metrology.reading.protocols import PROTOCOLS


@role_required("inspector")
@never_cache
def page(request: Request, pk: int, step: str) -> HttpResponse:
    """A POST here saves the small form beside the readings."""
    sheet = sheet_of(request, pk)
    kind = sheet.kind_at(step)
    if not (sheet.inspection.is_open and kind and sheet.takes(kind)):
        return redirect(sheet.inspection)
    form = side_form(sheet, kind, posted(request))
    if form and form.is_valid():
        with refusal_shown_on(form):
            change_inspection(
                inspection=sheet.inspection, by=request.user, seen=form.shown, **form.values()
            )
            return redirect(request.path)
    return render_bench(request, sheet, kind, form=form)


def side_form(sheet: Worksheet, kind: str, data: Any = None) -> FieldsForm | None:
    if step_of(kind) == "tare":
        return TareMethodForm(data, inspection=sheet.inspection)
    if figures := reading_kinds()[kind].stated:
        return StatedForm(data, inspection=sheet.inspection, figures=figures)
    return None


def render_bench(request: Request, sheet: Worksheet, kind: str, **context: Any) -> HttpResponse:
    bench, inspection = Bench(sheet, kind), sheet.inspection
    draw = inspection.draw
    script = {
        "queue": queue_name(inspection, kind),
        "url": reverse("readings", args=[inspection.pk, kind]),
        "siftUrl": reverse("sift", args=[inspection.pk, kind]),
        "page": reverse(f"inspection-{step_of(kind)}", args=[inspection.pk]),
        "name": f"{inspection.product_name}, {say(bench.described.name)}",
        "revision": inspection.revision,
        "count": bench.count,
        "drawn": draw.get("first", []) + draw.get("second", []) if bench.of_packs else [],
        "marked": draw.get("mean_sample", []) if bench.of_packs else [],
        "port": _port(sheet, kind),
    }
    return render_step(
        request,
        sheet,
        step_of(kind),
        "inspections/bench.html",
        kind=kind,
        bench=bench,
        entry_help=f"goods/{sheet.goods.key}.html",
        panel=bench.panel(),
        script=script,
        key=secrets.token_hex(12),
        balance=sheet.balance_for(kind),
        **context,
    )


def _port(sheet: Worksheet, kind: str) -> dict[str, Any] | None:
    used = sheet.balance_for(kind)
    if not (used and used.protocol):
        return None
    balance = Instrument.objects.get(pk=used.instrument_id)
    return {
        "options": {
            "baudRate": balance.baud_rate,
            "dataBits": balance.data_bits,
            "parity": balance.parity,
            "stopBits": balance.stop_bits,
        },
        "request": PROTOCOLS[balance.protocol].request,
        "continuous": balance.continuous,
        "balance": balance.pk,
    }


def queue_name(inspection: Inspection, kind: str) -> str:
    """The time keeps it apart from that of another database which was once at this address."""
    return f"{inspection.pk}.{inspection.created_at.timestamp():.0f}.{kind}"
