"""Handing in, reviewing, signing and amending."""

from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts import audit
from accounts.access import Request, role_required
from accounts.passwords import confirm_password
from budgets.sealing import seals
from common.forms import posted, refusal_shown_on
from common.forms.reasons import ReasonForm
from inspections import approvals
from inspections.differences import differences
from inspections.forms.conditions import RemarksForm
from inspections.forms.review import CommentsForm, PasswordForm, RevisionForm, SignForm
from inspections.models import Inspection
from inspections.records import evaluation_of, submitted_evaluation
from inspections.review_queue import is_approved
from inspections.services import review, signing
from inspections.services.numbers import unsettled_restore
from inspections.services.pdf_queue import Busy
from inspections.views.frame import render_step, sheet_of
from inspections.views.onwards import after_the_last, next_review, onwards_context
from inspections.views.result import render_result, result_context
from inspections.views.signing_progress import base_url, begin, tell
from inspections.worksheet import Worksheet


@role_required("inspector")
@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    """Remarks that were typed but not saved go in with it, or else come back with the refusal."""
    sheet = sheet_of(request, pk)
    inspection = sheet.inspection
    revision = RevisionForm(request.POST, inspection=inspection)
    seen = revision.cleaned_data["revision"] if revision.is_valid() else 0
    form = RemarksForm(request.POST if "remarks" in request.POST else None, inspection=inspection)
    if form.errors:
        return render_result(request, sheet, form)
    typed = form.values() if form.is_bound and form.has_changed() else {}
    try:
        review.submit(inspection=inspection, by=request.user, seen_revision=seen, **typed)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        if typed:
            return render_result(request, sheet, form)
    else:
        messages.success(request, _("Submitted. A supervisor will review it."))
    return redirect("inspection-result", pk)


@role_required("inspector")
@require_POST
def take_back(request: Request, pk: int) -> HttpResponse:
    try:
        review.take_back(inspection=get_object_or_404(Inspection, pk=pk), by=request.user)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        messages.success(request, _("It is a draft again."))
    return redirect("inspection-result", pk)


def with_reason(
    request: Request, pk: int, action: Callable[..., Inspection], **words: str
) -> HttpResponse:
    inspection, form = get_object_or_404(Inspection, pk=pk), ReasonForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            changed = action(inspection=inspection, by=request.user, **form.cleaned_data)
            return redirect("inspection-result", changed.pk)
    context = {"form": form, "back": inspection.get_absolute_url()}
    words["title"] = f"{words['button']}: {inspection}"
    return render(request, "form.html", context | words)


@role_required("inspector")
def abandon(request: Request, pk: int) -> HttpResponse:
    lead = _("The inspection and its readings stay on file, but it cannot be taken up again.")
    return with_reason(request, pk, review.abandon, button=_("Abandon"), lead=lead)


@role_required("inspector")
def amend(request: Request, pk: int) -> HttpResponse:
    lead = _(
        "You get a draft copy to correct. Once signed, it replaces this report, and says what "
        "changed and why. The old report stays on file."
    )
    return with_reason(request, pk, review.amend, button=_("Amend"), lead=lead)


@role_required("supervisor")
@never_cache
@sensitive_post_parameters()
def review_page(request: Request, pk: int) -> HttpResponse:
    """A POST approves it, signs it or, with comments, returns it."""
    sheet = sheet_of(request, pk)
    if sheet.inspection.state != Inspection.State.SUBMITTED and request.method != "POST":
        return redirect("inspection-result", pk)
    if "approve" in request.POST:
        return _approve(request, sheet)
    if "comments" in request.POST:
        return _return(request, sheet)
    form = _sign_form(request, sheet.inspection, posted(request))
    if form.is_valid() and password_holds(request, form):
        return _sign(request, sheet, form)
    return _render(request, sheet, form=form)


def password_holds(request: Request, form: PasswordForm) -> bool:
    if not (holds := confirm_password(request, form.cleaned_data["password"])):
        wrong = ValidationError(_("That is not your password."), code="wrong-password")
        form.add_error("password", wrong)
    return holds


def may_sign(request: Request, form: PasswordForm) -> bool:
    """A wrong passphrase is told once, before the first of several reports is tried."""
    if form.is_valid() and password_holds(request, form):
        with refusal_shown_on(form):
            passphrase = form.cleaned_data.get("passphrase", "")
            signing.require_seal_opens(by=request.user, passphrase=passphrase)
    return form.is_valid()


def _sign_form(request: Request, inspection: Inspection, data: object = None) -> SignForm:
    personal_seal = seals.has_personal_seal(request.user)
    return SignForm(data, inspection=inspection, personal_seal=personal_seal)


def _render(request: Request, sheet: Worksheet, **special: object) -> HttpResponse:
    inspection = sheet.inspection
    context = {
        "form": _sign_form(request, inspection),
        "comments": CommentsForm(),
        "meaning": signing.MEANING,
        "own_work": review.has_worked_on(request.user, inspection),
        "restored": unsettled_restore(),
        "obstacles": review.obstacles_to_signing(inspection),
        "shown": approvals.receipt_for(request.session, {inspection.pk: inspection.revision}),
        "is_approved": is_approved(inspection, approvals.approved(request.session)),
    }
    context |= onwards_context(request, inspection) | result_context(sheet) | special
    return render_step(request, sheet, "result", "inspections/review.html", **context)


def _approve(request: Request, sheet: Worksheet) -> HttpResponse:
    inspection = sheet.inspection
    seen = approvals.shown_by(request.session, request.POST.get("shown", "")).get(inspection.pk)
    if seen is None:
        messages.error(request, _("This page was out of date. Look at it again."))
        return redirect("review", inspection.pk)
    if seen != inspection.revision:
        return _render(request, sheet, **_changes_since(sheet, seen))
    try:
        signing.require_signable(inspection, request.user, seen)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect("review", inspection.pk)
    approvals.approve(request.session, {inspection.pk: seen})
    tell(request, messages.INFO, inspection, _("Approved, and not signed yet."))
    return redirect(next_review(request, after=inspection) or "signing")


def _return(request: Request, sheet: Worksheet) -> HttpResponse:
    inspection, comments = sheet.inspection, CommentsForm(request.POST)
    if comments.is_valid():
        following = next_review(request, after=inspection)
        with refusal_shown_on(comments):
            review.send_back(inspection=inspection, by=request.user, **comments.cleaned_data)
            approvals.take_off(request.session, [inspection.pk])
            tell(request, messages.INFO, inspection, _("Returned to the inspector."))
            return redirect(following or after_the_last(request, otherwise=reverse("home")))
    return _render(request, sheet, comments=comments)


def _sign(request: Request, sheet: Worksheet, form: SignForm) -> HttpResponse:
    pk, seen = sheet.inspection.pk, form.cleaned_data["revision"]
    try:
        report = signing.sign(
            inspection=sheet.inspection,
            by=request.user,
            seen_revision=seen,
            base_url=base_url(request),
            passphrase=form.cleaned_data.get("passphrase", ""),
        )
    except Busy:
        approvals.approve(request.session, {pk: seen})
        return begin(request, {pk: seen}, form, back=reverse("inspection-result", args=[pk]))
    except signing.ChangedSinceReview:
        sheet = sheet_of(request, pk)
        return _render(request, sheet, **_changes_since(sheet, seen))
    except ValidationError as refusal:
        form.add_error(None, refusal)
        return _render(request, sheet, form=form)
    messages.success(request, _("Signed as report %(number)s.") % {"number": report.number})
    return redirect("inspection-result", pk)


def _changes_since(sheet: Worksheet, revision: int) -> dict[str, object]:
    inspection = sheet.inspection
    history = audit.history(inspection)
    seen = history.filter(number=revision).first()
    reviewed = (
        inspection.submissions.filter(at__lte=seen.at).order_by("pk").last() if seen else None
    )
    now = evaluation_of(inspection, sheet.department)
    return {
        "changed": True,
        "entries_since": history.filter(number__gt=revision),
        "differences": reviewed and now and differences(submitted_evaluation(reviewed), now),
    }
