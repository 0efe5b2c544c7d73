"""Signing the reports of one confirmation in turn, and showing how far that has come."""

import time
from collections.abc import Mapping

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from accounts.access import Request, base_url
from inspections import approvals
from inspections.confirmation import Confirmation, Entry, decrypted, encrypted
from inspections.forms.review import PasswordForm
from inspections.models import Inspection, Report
from inspections.services import signing
from inspections.services.pdf_queue import Busy
from inspections.services.visit_review import close_review_if_done

SECONDS_PER_REQUEST = 30  # without JavaScript; proxies commonly give up after a minute


def tell(request: Request, level: int, inspection: Inspection, text: str) -> None:
    """The message names its inspection, because it may be read on the page of another.

    For the same reason good news is given as information: green would stand above that verdict.
    """
    messages.add_message(request, level, f"{inspection}, {inspection.product_name}: {text}")


@sensitive_variables()
def begin(
    request: Request, revisions: Mapping[int, int], form: PasswordForm, *, back: str
) -> HttpResponse:
    """The caller has checked the form's password. A page with JavaScript shows the list first."""
    entries = [Entry(pk, revision) for pk, revision in revisions.items()]
    confirmation = Confirmation(entries, back, form.cleaned_data.get("passphrase", ""))
    if "stepwise" in request.POST:
        return _progress(request, confirmation, is_busy=False)
    return _advance(request, confirmation)


def go_on(request: Request) -> HttpResponse:
    confirmation = decrypted(request.session, request.POST["confirmation"])
    if confirmation and not confirmation.has_expired:
        return _advance(request, confirmation)
    if confirmation:
        _conclude(request, confirmation)
    messages.error(request, _("Your confirmation has run out. Confirm again to sign the rest."))
    return _lead_to(request, reverse("signing"))


def _advance(request: Request, confirmation: Confirmation) -> HttpResponse:
    """A signer who finds the queue full is answered at once, and holds no thread while waiting."""
    until = time.monotonic() + (0 if _is_script(request) else SECONDS_PER_REQUEST)
    for entry in confirmation.waiting:
        try:
            _settle(request, entry, confirmation)
        except Busy:
            return _progress(request, confirmation, is_busy=True)
        if confirmation.waiting and time.monotonic() >= until:
            return _progress(request, confirmation, is_busy=False)
    _conclude(request, confirmation)
    return _lead_to(request, confirmation.back)


def _settle(request: Request, entry: Entry, confirmation: Confirmation) -> None:
    """A step whose answer was lost may be sent again, and then finds its report."""
    inspection = Inspection.objects.get(pk=entry.pk)
    refusal = _try_to_sign(request, inspection, entry.revision, confirmation)
    report = Report.objects.filter(inspection=inspection, signed_by=request.user).first()
    if report is None:
        entry.refusal = refusal
        return
    entry.number = report.number
    if inspection.visit:
        close_review_if_done(visit=inspection.visit, by=request.user)


def _try_to_sign(
    request: Request, inspection: Inspection, revision: int, confirmation: Confirmation
) -> str:
    """The answer says why it was not signed. One that is refused holds up no other."""
    if approvals.approved(request.session).get(inspection.pk) != revision:
        return _("You have withdrawn this approval, so it was not signed.")
    try:
        signing.sign(
            inspection=inspection,
            by=request.user,
            seen_revision=revision,
            base_url=base_url(request),
            passphrase=confirmation.passphrase,
        )
    except Busy:
        raise
    except signing.ChangedSinceReview:
        return _("This inspection has changed since you opened it, so it was not signed.")
    except ValidationError as refusal:
        return " ".join(refusal.messages)
    except PermissionDenied as refusal:
        return str(refusal)
    return ""


def _conclude(request: Request, confirmation: Confirmation) -> None:
    """An approval stays if it still holds, so that a passing fault costs no second review."""
    if numbers := [entry.number for entry in confirmation.entries if entry.number]:
        messages.success(request, _("Signed: %(numbers)s.") % {"numbers": ", ".join(numbers)})
    approved = approvals.approved(request.session)
    for entry, inspection in _rows(confirmation):
        if entry.refusal:
            tell(request, messages.ERROR, inspection, entry.refusal)
        if (entry.number or entry.refusal) and approved.get(entry.pk) != inspection.revision:
            approvals.take_off(request.session, [entry.pk])


def _rows(confirmation: Confirmation) -> list[tuple[Entry, Inspection]]:
    inspections = Inspection.objects.in_bulk([entry.pk for entry in confirmation.entries])
    return [(entry, inspections[entry.pk]) for entry in confirmation.entries]


def _progress(request: Request, confirmation: Confirmation, *, is_busy: bool) -> HttpResponse:
    total = len(confirmation.entries)
    context = {
        "rows": _rows(confirmation),
        "total": total,
        "done": total - len(confirmation.waiting),
        "is_busy": is_busy,
        "token": encrypted(request.session, confirmation),
    }
    if _is_script(request):
        html = render_to_string("inspections/signing_steps.html", context)
        return JsonResponse({"html": html})
    return render(request, "inspections/signing_progress.html", context)


def _lead_to(request: Request, url: str) -> HttpResponse:
    """A script that followed a redirect would use up the messages unseen."""
    return JsonResponse({"url": url}) if _is_script(request) else redirect(url)


def _is_script(request: Request) -> bool:
    return request.headers.get("Accept") == "application/json"
