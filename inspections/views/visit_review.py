"""A supervisor returns single tests of a visit, and signs the rest with one confirmation."""

from typing import NamedTuple

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.access import Request, role_required
from budgets.report.fonts import unprintable
from budgets.sealing import seals
from common.forms import posted
from inspections.forms.review import DecisionForm, PasswordForm
from inspections.models import Inspection, Visit
from inspections.services import review, signing
from inspections.services.numbers import unsettled_restore
from inspections.services.visit_review import close_review, took_part
from inspections.views.review import base_url, password_holds
from inspections.views.visits import visit_context
from inspections.visit_state import OneTest, VisitState
from metrology.messages import Message

SUBMITTED = Inspection.State.SUBMITTED


class Decision(NamedTuple):
    test: OneTest
    form: DecisionForm
    obstacles: list[str]  # to signing it
    unprintable: Message | None


@role_required("supervisor")
@never_cache
@sensitive_post_parameters()
def review_page(request: Request, pk: int) -> HttpResponse:
    visit = get_object_or_404(Visit, pk=pk)
    if visit.state != Visit.State.SUBMITTED:
        return redirect(visit)
    decisions = _decisions(request, visit)
    bound = [each for each in decisions if each.form.is_bound]
    is_posted = request.method == "POST" and all(each.form.is_valid() for each in bound)
    to_sign = [each for each in bound if is_posted and _is_to_be_signed(request, each)]
    personal_seal = seals.has_personal_seal(request.user)
    form = PasswordForm(posted(request) if to_sign else None, personal_seal=personal_seal)
    if is_posted and (not to_sign or (form.is_valid() and password_holds(request, form))):
        _return(request, bound)
        _sign(request, to_sign, form)
        return _onwards(request, visit)
    context = {
        "decisions": decisions,
        "form": form,
        "meaning": signing.MEANING,
        "own_work": took_part(request.user, visit),
        "restored": unsettled_restore(),
    }
    return render(request, "visits/review.html", visit_context(request, pk) | context)


def _decisions(request: Request, visit: Visit) -> list[Decision]:
    """Only a test that the page showed is decided."""
    decisions = []
    for test in VisitState(visit, request.department).tests:
        inspection, prefix = test.inspection, f"test-{test.inspection.pk}"
        if inspection.state != SUBMITTED or test.evaluation is None:
            continue
        obstacles = review.obstacles_to_signing(inspection)
        if review.has_worked_on(request.user, inspection):
            obstacles.append(_("You measured or edited this inspection, so another must sign it."))
        data = request.POST if f"{prefix}-revision" in request.POST else None
        form = DecisionForm(data, inspection=inspection, prefix=prefix)
        decisions.append(Decision(test, form, obstacles, unprintable(test.evaluation.record)))
    return decisions


def _is_to_be_signed(request: Request, decision: Decision) -> bool:
    is_returned = decision.form.cleaned_data["comments"]
    return not ("only-return" in request.POST or is_returned or decision.obstacles)


def _return(request: Request, decisions: list[Decision]) -> None:
    for test, form, *_rest in decisions:
        if comments := form.cleaned_data["comments"]:
            try:
                review.send_back(inspection=test.inspection, by=request.user, comments=comments)
            except ValidationError as refusal:
                _tell(request, test, refusal)
            else:
                messages.success(
                    request, f"{test.inspection.product_name}: {_('Returned to the inspector.')}"
                )


def _sign(request: Request, decisions: list[Decision], form: PasswordForm) -> None:
    """Each report stands by itself, so one that is refused does not hold up the others."""
    numbers = []
    for test, decided, *_rest in decisions:
        try:
            report = signing.sign(
                inspection=test.inspection,
                by=request.user,
                seen_revision=decided.cleaned_data["revision"],
                base_url=base_url(request),
                passphrase=form.cleaned_data.get("passphrase", ""),
            )
        except ValidationError as refusal:
            _tell(request, test, refusal)
        else:
            numbers.append(report.number)
    if numbers:
        messages.success(request, _("Signed: %(numbers)s.") % {"numbers": ", ".join(numbers)})


def _tell(request: Request, test: OneTest, refusal: ValidationError) -> None:
    messages.error(request, f"{test.inspection.product_name}: {' '.join(refusal.messages)}")


def _onwards(request: Request, visit: Visit) -> HttpResponse:
    if visit.tests.filter(state=SUBMITTED).exists() or took_part(request.user, visit):
        return redirect("visit-review", visit.pk)
    try:
        close_review(visit=visit, by=request.user)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    return redirect(visit)
