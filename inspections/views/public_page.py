"""The public page behind a report's QR code. Only who holds the report has its link."""

import hashlib

from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from budgets.views.seals import certificate_download
from common.forms import posted
from inspections.forms.review import CompareForm
from inspections.lineage import reports_of_batch
from inspections.models import Inspection, Report
from inspections.services.numbers import lost_after, still_lost, unsettled_restore
from inspections.services.reassessments import is_undecided, reassess
from metrology.record.parsing import read_record


@login_not_required
@never_cache
def genuine(request: HttpRequest, token: str) -> HttpResponse:
    report = Report.objects.filter(token=token).select_related("inspection", "submission").first()
    if report is None:
        may_be_lost = bool(unsettled_restore() or still_lost())
        return render(request, "inspections/genuine.html", {"may_be_lost": may_be_lost}, status=404)
    inspection, form = report.inspection, CompareForm(posted(request), request.FILES or None)
    reports, judged = reports_of_batch(inspection), reassess(inspection)
    held = _report_in(form.cleaned_data["file"], reports) if form.is_valid() else None
    context = {
        "report": report,
        "inspection": inspection,
        "record": read_record(report.submission.record.encode()),
        "later": reports[reports.index(inspection) + 1 :],
        "doubts": list(filter(is_undecided, judged)),
        "upheld": [each.upholding for each in judged if each.differs and not is_undecided(each)],
        "unsettled": unsettled_restore(),
        "later_lost": lost_after(report),
        "form": form,
        "held": held,
    }
    response = render(request, "inspections/genuine.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


@login_not_required
@require_safe
def seal(request: HttpRequest, token: str) -> HttpResponse:
    """The certificate is that which the stored PDF bears."""
    from budgets.verifying.signature import intact_signature  # pyHanko is slow to import

    signature = intact_signature(bytes(get_object_or_404(Report, token=token).pdf.content))
    assert signature
    return certificate_download(signature.certificate)


def _report_in(file: UploadedFile, reports: list[Inspection]) -> Inspection | None:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    same = Report.objects.filter(inspection__in=reports, pdf__sha256=digest.hexdigest()).first()
    return same.inspection if same else None
