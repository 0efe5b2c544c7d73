"""What the pages of one inspection share."""

import hashlib
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.access import Request
from inspections.checklists import has_faulty_label
from inspections.edition_change import edition_notice
from inspections.models import Inspection
from inspections.services.reassessments import is_undecided, reassess
from inspections.steps import advice_for, step, steps_of
from inspections.worksheet import Worksheet


def sheet_of(request: Request, pk: int) -> Worksheet:
    return Worksheet(get_object_or_404(Inspection, pk=pk), request.department)


def repeat_key(page_key: str, content: str) -> str:
    """A form sent twice is saved once; brought back by Back with other content, it is saved too."""
    return f"{page_key}.{hashlib.sha256(content.encode()).hexdigest()[:12]}"


def render_step(
    request: Request, sheet: Worksheet, name: str, template: str, **context: Any
) -> HttpResponse:
    frame: dict[str, Any] = {
        "inspection": sheet.inspection,
        "sheet": sheet,
        "step": step(sheet, name),
        "label_at_fault": has_faulty_label(sheet.inspection),
    }
    if sheet.inspection.is_open and request.user.is_inspector:
        frame |= {"steps": steps_of(sheet), "advice": advice_for(sheet, at=name)}
    if sheet.inspection.is_open:
        frame["edition_notice"] = edition_notice(sheet)
    else:
        judged = reassess(sheet.inspection)
        frame |= {"reassessments": judged, "doubts": list(filter(is_undecided, judged))}
    return render(request, template, frame | context)


def to_next_step(request: Request, inspection: Inspection, *, at: str = "") -> HttpResponse:
    return redirect(advice_for(Worksheet(inspection, request.department), at=at).step.url)
