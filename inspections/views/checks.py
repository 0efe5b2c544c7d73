from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.forms.checks import CheckForm
from inspections.models import BalanceCheck
from inspections.services.balance_checks import check_balance, moment_now
from inspections.services.locking import Queried
from inspections.views.frame import render_step, sheet_of, to_next_step
from inspections.worksheet import Worksheet
from inspections.worksheet_queries import Used
from instruments.models import Instrument
from instruments.validity import certificate_on, why_unusable


@role_required("inspector")
def checks(request: Request, pk: int) -> HttpResponse:
    sheet = sheet_of(request, pk)
    inspection, day = sheet.inspection, sheet.inspection.measured_on
    if not (inspection.is_open and sheet.balances):
        return redirect(inspection)
    all_sets = Instrument.objects.filter(kind="weights").prefetch_related("certificates")
    unusable = {s: why for s in all_sets if (why := why_unusable(s, day))}
    sets = {s.pk: s for s in all_sets if s not in unusable}
    balances = {each.instrument_id: each for each in _due(sheet)} | sheet.balances
    used, weight_set = _picked(request, "balance", balances), _picked(request, "set", sets)
    context = {"used": used, "sets": sets.values(), "weight_set": weight_set, "unusable": unusable}
    if weight_set and (certificate := certificate_on(weight_set, day)):
        form = CheckForm(
            posted(request),
            balance=used.stated,
            weight_set=certificate.stated,
            load=_load(sheet, used),
        )
        if form.is_valid() and _record(request, sheet, form, used, weight_set):
            return _onwards(request, pk, used, weight_set)
        moment = BalanceCheck.Moment(moment_now(sheet, used.instrument_id)).label
        context |= {"form": form, "moment": moment}
    if request.method == "POST":
        sheet = sheet_of(request, pk)  # with the query that was raised
    return render_step(request, sheet, "checks", "inspections/checks.html", **context)


def _due(sheet: Worksheet) -> list[Used]:
    """These balances have no good check yet of the moment at which their work stands."""
    missing = sheet.evaluation.missing_checks if sheet.evaluation else []
    return [
        used for pk, used in sheet.balances.items() if (used.name, moment_now(sheet, pk)) in missing
    ]


def _onwards(request: Request, pk: int, checked: Used, weight_set: Instrument) -> HttpResponse:
    """The page is shown again only for another balance, or if this check did not do."""
    sheet = sheet_of(request, pk)
    if not (due := _due(sheet)):
        return to_next_step(request, sheet.inspection)
    balance = checked if checked in due else due[0]
    return redirect(f"{request.path}?balance={balance.instrument_id}&set={weight_set.pk}")


def _record(
    request: Request, sheet: Worksheet, form: CheckForm, used: Used, weight_set: Instrument
) -> bool:
    with refusal_shown_on(form):
        try:
            check = check_balance(
                inspection=sheet.inspection,
                by=request.user,
                balance=Instrument.objects.get(pk=used.instrument_id),
                weight_set=weight_set,
                confirmed=form.confirmed,
                **form.cleaned_data,
            )
        except Queried as doubt:
            follows = _(
                "A failed check blocks the verdict and takes the balance out of service. If the "
                "reading is wrong, withdraw it."
            )
            form.ask(f"{doubt} {follows}", label=_("The reading is right: record the failure"))
            return False
        if not check.passed:
            messages.error(request, _("The balance failed its check and is out of service."))
        elif not check.weights_suitable:
            messages.warning(request, _("These weights are too uncertain to confirm this balance."))
        else:
            messages.success(request, _("The balance passed its check."))
        return True
    return False


def _picked(request: Request, name: str, options: dict[int, Any]) -> Any:
    by_text = {str(pk): option for pk, option in options.items()}
    return by_text.get(request.GET.get(name, "")) or next(iter(options.values()), None)


def _load(sheet: Worksheet, used: Used) -> Decimal:
    """The load is the heaviest that this balance has weighed here, or else is about to weigh."""
    kinds = [kind for kind in sheet.kinds if sheet.balance_for(kind) == used]
    weighed = [value for kind in kinds for value in sheet.values(kind)]
    if sheet.pack_kind in kinds and sheet.inspection.nominal:
        weighed.append(sheet.inspection.nominal)
    return min(max(weighed, default=used.stated.capacity / 2), used.stated.capacity)
