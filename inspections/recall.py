"""Which inspections relied on an instrument that has turned out not to be fit.

Readings and checks may be typed in later than they were made, so a list errs towards including.
"""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts import audit
from accounts.models import AuditEntry, Department
from inspections.models import BalanceCheck, Inspection, InstrumentUse, Reading
from instruments.actions import Action
from instruments.models import Certificate, Instrument


@dataclass(frozen=True)
class Recall:
    """Its cause is a withdrawn `certificate`, or the `failure` that took it out of service."""

    inspections: QuerySet[Inspection]
    certificate: Certificate | None = None
    failure: AuditEntry | None = None
    good_check: BalanceCheck | None = None


def recalls(instrument: Instrument) -> list[Recall]:
    failures = audit.history(instrument, Action.INSTRUMENT_OUT_OF_SERVICE).reverse()
    withdrawn = instrument.certificates.exclude(withdrawn_at=None)
    return [
        *(_since_last_good_check(instrument, failure) for failure in failures),
        *(Recall(_relying_on([certificate]), certificate=certificate) for certificate in withdrawn),
    ]


def _since_last_good_check(instrument: Instrument, failure: AuditEntry) -> Recall:
    zone = Department.current().zone
    until = Q(measured_on__lt=failure.at.astimezone(zone).date()) | _has_reading(
        taken_at__lt=failure.at
    )
    good = (
        BalanceCheck.objects.filter(
            balance_certificate__instrument=instrument,
            passed=True,
            weights_suitable=True,
            weights_certificate__withdrawn_at=None,
            at__lt=failure.at,
        )
        .order_by("inspection__measured_on", "at")
        .last()
    )
    inspections = _relying_on(list(instrument.certificates.all())).filter(until)
    if good:
        inspections = inspections.filter(_after(good, zone))
    return Recall(inspections, failure=failure, good_check=good)


def _after(check: BalanceCheck, zone: ZoneInfo) -> Q:
    day = check.inspection.measured_on
    later = Q(measured_on__gt=day) | _has_reading(taken_at__gt=check.at)
    if check.at.astimezone(zone).date() != day:  # typed in later, so its hour is unknown
        later |= Q(measured_on=day) & ~Q(pk=check.inspection_id)
    return later


def _has_reading(**when: object) -> Q:
    return Q(Exists(Reading.objects.filter(inspection=OuterRef("pk"), version=1, **when)))


def _relying_on(certificates: list[Certificate]) -> QuerySet[Inspection]:
    by_use = InstrumentUse.objects.filter(certificate__in=certificates)
    by_check = BalanceCheck.objects.filter(weights_certificate__in=certificates)
    return (
        Inspection.objects.filter(
            Q(pk__in=by_use.values("inspection")) | Q(pk__in=by_check.values("inspection"))
        )
        .select_related("inspector")
        .order_by("-measured_on", "-pk")
    )
