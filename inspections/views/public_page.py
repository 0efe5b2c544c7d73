"""The public page behind a report's QR code. It tells nothing of the report's content."""

import hashlib

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from common.forms import posted
from inspections.forms.review import CompareForm
from inspections.models import Inspection, Report


@login_not_required
@never_cache
def genuine(request: HttpRequest, token: str) -> HttpResponse:
    found = Report.objects.filter(token=token).values_list(
        "inspection", "inspection__number", "pdf__sha256"
    )
    if not found:
        return render(request, "inspections/genuine.html", status=404)
    inspection_id, number, sha256 = found[0]
    form = CompareForm(posted(request), request.FILES or None)
    context = {
        "number": number,
        "superseded": Inspection.objects.filter(
            amends=inspection_id, state=Inspection.State.SIGNED
        ).exists(),
        "form": form,
    }
    if form.is_valid():
        digest = hashlib.sha256()
        for chunk in form.cleaned_data["file"].chunks():
            digest.update(chunk)
        context |= {"compared": True, "identical": digest.hexdigest() == sha256}
    response = render(request, "inspections/genuine.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
