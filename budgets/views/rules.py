"""The legal tables, drawn from the very data that the verdict uses."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.access import Request
from metrology.law.rule_set import LARGEST_BATCH, RuleSet
from metrology.law.rules import rule_sets
from metrology.law.tolerance import SMALLEST_NOMINAL


def show(request: Request) -> HttpResponse:
    department = request.department
    rules = rule_sets().get(request.GET.get("set", department.rules))
    if rules is None:
        raise Http404
    edges = [SMALLEST_NOMINAL, *(row.up_to for row in rules.tolerances)]
    tare = rules.tare
    context = {
        "title": _("Rules"),
        "sets": sorted(rule_sets().values(), key=lambda each: each.key != department.rules),
        "rules": rules,
        "tolerances": list(zip(edges, rules.tolerances, strict=False)),
        "tables": list(_plan_tables(rules)),
        "largest_batch": LARGEST_BATCH,
        "largest_small_batch": rules.non_destructive[0].from_size - 1,
        "small_batch_percent": _percent(rules.small_batch_share or department.small_batch_share),
        "tare_percent": _percent(tare.share_of_tne or department.tare_limit),
        "light_tare_percent": tare.share_of_nominal and _percent(tare.share_of_nominal),
    }
    return render(request, "rules/rules.html", context)


def _percent(share: str | Decimal) -> Decimal:
    return 100 * Decimal(share)


def _plan_tables(rules: RuleSet) -> Iterator[dict[str, Any]]:
    for heading, plans in (
        (_("Non-destructive test"), rules.non_destructive),
        (_("Non-destructive test, optional single plan"), rules.single),
        (_("Destructive test"), rules.destructive),
        (_("Destructive test of packs with the ℮ mark"), rules.destructive_e_marked),
    ):
        if plans:
            ends = [*(plan.from_size - 1 for plan in plans[1:]), None]
            rows = list(zip(plans, ends, strict=True))
            yield {"heading": heading, "rows": rows, "double": any(p.second for p in plans)}
