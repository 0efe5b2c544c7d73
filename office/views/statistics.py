from datetime import date
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from office import charts
from office.forms import PeriodForm
from office.list_tables import statistics_table
from office.spreadsheets import spreadsheet
from office.statistics import Row, Statistics

MOST_CHARTED = 8
MOST_LISTED = 25  # an export has them all


@role_required("inspector", "supervisor")
def statistics(request: Request) -> HttpResponse:
    form = _period_form(request)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        figures = Statistics(**form.cleaned_data)
        context |= {"statistics": figures, "period": _query(figures.since, figures.until)}
        if figures.months:
            context |= _sections(figures)
    periods = _usual_periods(request.department.today())
    context["periods"] = [(name, _query(*period)) for name, period in periods.items()]
    return render(request, "office/statistics.html", context)


@role_required("inspector", "supervisor")
def export(request: Request, by: str, extension: str) -> HttpResponseBase:
    form = _period_form(request)
    if not form.is_valid():
        return redirect(reverse("statistics", query=request.GET))
    table = statistics_table(Statistics(**form.cleaned_data), by)
    name = "_".join([f"statistics-{by}", *(str(day) for day in form.cleaned_data.values() if day)])
    return spreadsheet([table], name=name, extension=extension)


def _period_form(request: Request) -> PeriodForm:
    """The period is the last twelve months, unless the query names one of its ends.

    An end that is named but empty is open.
    """
    if "since" in request.GET or "until" in request.GET:
        return PeriodForm(request.GET)
    since, until = _last_twelve_months(request.department.today())
    return PeriodForm({"since": since, "until": until})


def _last_twelve_months(today: date) -> tuple[date, date]:
    return date(today.year - (today.month < 12), today.month % 12 + 1, 1), today


def _usual_periods(today: date) -> dict[str, tuple[date | None, date | None]]:
    year = today.year
    return {
        _("Last 12 months"): _last_twelve_months(today),
        str(year): (date(year, 1, 1), date(year, 12, 31)),
        str(year - 1): (date(year - 1, 1, 1), date(year - 1, 12, 31)),
        _("All years"): (None, None),
    }


def _query(since: date | None, until: date | None) -> str:
    return urlencode({"since": str(since or ""), "until": str(until or "")})


def _sections(figures: Statistics) -> dict[str, Any]:
    return {
        "reason_chart": charts.reason_chart(figures.total),
        "months": {"rows": figures.months, "chart": charts.month_chart(figures.months)},
        "groups": _ranking(figures.groups, _("Product groups with the most rejected batches")),
        "traders": _ranking(figures.traders, _("Traders with the most rejected batches")),
    }


def _ranking(rows: list[Row], description: str) -> dict[str, Any]:
    tested = [row for row in rows if row.tally.tests][:MOST_CHARTED]
    return {
        "rows": rows[:MOST_LISTED],
        "more": max(0, len(rows) - MOST_LISTED),
        "chart": charts.ranking_chart(tested, description) if tested else None,
    }
