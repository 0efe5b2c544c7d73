"""Handing in, reviewing, signing and amending."""

from collections.abc import Callable

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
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
from inspections.differences import differences
from inspections.forms.conditions import RemarksForm
from inspections.forms.review import CommentsForm, PasswordForm, RevisionForm, SignForm
from inspections.models import Inspection
from inspections.records import evaluation_of, submitted_evaluation
from inspections.services import review, signing
from inspections.services.numbers import unsettled_restore
from inspections.views.frame import render_step, sheet_of
from inspections.views.result import render_result, result_context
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
    """A POST signs or, with comments, returns it."""
    sheet = sheet_of(request, pk)
    inspection, returning = sheet.inspection, "comments" in request.POST
    if inspection.state != Inspection.State.SUBMITTED and request.method != "POST":
        return redirect("inspection-result", pk)
    comments = CommentsForm(request.POST if returning else None)
    personal = seals.has_personal_seal(request.user)
    data = None if returning else posted(request)
    form = SignForm(data, inspection=inspection, personal_seal=personal)
    if comments.is_valid():
        with refusal_shown_on(comments):
            review.send_back(inspection=inspection, by=request.user, **comments.cleaned_data)
            messages.success(request, _("Returned to the inspector."))
            return redirect("home")
    changes: dict[str, object] = {}
    if form.is_valid():
        try:
            if _sign(request, inspection, form):
                return redirect("inspection-result", pk)
        except signing.ChangedSinceReview:
            sheet = sheet_of(request, pk)
            changes = _changes_since(sheet, form.cleaned_data["revision"])
            form = SignForm(inspection=sheet.inspection, personal_seal=personal)
    return render_step(
        request,
        sheet,
        "result",
        "inspections/review.html",
        form=form,
        comments=comments,
        meaning=signing.MEANING,
        own_work=review.has_worked_on(request.user, inspection),
        restored=unsettled_restore(),
        obstacles=review.obstacles_to_signing(inspection),
        **result_context(sheet) | changes,
    )


def password_holds(request: Request, form: PasswordForm) -> bool:
    if not (holds := confirm_password(request, form.cleaned_data["password"])):
        wrong = ValidationError(_("That is not your password."), code="wrong-password")
        form.add_error("password", wrong)
    return holds


def base_url(request: Request) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def _sign(request: Request, inspection: Inspection, form: SignForm) -> bool:
    if not password_holds(request, form):
        return False
    try:
        report = signing.sign(
            inspection=inspection,
            by=request.user,
            seen_revision=form.cleaned_data["revision"],
            base_url=base_url(request),
            passphrase=form.cleaned_data.get("passphrase", ""),
        )
    except signing.ChangedSinceReview:
        raise
    except ValidationError as refusal:
        form.add_error(None, refusal)
        return False
    messages.success(request, _("Signed as report %(number)s.") % {"number": report.number})
    return True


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
