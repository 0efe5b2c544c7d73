"""The queries that were left open, and their answers."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.access import Request, role_required
from common.forms.reasons import ReasonForm
from inspections.models import Query
from inspections.services.answers import keep_queried, withdraw_queried
from inspections.views.frame import render_step, sheet_of, to_next_step


@role_required("inspector")
@never_cache
def listed(request: Request, pk: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    if not (sheet.inspection.is_open and sheet.open_queries):
        return redirect(sheet.inspection)
    return render_step(request, sheet, "result", "inspections/queries.html")


@role_required("inspector")
@require_POST
def answer(request: Request, pk: int, query_pk: int) -> HttpResponse:
    query, form = get_object_or_404(Query, inspection=pk, pk=query_pk), ReasonForm(request.POST)
    try:
        if "keep" in request.POST:
            keep_queried(query=query, by=request.user)
        elif form.is_valid():
            withdraw_queried(query=query, by=request.user, **form.cleaned_data)
        else:
            raise form.errors["reason"].as_data()[0]
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect("inspection-queries", pk)
    if query.is_of_a_check and "keep" not in request.POST:
        return redirect("inspection-checks", pk)
    return to_next_step(request, sheet_of(request, pk).inspection)
