"""The legal tables, drawn from the very data that the verdict uses."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.access import Request
from budgets import rule_sets


def show(request: Request) -> HttpResponse:
    rules = rule_sets.offered().get(request.GET.get("set", request.department.rules))
    if rules is None:
        raise Http404
    return render(request, "rules/rules.html", {"title": _("Rules"), "rules": rules})
