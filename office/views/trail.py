from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts import audit
from accounts.access import Request, role_required
from accounts.models import AuditEntry
from office.spreadsheets import spreadsheet
from office.trail.search import ENTRIES_ON_A_PAGE, Search, TrailForm
from office.trail.table import trail_table

FOLDED_FILTERS = ("since", "until", "user", "action")


@role_required("admin")
def trail(request: Request) -> HttpResponse:
    """A link whose filters cannot be read lists nothing, as in the register."""
    form = TrailForm(request.GET)
    last, last_hash = audit.head()
    context: dict[str, object] = {
        "form": form,
        "filters_open": any(request.GET.get(name) for name in FOLDED_FILTERS),
        "last": last,
        "last_hash": last_hash,
    }
    if form.is_valid() and any(form.cleaned_data.values()):
        searched = Search(**form.cleaned_data).page()
        context |= {"searched": searched, "found": searched.entries}
    elif form.is_valid():
        context |= _page_of_all(last, request.GET.get("page"))
    return render(request, "office/trail.html", context)


def _page_of_all(last: int, number: str | None) -> dict[str, object]:
    """Entries are numbered without gaps, so a page is found without counting millions."""
    page = Paginator(range(last, 0, -1), ENTRIES_ON_A_PAGE).get_page(number)
    return {"page": page, "found": AuditEntry.objects.filter(number__in=list(page)).reverse()}


@role_required("admin")
def export(request: Request, extension: str) -> HttpResponseBase:
    form = TrailForm(request.GET)
    if not form.is_valid():
        return redirect(reverse("trail", query=request.GET))
    table = trail_table(Search(**form.cleaned_data).everything())
    name = f"audit-trail-{request.department.today()}"
    return spreadsheet([table], name=name, extension=extension)
