import math
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.access import Request
from budgets import rule_sets
from budgets.forms.planner import ProductForm
from common.forms import refusal_shown_on
from common.line_chart import Axis, Chart
from common.localising import as_validation_error, number, say
from instruments.models import Instrument
from instruments.validity import certificate_on, why_unusable
from metrology import planner
from metrology.goods import part_name
from metrology.law import library
from metrology.law.rule_set import RuleSet
from metrology.planner import Gauge, Goods, Option, Scale
from metrology.rounding import significant

GAUGES = ("pycnometer", "sphere", "meter")


def plan(request: Request) -> HttpResponse:
    department, today = request.department, request.department.today()
    instruments = list(Instrument.objects.prefetch_related("certificates"))
    scales = [Scale(i.name, stated) for i, stated in _usable(instruments, today, "balance")]
    gauges = [Gauge(i.name, i.kind, stated) for i, stated in _usable(instruments, today, *GAUGES)]
    texts = rule_sets.texts_of(department.rules)
    rules = library.in_force(texts, max(today, texts[0].valid_from))
    form = ProductForm(request.GET, department, rules)
    context = {"title": _("Planner"), "form": form, "rules_name": rule_sets.name_of(rules)}
    if form.is_valid():
        goods = form.goods()
        with refusal_shown_on(form), as_validation_error():
            ranking = planner.rank(goods, scales, gauges)
            context |= {
                "goods": goods,
                "limits": rules.limits(goods.nominal),
                "options": [_ranked(option) for option in ranking.options],
                "left_out": [(name, say(why)) for name, why in ranking.left_out]
                + list(_not_considered(instruments, today, goods)),
                "lacks_gauge": goods.density and not gauges,
            }
    return render(request, "planner/planner.html", context | _profiles(scales, rules))


def _usable(instruments: list[Instrument], day: date, *kinds: str) -> Iterator[tuple[Any, Any]]:
    for instrument in instruments:
        certificate = certificate_on(instrument, day)
        if instrument.kind in kinds and certificate and not why_unusable(instrument, day):
            yield instrument, certificate.stated


def _not_considered(
    instruments: list[Instrument], day: date, goods: Goods
) -> Iterator[tuple[str, str]]:
    for instrument in instruments:
        if instrument.kind == "balance" or (goods.density and instrument.kind in GAUGES):
            if why := why_unusable(instrument, day):
                yield instrument.name, why
        elif goods.density and instrument.kind == "glassware":
            yield instrument.name, _("its budget needs bounds that are stated on site")


def _ranked(option: Option) -> dict[str, Any]:
    budget = option.budget
    return {
        "option": option,
        "budget": budget,
        "of_limit": 100 * budget.U / float(budget.limit),
        "part": say(part_name(budget.dominant.line.input.part)),
        "share": 100 * budget.dominant.share,
        "below_min": option.evaluation.finding("below-min"),
    }


def _profiles(scales: list[Scale], rules: RuleSet) -> dict[str, Any]:
    nominals = planner.charted_nominals(rules)
    tabled = [nominal for nominal in nominals if f"{nominal}".rstrip("0") in ("1", "2", "5")]
    profiles = []
    for scale in scales:
        options = planner.profile(scale, rules, nominals)
        profiles.append(
            {
                "name": scale.name,
                "chart": len(options) > 1 and _chart(scale, options, nominals),
                "fit_for": ", ".join(_fit_ranges(options)),
                "cells": [
                    option and (significant(option.share_of_tne, 2), option.budget.fit)
                    for option in map(options.get, tabled)
                ],
            }
        )
    return {"profiles": profiles, "tabled": tabled}


def _fit_ranges(options: dict[Decimal, Option]) -> Iterator[str]:
    for fit, run in groupby(options, key=lambda nominal: options[nominal].budget.fit):
        if fit:
            first, *rest = map(number, run)
            yield f"{first}–{rest[-1]} g" if rest else f"{first} g"


def _chart(scale: Scale, options: dict[Decimal, Option], nominals: list[Decimal]) -> Chart:
    first, last = float(nominals[0]), float(nominals[-1])
    curve = [(float(nominal), option.share_of_tne) for nominal, option in options.items()]
    any_option = next(iter(options.values()))
    limit = float(any_option.budget.limit / any_option.evaluation.limits.tne)
    powers = [math.log10(share) for _nominal, share in curve]
    decades = range(min(-2, math.floor(min(powers))), max(0, math.ceil(max(powers))) + 1)
    chart = Chart(
        _("U/TNE of %(name)s. The table below has the figures.") % {"name": scale.name},
        Axis(_("Nominal quantity (g)"), [first, 20, 100, 500, 2000, last], logarithmic=True),
        Axis("U/TNE", [10.0**power for power in decades], logarithmic=True),
        width=460,
        height=230,
    )
    chart.add_lines("limit", _("Limit, a fifth of the TNE"), [[(first, limit), (last, limit)]])
    chart.add_lines("chosen", "U/TNE", [curve])
    return chart
