"""Checking a balance on site with test weights."""

from collections.abc import Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import User
from inspections.actions import Action
from inspections.models import BalanceCheck, Inspection
from inspections.services.instruments import unusable
from inspections.services.locking import changing, log
from inspections.services.queries import Queried
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from instruments.registry import take_out_of_service
from instruments.validity import certificate_on, why_unusable
from metrology.balance_checks import judge_check
from metrology.instruments.weight_list import name_of
from metrology.instruments.weights import Weight, combine
from metrology.messages import Message
from metrology.record.parts import Check
from metrology.rounding import significant
from metrology.schema import parse

MAX_CHECKS = 50


def check_balance(
    *,
    inspection: Inspection,
    by: User,
    balance: Instrument,
    weight_set: Instrument,
    pieces: Sequence[int],
    reading: Decimal,
    confirmed: bool = False,
) -> BalanceCheck:
    """`pieces` index the set's weights. A failure is queried first, since it cannot be undone."""
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        used = sheet.balances.get(balance.pk)
        if used is None or len(sheet.checks) >= MAX_CHECKS:
            raise ValidationError(
                _("This inspection takes no further check of that balance."), code="check-not-taken"
            )
        certificate = certificate_on(weight_set, current.measured_on)
        if (why := why_unusable(weight_set, current.measured_on)) or certificate is None:
            raise unusable(weight_set, why)
        weights = [certificate.stated.weights[index] for index in sorted(set(pieces))]
        together = combine(weights, separate_standards=certificate.stated.separate_standards)
        fields = {
            gettext_noop("moment"): moment_now(sheet, balance.pk),
            gettext_noop("weights"): " + ".join(map(weight_name, weights)),
            gettext_noop("mass"): together.mass,
            "u": significant(together.u_model, 4),
            gettext_noop("reading"): reading,
        }
        used.stated.check_reading(reading)
        result = judge_check(parse(Check, fields | {"balance": used.name}), used.stated)
        if not result.passed and not confirmed:
            raise Queried(
                Message(
                    "The balance is off by %(error)s g, and its tolerance is %(tolerance)s g. "
                    "A failed check blocks the verdict and takes the balance out of service.",
                    error=result.error,
                    tolerance=result.shown_tolerance,
                )
            )
        twin = current.checks.filter(
            balance_certificate=used.certificate_id,
            weights_certificate=certificate,
            entries_before=sheet.entry_count,
            **fields,
        ).first()
        if twin:  # a double click
            return twin
        check = BalanceCheck.objects.create(
            inspection=current,
            balance_certificate_id=used.certificate_id,
            weights_certificate=certificate,
            entries_before=sheet.entry_count,
            passed=result.passed,
            weights_suitable=result.weights_suitable,
            author=by,
            **fields,
        )
        if not result.passed:
            reason = _("failed its check in inspection %(id)s") % {"id": current.pk}
            take_out_of_service(by=by, instrument=balance, reason=reason)
        action = Action.CHECK_PASSED if result.passed else Action.CHECK_FAILED
        log(current, by=by, action=action, after={gettext_noop("balance"): used.name, **fields})
    return check


def moment_now(sheet: Worksheet, balance_id: int) -> str:
    """A check is "before" until the balance has weighed its sample. Nobody is asked which."""
    own = [k for k in sheet.kinds if (b := sheet.balance_for(k)) and b.instrument_id == balance_id]
    sample = [sheet.pack_kind] if sheet.pack_kind in own else own
    return "after" if any(map(sheet.values, sample)) else "before"


def weight_name(weight: Weight) -> str:
    return " ".join(filter(None, (name_of(weight.nominal), weight.mark, weight.accuracy_class)))
