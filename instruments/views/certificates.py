from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from accounts.models import StoredFile
from accounts.stored_files import serve
from common.forms import posted, refusal_shown_on
from instruments import registry
from instruments.forms.certificate import PARTICULARS
from instruments.forms.dcc import DccForm, DccUploadForm
from instruments.forms.entry_ways import BALANCE_WAYS, FORMS, way_of
from instruments.forms.error_table import DerivedForm
from instruments.forms.kept_files import kept, token_of
from instruments.models import Certificate, Instrument
from instruments.short_formulas import short_formula
from instruments.validity import standing_certificates, state_of
from instruments.views.instruments import ask_reason


def detail(request: Request, pk: int) -> HttpResponse:
    from instruments.views.derivation import DerivationView  # brings NumPy

    certificate = get_object_or_404(Certificate, pk=pk)
    context = {
        "title": _("Certificate %(number)s") % {"number": certificate},
        "certificate": certificate,
        "instrument": certificate.instrument,
        "state": state_of(certificate, request.department.today()),
        "successor": Certificate.objects.filter(supersedes=certificate).first(),
        "view": DerivationView.of(certificate, request.GET),
        "short": short_formula(certificate) if request.user.is_admin else None,
    }
    return render(request, "instruments/certificate.html", context)


def scan(request: Request, pk: int) -> HttpResponse:
    return serve(get_object_or_404(StoredFile, pk=get_object_or_404(Certificate, pk=pk).scan_id))


def dcc(request: Request, pk: int) -> HttpResponse:
    if not (provenance := get_object_or_404(Certificate, pk=pk).provenance):
        raise Http404
    return serve(get_object_or_404(StoredFile, pk=provenance.file))


@role_required("admin")
def new(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    last = next(iter(standing_certificates(instrument)), None)
    title = _("New certificate for %(name)s") % {"name": instrument}
    return _enter(request, title, instrument=instrument, last=last, supersedes=None)


@role_required("admin")
def supersede(request: Request, pk: int) -> HttpResponse:
    old = get_object_or_404(Certificate, pk=pk)
    title = _("Supersede certificate %(number)s") % {"number": old}
    return _enter(request, title, instrument=old.instrument, last=None, supersedes=old)


@role_required("admin")
def withdraw(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return ask_reason(
        request,
        partial(registry.withdraw_certificate, by=request.user, certificate=certificate),
        certificate.instrument,
        title=_("Withdraw certificate %(number)s") % {"number": certificate},
        lead=_(
            "It will count for no day at all, and the inspections that relied on it come onto the"
            " recall list. This cannot be undone. To mend a typing mistake, supersede it instead."
        ),
        button=_("Withdraw"),
    )


def _enter(request: Request, title: str, **about: Any) -> HttpResponse:
    instrument, supersedes = about["instrument"], about["supersedes"]
    way = way_of(instrument.kind, request.GET.get("way", ""), supersedes or about["last"])
    page = about | {"title": title, "way": way}
    page["ways"] = BALANCE_WAYS if instrument.kind == "balance" else {}
    if way == "dcc":
        about["file"] = _dcc_file(request, supersedes)
        if not about["file"]:
            return _upload_dcc(request, page)
    form = FORMS[way](posted(request), request.FILES or None, **about)
    if isinstance(form, DccForm) and not form.is_bound:
        form = _previewed(form, about)
    elif form.is_valid() and "preview" not in request.POST:
        if not form.was_seen:
            page["changed"] = bool(form.cleaned_data["seen"])
        else:
            with refusal_shown_on(form):
                saved = registry.add_certificate(by=request.user, **form.certificate())
                messages.success(request, _("Certificate %(number)s is saved.") % {"number": saved})
                return redirect(instrument)
    if isinstance(form, DerivedForm) and form.derivation:
        from instruments.views.derivation import DerivationView  # brings NumPy

        page["view"] = DerivationView(form.derivation, request.POST)
    return render(request, "instruments/certificate_form.html", page | {"form": form})


def _dcc_file(request: Request, supersedes: Certificate | None) -> StoredFile | None:
    """The DCC is the file that was just sent, or that of the entry being corrected.

    The entry's file is not taken if the admin has asked for another.
    """
    if "way" not in request.GET and supersedes and supersedes.provenance:
        return StoredFile.objects.filter(pk=supersedes.provenance.file or 0).first()
    return kept(request.GET.get("file", ""))


def _upload_dcc(request: Request, page: dict[str, Any]) -> HttpResponse:
    form = DccUploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        query = urlencode({"way": "dcc", "file": token_of(form.cleaned_data["file"].pk)})
        return redirect(f"{request.path}?{query}")
    return render(request, "instruments/dcc_upload.html", page | {"form": form})


def _previewed(untouched: DccForm, about: dict[str, Any]) -> DccForm:
    """The form shows its preview, but no errors yet for what the admin has still to fill in."""
    form = DccForm(untouched.as_sent(), **about)
    for name in (*PARTICULARS, "reason"):
        form.errors.pop(name, None)
    return form
