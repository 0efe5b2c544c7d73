from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from accounts.access import Request, role_required
from inspections.models import Inspection
from office.inspection_tables import inspection_tables
from office.list_tables import register_table
from office.register import Register, page_of
from office.spreadsheets import spreadsheet

FOLDED_FILTERS = (
    "since",
    "until",
    "verdict",
    "state",
    "inspector",
    "signer",
    "rules",
    "instrument",
    "current",
    "label_breach",
)


@role_required("inspector", "supervisor")
def register(request: Request) -> HttpResponse:
    """A link whose filters cannot be read lists nothing.

    Otherwise a wider list could be taken for the one that was meant.
    """
    found = Register(request.GET)
    form = found.form
    page = page_of(found.qs, form.cleaned_data["page"] or 1) if found.is_valid() else None
    context = {
        "form": form,
        "page": page,
        "order": found.order,
        "trader": form.cleaned_data.get("trader"),
        "filters_open": any(request.GET.get(name) for name in FOLDED_FILTERS),
        "filtered": any(request.GET.get(name) for name in found.filters),
    }
    return render(request, "office/register.html", context)


@role_required("inspector", "supervisor")
def export(request: Request, extension: str) -> HttpResponseBase:
    found = Register(request.GET)
    if not found.is_valid():
        return redirect(reverse("register", query=request.GET))
    name = f"inspections-{request.department.today()}"
    return spreadsheet([register_table(found.qs)], name=name, extension=extension)


@role_required("inspector", "supervisor")
def export_one(request: Request, pk: int, extension: str) -> HttpResponseBase:
    inspection = get_object_or_404(Inspection, pk=pk)
    tables = inspection_tables(inspection, request.department)
    return spreadsheet(tables, name=f"inspection-{inspection.number or pk}", extension=extension)
