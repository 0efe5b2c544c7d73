"""An admin lists, loads and withdraws the department's own rule sets."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts import stored_files
from accounts.access import Request, role_required
from accounts.audit import key_of
from accounts.models import AuditEntry
from budgets import rule_sets
from budgets.actions import Action
from budgets.forms.own_rule_sets import ConfirmRulesForm, RuleFileForm
from budgets.models import OwnRuleSet
from budgets.rule_tables import text_context
from common.forms import posted, refusal_shown_on
from common.forms.reasons import ReasonForm
from metrology.law.rule_cautions import cautions_for
from metrology.law.rule_files import mistakes_in, read_rule_set
from office import own_rule_sets, rule_set_uses


@role_required("admin")
def index(request: Request) -> HttpResponse:
    """A posted file is checked and previewed. Only the preview's own form saves it."""
    if "content" in request.POST:
        return _checked(request, ConfirmRulesForm(request.POST))
    form = RuleFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        return _checked(request, ConfirmRulesForm.of_file(form.cleaned_data["file"]))
    return _list(request, form=form)


@role_required("admin")
@require_safe
def file(request: Request, pk: int) -> HttpResponse:
    return stored_files.serve(get_object_or_404(OwnRuleSet, pk=pk).file)


@role_required("admin")
def withdraw(request: Request, pk: int) -> HttpResponse:
    text, form = get_object_or_404(OwnRuleSet, pk=pk), ReasonForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            reason = form.cleaned_data["reason"]
            own_rule_sets.withdraw_rule_set(text=text, by=request.user, reason=reason)
            messages.success(request, _("The text is withdrawn. Signed reports keep it."))
            return redirect("own-rules")
    context: dict[str, Any] = {
        "title": _("Withdraw a rule set"),
        "form": form,
        "text": text,
        "name": rule_sets.parsed(text.content).name,
        "earlier": own_rule_sets.earlier_than(text),
        "unsigned": not text.withdrawn_at and rule_set_uses.unsigned(text.key, text.valid_from),
    }
    try:
        own_rule_sets.check_withdrawal(text)
    except ValidationError as refusal:
        context["obstacle"] = refusal.message
    return render(request, "rules/withdraw.html", context)


def _checked(request: Request, form: ConfirmRulesForm) -> HttpResponse:
    if mistakes := mistakes_in(form.file):
        return _list(request, form=RuleFileForm(), mistakes=[each.message for each in mistakes])
    if form.is_valid():
        with refusal_shown_on(form):
            reason = form.cleaned_data["reason"]
            own_rule_sets.load_rule_set(by=request.user, content=form.file, reason=reason)
            messages.success(request, _("The rule set is loaded. Inspectors can now choose it."))
            return redirect("own-rules")
    return _preview(request, form)


def _preview(request: Request, form: ConfirmRulesForm) -> HttpResponse:
    rules = read_rule_set(form.file)
    try:
        reach = own_rule_sets.reach_of(rules)
    except ValidationError as refusal:
        messages.info(request, refusal.message)
        return redirect("own-rules")
    context = {
        "title": _("Check the rule set before you load it"),
        "form": form,
        "name": rule_sets.name_of(rules),
        "reach": reach,
        "cautions": cautions_for(rules),
    }
    return render(request, "rules/preview.html", context | text_context(rules, request.department))


def _list(request: Request, **context: object) -> HttpResponse:
    return render(request, "rules/own.html", context | {"texts": list(_rows(request))})


def _rows(request: Request) -> Iterator[dict[str, Any]]:
    today = request.department.today()
    texts = OwnRuleSet.objects.select_related("loaded_by").order_by("key", "-valid_from", "-pk")
    withdrawals = {e.subject: e for e in AuditEntry.objects.filter(action=Action.RULES_WITHDRAWN)}
    in_force: dict[str, OwnRuleSet] = {}
    for text in sorted(texts, key=lambda text: bool(text.withdrawn_at)):
        if not text.withdrawn_at and text.valid_from <= today:
            in_force.setdefault(text.key, text)
        rules = rule_sets.parsed(text.content)
        yield {
            "text": text,
            "key": rule_sets.OWN + text.key,
            "name": rules.wording(rules.name),
            "version": rules.wording(rules.version),
            "in_force": in_force.get(text.key) == text,
            "to_come": text.valid_from > today,
            "withdrawal": withdrawals.get(key_of(text)),
        }
