from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import Request, role_required
from accounts.audit.revisions import revision_of
from common.forms import posted, refusal_shown_on
from inspections.models import Inspection, Site, Trader
from inspections.services.traders import DETAILS, similar_traders
from office.charts import fill_chart
from office.forms import MergeForm, NewTraderForm, SiteForm, TraderForm, TraderSearchForm
from office.list_tables import trader_table
from office.register import NEWEST_FIRST, PAGE_SIZE, in_order, page_of
from office.search import having_words
from office.spreadsheets import spreadsheet
from office.trader_changes import OF_A_SITE, add_trader, change_trader, merge_traders, save_site
from office.traders import inspections_of, sites_of, summaries, visits_to

MOST_CHARTED = 100


def _found(form: TraderSearchForm) -> QuerySet[Trader]:
    """A trader is also found by the names of those that were merged into it."""
    if not form.is_valid():
        return Trader.objects.none()
    found = Trader.objects.filter(merged_into=None)
    if typed := form.cleaned_data["q"]:
        named = Trader.objects.filter(having_words(typed) | Q(number__icontains=typed))
        found = found.filter(pk__in=named.values_list(Coalesce("merged_into", "pk")))
    return found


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
    if trader.merged_into:
        return redirect(trader.merged_into)
    visits = in_order(visits_to(trader), NEWEST_FIRST)
    measured = visits.filter(state=Inspection.State.SIGNED, mean_fill__isnull=False)
    charted = list(measured[:MOST_CHARTED])
    context = {
        "trader": trader,
        "summary": next(summaries([trader])),
        "last_visit": visits.first(),
        "merged": trader.merged.all(),
        "sites": sites_of(trader),
        "page": page_of(in_order(inspections_of(trader), NEWEST_FIRST)),
        "charted": charted,
        "chart_is_cut": len(charted) == MOST_CHARTED,
        "chart": fill_chart(charted) if charted else None,
    }
    return render(request, "office/trader.html", context)


@role_required("inspector", "supervisor")
def new(request: Request) -> HttpResponse:
    form = NewTraderForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            return redirect(add_trader(by=request.user, **form.values()))
    context = {"title": _("New trader"), "back": reverse("traders"), "form": form}
    return render(request, "office/trader_new.html", context)


@role_required("inspector", "supervisor")
def edit(request: Request, pk: int) -> HttpResponse:
    trader = get_object_or_404(Trader, pk=pk)
    initial = audit.snapshot(trader, DETAILS) | {"seen_revision": revision_of(trader)}
    form = TraderForm(posted(request), initial=initial)
    if form.is_valid():
        with refusal_shown_on(form):
            change_trader(trader=trader, by=request.user, **form.values())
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


@role_required("inspector", "supervisor")
def site(request: Request, pk: int, site_pk: int | None = None) -> HttpResponse:
    trader = get_object_or_404(Trader, pk=pk)
    site = Site(trader=trader, kind=trader.kind)
    if site_pk is not None:
        site = get_object_or_404(trader.sites, pk=site_pk)
    initial = audit.snapshot(site, OF_A_SITE) | {"seen_revision": revision_of(trader)}
    form = SiteForm(posted(request), initial=initial)
    if form.is_valid():
        with refusal_shown_on(form):
            save_site(site=site, by=request.user, **form.cleaned_data)
            return redirect(trader)
    title = _("A site of %(trader)s") % {"trader": trader}
    lead = _("Inspections belong to the site whose place they name in the same words.")
    context = {"title": title, "lead": lead, "back": trader.get_absolute_url(), "form": form}
    return render(request, "form.html", context)


@role_required("supervisor")
def merge(request: Request, pk: int) -> HttpResponse:
    """The likely twins are offered, or those that a search finds."""
    twin, search = get_object_or_404(Trader, pk=pk), TraderSearchForm(request.GET)
    if twin.merged_into:
        return redirect(twin.merged_into)
    found = _found(search)[:PAGE_SIZE] if request.GET.get("q") else similar_traders(twin.name)
    offered = [each for each in found if each != twin]
    form = MergeForm(posted(request), offered)
    if form.is_valid():
        with refusal_shown_on(form):
            into = merge_traders(twin=twin, by=request.user, **form.cleaned_data)
            messages.success(request, _("The traders are merged."))
            return redirect(into)
    context = {"trader": twin, "search": search, "offered": offered, "form": form}
    return render(request, "office/trader_merge.html", context)
