from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from accounts.audit.revisions import revision_of
from common.forms import posted, refusal_shown_on
from inspections.models import Inspection, Trader
from office.charts import fill_chart
from office.forms import TraderForm, TraderSearchForm
from office.list_tables import trader_table
from office.register import NEWEST_FIRST, PAGE_SIZE, in_order, page_of
from office.search import having_words
from office.spreadsheets import spreadsheet
from office.traders import change_trader, sites_of, summaries, visits_to

MOST_CHARTED = 100


def _found(form: TraderSearchForm) -> QuerySet[Trader]:
    if not form.is_valid():
        return Trader.objects.none()
    return Trader.objects.filter(having_words(form.cleaned_data["q"]))


@role_required("inspector", "supervisor")
def traders(request: Request) -> HttpResponse:
    form = TraderSearchForm(request.GET)
    page = Paginator(_found(form), PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"form": form, "page": page, "summaries": list(summaries(page))}
    return render(request, "office/traders.html", context)


@role_required("inspector", "supervisor")
def export(request: Request, extension: str) -> HttpResponseBase:
    form = TraderSearchForm(request.GET)
    if not form.is_valid():
        return redirect(reverse("traders", query=request.GET))
    name = f"traders-{request.department.today()}"
    return spreadsheet([trader_table(_found(form))], name=name, extension=extension)


@role_required("inspector", "supervisor")
def trader(request: Request, pk: int) -> HttpResponse:
    trader = get_object_or_404(Trader, pk=pk)
    visits = in_order(visits_to(trader), NEWEST_FIRST)
    measured = visits.filter(state=Inspection.State.SIGNED, mean_fill__isnull=False)
    charted = list(measured[:MOST_CHARTED])
    context = {
        "trader": trader,
        "summary": next(summaries([trader])),
        "last_visit": visits.first(),
        "sites": sites_of(trader),
        "page": page_of(in_order(trader.inspections.all(), NEWEST_FIRST)),
        "charted": charted,
        "chart_is_cut": len(charted) == MOST_CHARTED,
        "chart": fill_chart(charted) if charted else None,
    }
    return render(request, "office/trader.html", context)


@role_required("inspector")
def edit(request: Request, pk: int) -> HttpResponse:
    trader = get_object_or_404(Trader, pk=pk)
    initial = {"name": trader.name, "address": trader.address, "seen_revision": revision_of(trader)}
    form = TraderForm(posted(request), initial=initial)
    if form.is_valid():
        with refusal_shown_on(form):
            change_trader(trader=trader, by=request.user, **form.cleaned_data)
            messages.success(request, _("The trader is saved."))
            return redirect(trader)
    context = {
        "title": _("Edit %(trader)s") % {"trader": trader},
        "lead": _("The change shows in drafts too. Submitted and signed reports stay as they are."),
        "back": trader.get_absolute_url(),
        "form": form,
        "trader": trader,
    }
    return render(request, "office/trader_form.html", context)
