"""A supervisor returns single tests of a visit, and approves or signs the rest."""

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
from inspections import approvals
from inspections.forms.review import DecisionForm, PasswordForm
from inspections.models import Inspection, Visit
from inspections.review_queue import is_approved
from inspections.services import review, signing
from inspections.services.numbers import unsettled_restore
from inspections.services.visit_review import close_review_if_done, took_part
from inspections.views.onwards import after_the_last, next_review, onwards_context
from inspections.views.review import may_sign
from inspections.views.signing_progress import begin, tell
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
    passed = _passed(request, bound) if is_posted else {}
    is_signing = bool(passed) and "approve" not in request.POST
    personal_seal = seals.has_personal_seal(request.user)
    form = PasswordForm(posted(request) if is_signing else None, personal_seal=personal_seal)
    if not is_posted or (is_signing and not may_sign(request, form)):
        return _render(request, visit, decisions, form)
    _return(request, bound)
    if is_signing:
        approvals.approve(request.session, passed)
        return begin(request, passed, form, back=request.path)
    is_through = "approve" in request.POST and _approve(request, visit, passed)
    return _onwards(request, visit, is_through=is_through)


def _render(
    request: Request, visit: Visit, decisions: list[Decision], form: PasswordForm
) -> HttpResponse:
    shown = {each.test.inspection.pk: each.test.inspection.revision for each in decisions}
    context = {
        "decisions": decisions,
        "form": form,
        "meaning": signing.MEANING,
        "own_work": took_part(request.user, visit),
        "restored": unsettled_restore(),
        "shown": approvals.receipt_for(request.session, shown),
        "is_approved": is_approved(visit, approvals.approved(request.session)),
    }
    context |= visit_context(request, visit.pk) | onwards_context(request, visit)
    return render(request, "visits/review.html", context)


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


def _passed(request: Request, decisions: list[Decision]) -> dict[int, int]:
    """The tests that are neither returned nor held back pass, each at the revision seen."""
    if "only-return" in request.POST:
        return {}
    return {
        test.inspection.pk: form.cleaned_data["revision"]
        for test, form, obstacles, _unprintable in decisions
        if not (form.cleaned_data["comments"] or obstacles)
    }


def _return(request: Request, decisions: list[Decision]) -> None:
    for test, form, *_rest in decisions:
        if comments := form.cleaned_data["comments"]:
            try:
                review.send_back(inspection=test.inspection, by=request.user, comments=comments)
            except ValidationError as refusal:
                tell(request, messages.ERROR, test.inspection, " ".join(refusal.messages))
            else:
                approvals.take_off(request.session, [test.inspection.pk])
                tell(request, messages.INFO, test.inspection, _("Returned to the inspector."))


def _approve(request: Request, visit: Visit, passed: dict[int, int]) -> bool:
    """The answer is true if each test that passed is still as the page showed it."""
    shown = approvals.shown_by(request.session, request.POST.get("shown", ""))
    tests = visit.tests.filter(pk__in=passed).order_by("pk")
    as_shown = {test.pk: test.revision for test in tests if shown.get(test.pk) == test.revision}
    approvals.approve(request.session, as_shown)
    for test in tests.exclude(pk__in=as_shown):
        tell(request, messages.ERROR, test, _("This page was out of date. Look at it again."))
    if as_shown and len(as_shown) == len(passed):
        messages.info(request, f"{visit}, {visit.trader}: {_('Approved, and not signed yet.')}")
    return len(as_shown) == len(passed)


def _onwards(request: Request, visit: Visit, *, is_through: bool) -> HttpResponse:
    """The page stays while a test is left that the supervisor has not decided on."""
    is_waiting = visit.tests.filter(state=SUBMITTED).exists()
    if (is_waiting and not is_through) or took_part(request.user, visit):
        return redirect("visit-review", visit.pk)
    following = next_review(request, after=visit)
    close_review_if_done(visit=visit, by=request.user)
    return redirect(following or after_the_last(request, otherwise=visit.get_absolute_url()))
