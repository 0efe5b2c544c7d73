"""Checking a balance on site with test weights."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.models import User
from inspections.actions import Action
from inspections.check_weights import load_of
from inspections.models import BalanceCheck, Inspection
from inspections.services.instruments import usable_certificate
from inspections.services.locking import Queried, changing, log
from inspections.services.queries import Answer, answer, put_query
from inspections.worksheet import Worksheet
from instruments.models import Certificate, Instrument
from instruments.registry import fail_check
from metrology.balance_checks import CheckResult, judge_check
from metrology.instruments.balances import Balance
from metrology.messages import Message
from metrology.record.details import CHECK
from metrology.record.parts import Check
from metrology.schema import parse

MAX_CHECKS = 50
FIGURES = (gettext_noop("weights"), gettext_noop("mass"), "u", gettext_noop("reading"))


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
    """`pieces` index the set's weights. A failure is queried first, since it cannot be undone.

    A later check that passes does not answer that query.
    """
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        used = sheet.balances.get(balance.pk)
        if used is None or len(sheet.checks) >= MAX_CHECKS:
            raise ValidationError(
                _("This inspection takes no further check of that balance."), code="check-not-taken"
            )
        weights_certificate, result = judged(
            used.name, used.stated, weight_set, pieces, reading, day=current.measured_on
        )
        fields = {"moment": moment_now(sheet, balance.pk), **figures_of(result)}
        twin = current.checks.filter(
            balance_certificate=used.certificate_id,
            weights_certificate=weights_certificate,
            entries_before=sheet.entry_count,
            **fields,
        ).first()
        if twin:  # a double click
            return twin
        entered = {"balance": balance.pk, "weight_set": weight_set.pk, "pieces": sorted(pieces)}
        if not result.passed and not confirmed:
            doubt = doubt_about(result)
            put_query(sheet, doubt, by=by, kind=CHECK, value=reading, entered=entered)
            raise Queried(doubt)
        if not result.passed:
            fail_check(by=by, instrument=balance, case=current.reference)
        for query in list(sheet.open_queries):
            if (query.kind, query.value, query.entered) == (CHECK, reading, entered):
                answer(sheet, query, Answer.KEPT, by=by)
        check = BalanceCheck(
            balance_certificate_id=used.certificate_id,
            weights_certificate=weights_certificate,
            passed=result.passed,
            weights_suitable=result.weights_suitable,
            author=by,
            **fields,
        )
        keep_check(sheet, check, by=by, balance=used.name)
    return check


def judged(
    name: str,
    balance: Balance,
    weight_set: Instrument,
    pieces: Sequence[int],
    reading: Decimal,
    *,
    day: date,
) -> tuple[Certificate, CheckResult]:
    """The result comes with the certificate that counts for the weights on that day."""
    certificate = usable_certificate(weight_set, day)
    weights = [certificate.stated.weights[index] for index in sorted(set(pieces))]
    load = load_of(weights, certificate.stated)
    balance.check_reading(reading)
    fields = {"balance": name, "moment": "before", "reading": reading, **load._asdict()}
    return certificate, judge_check(parse(Check, fields), balance)


def figures_of(result: CheckResult) -> dict[str, Any]:
    return {name: getattr(result.check, name) for name in FIGURES}


def keep_check(sheet: Worksheet, check: BalanceCheck, *, by: User, balance: str) -> None:
    check.inspection, check.entries_before = sheet.inspection, sheet.entry_count
    check.save()
    action = Action.CHECK_PASSED if check.passed else Action.CHECK_FAILED
    after = audit.snapshot(check, (gettext_noop("moment"), *FIGURES))
    log(sheet.inspection, by=by, action=action, after={gettext_noop("balance"): balance, **after})


def logged_check(check: BalanceCheck) -> dict[str, object]:
    return audit.snapshot(check, ("moment", "weights", "mass", "u", "reading", "passed"))


def doubt_about(result: CheckResult) -> Message:
    return Message(
        "Balance %(balance)s read %(reading)s g for %(mass)s g. It is off by %(error)s g, and its "
        "tolerance is %(tolerance)s g.",
        balance=result.check.balance,
        reading=result.check.reading,
        mass=result.check.mass,
        error=result.error,
        tolerance=result.shown_tolerance,
    )


def moment_now(sheet: Worksheet, balance_id: int) -> str:
    """A check is "before" until the balance has weighed its sample. Nobody is asked which."""
    own = [k for k in sheet.kinds if (b := sheet.balance_for(k)) and b.instrument_id == balance_id]
    sample = [sheet.pack_kind] if sheet.pack_kind in own else own
    return "after" if any(map(sheet.values, sample)) else "before"
