from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import Request, role_required
from accounts.audit.revisions import revision_of
from common.forms import posted, refusal_shown_on
from common.forms.reasons import ReasonForm
from instruments import registry
from instruments.expiry import HORIZONS, covered_until
from instruments.forms.instrument import BalanceForm, InstrumentForm, OutOfServiceForm
from instruments.forms.weights import CombinationForm
from instruments.models import Instrument
from instruments.short_formulas import short_formulas
from instruments.validity import latest_certificate, state_of, why_unusable
from metrology.instruments.weights import WeightSet, combine
from metrology.reading.protocols import PROTOCOLS

# The heading of each kind, and the title of the page that registers one.
KINDS = {
    "balance": (gettext_lazy("Balances"), gettext_lazy("Register a balance")),
    "pycnometer": (gettext_lazy("Pycnometers"), gettext_lazy("Register a pycnometer")),
    "sphere": (gettext_lazy("Displacement spheres"), gettext_lazy("Register a sphere")),
    "meter": (gettext_lazy("Density meters"), gettext_lazy("Register a density meter")),
    "glassware": (gettext_lazy("Measuring glassware"), gettext_lazy("Register glassware")),
    "thermometer": (gettext_lazy("Thermometers"), gettext_lazy("Register a thermometer")),
    "weights": (gettext_lazy("Test weights"), gettext_lazy("Register a set of weights")),
}


def index(request: Request) -> HttpResponse:
    today = request.department.today()
    entries = [
        _standing(request, each, today)
        for each in Instrument.objects.prefetch_related("certificates")
    ]
    groups = [
        {
            "kind": kind,
            "heading": heading,
            "register": register,
            "entries": [entry for entry in entries if entry["instrument"].kind == kind],
        }
        for kind, (heading, register) in KINDS.items()
    ]
    context = {"title": _("Instruments"), "groups": groups, "any_registered": bool(entries)}
    return render(request, "instruments/index.html", context)


def detail(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.prefetch_related("certificates"), pk=pk)
    today = request.department.today()
    context: dict[str, Any] = _standing(request, instrument, today) | {
        "title": instrument.name,
        "protocol": PROTOCOLS.get(instrument.protocol),
        "certificates": [(each, state_of(each, today)) for each in instrument.certificates.all()],
    }
    if instrument.kind == "weights" and context["certificate"]:
        context |= _combination(request, context["certificate"].stated)
    return render(request, "instruments/instrument.html", context)


@role_required("admin")
def new(request: Request, kind: str) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    form = _form_of(kind)(posted(request))
    if form.is_settled():
        with refusal_shown_on(form):
            made = registry.register_instrument(by=request.user, kind=kind, **form.cleaned_data)
            return redirect("certificate-new", made.pk)
    context = {
        "title": KINDS[kind][1],
        "form": form,
        "button": _("Continue to its certificate"),
        "back": reverse("instruments"),
    }
    return render(request, "instruments/instrument_form.html", context)


@role_required("admin")
def edit(request: Request, pk: int) -> HttpResponse:
    revision = revision_of(Instrument(pk=pk))  # first, so that it is never newer than what is shown
    instrument = get_object_or_404(Instrument, pk=pk)
    form_class = _form_of(instrument.kind)
    form = form_class(posted(request), initial=form_class.initial_of(instrument), revision=revision)
    context = {
        "title": _("Edit %(name)s") % {"name": instrument},
        "form": form,
        "back": instrument.get_absolute_url(),
    }
    if form.is_settled(instrument):
        with refusal_shown_on(form):
            registry.edit_instrument(by=request.user, instrument=instrument, **form.cleaned_data)
            return redirect(instrument)
    return render(request, "instruments/instrument_form.html", context)


@role_required("admin")
def out_of_service(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    return ask_reason(
        request,
        partial(registry.take_out_of_service, by=request.user, instrument=instrument),
        instrument,
        OutOfServiceForm,
        title=_("Take %(name)s out of service") % {"name": instrument},
        lead=_("Inspectors cannot choose it until it is returned to service."),
        button=_("Take out of service"),
    )


@role_required("admin")
def back_in_service(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    return ask_reason(
        request,
        partial(registry.return_to_service, by=request.user, instrument=instrument),
        instrument,
        title=_("Return %(name)s to service") % {"name": instrument},
        lead=_("Say what was done, and how you know that it is fit again."),
        button=_("Return to service"),
    )


def ask_reason(
    request: Request,
    act: Callable[..., None],
    instrument: Instrument,
    form_class: type[ReasonForm] = ReasonForm,
    /,
    **words: str,
) -> HttpResponse:
    form = form_class(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            act(**form.cleaned_data)
            return redirect(instrument)
    return render(
        request, "form.html", {"form": form, "back": instrument.get_absolute_url(), **words}
    )


def _form_of(kind: str) -> type[InstrumentForm]:
    return BalanceForm if kind == "balance" else InstrumentForm


def _standing(request: Request, instrument: Instrument, today: date) -> dict[str, Any]:
    last_day = covered_until(instrument, today)
    return {
        "instrument": instrument,
        "certificate": latest_certificate(instrument, today),
        "unusable": why_unusable(instrument, today),
        "last_day": last_day,
        "expires_soon": last_day and (last_day - today).days <= HORIZONS[0],
        "short_formulas": short_formulas(instrument) if request.user.is_admin else [],
    }


def _combination(request: Request, weight_set: WeightSet) -> dict[str, Any]:
    form = CombinationForm(request.GET, weight_set)
    if not form.is_valid():
        return {"combination_form": form}
    ticked = [weight_set.weights[n] for n in sorted(set(form.cleaned_data["weights"]))]
    combination = combine(ticked, separate_standards=weight_set.separate_standards)
    return {"combination_form": form, "combination": combination}
