"""Which inspections relied on an instrument that has turned out not to be fit.

Readings and checks may be typed in later than they were made, so a list errs towards including.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import accumulate
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import Max, Min, Q, QuerySet, Subquery

from accounts import audit
from accounts.models import AuditEntry, Department
from inspections.models import BalanceCheck, Inspection, InstrumentUse
from instruments.actions import Action
from instruments.failures import WAS_SOUND
from instruments.models import Certificate, Instrument
from instruments.validity import last_of_line, standing_certificates

NEWEST_FIRST = ("-measured_on", "-pk")


class GoodCheck(NamedTuple):
    """Checks compare by the day of their inspection, and then by when they were saved."""

    day: date
    at: datetime
    inspection_id: int
    typed_in_later: bool  # than on its day, so that its hour is unknown


class _Work(NamedTuple):
    """This says when an inspection's measuring was done."""

    inspection_id: int
    day: date
    begun_by: datetime  # its first reading, or the end of its day if that is earlier
    last_reading_at: datetime | None


@dataclass(frozen=True)
class Recall:
    """A recall is caused by a `certificate` that no longer stands, or by a `failure`."""

    inspection_ids: list[int]  # newest first
    certificate: Certificate | None = None
    failure: AuditEntry | None = None
    good_check: GoodCheck | None = None

    @property
    def inspections(self) -> QuerySet[Inspection]:
        return inspections_with(self.inspection_ids)


def inspections_with(ids: Iterable[int]) -> QuerySet[Inspection]:
    found = Inspection.objects.filter(pk__in=ids)
    return found.select_related("inspector").order_by(*NEWEST_FIRST)


def recalls(instrument: Instrument) -> list[Recall]:
    """A line of certificates makes one recall, which is named for the first of them."""
    standing, lines = standing_certificates(instrument), defaultdict(list)
    for certificate in instrument.certificates.order_by("pk"):
        if certificate not in standing:
            lines[last_of_line(certificate)].append(certificate)
    return _recalls_by_failure(instrument) + [
        Recall(list(_relying_on(line).values_list("pk", flat=True)), certificate=line[0])
        for line in lines.values()
    ]


def recalled_by(instrument: Instrument) -> set[int]:
    """Test weights that lose their certificate also lengthen the lists of what they checked."""
    found = recalls(instrument)
    if any(each.certificate for each in found):
        checks = BalanceCheck.objects.filter(weights_certificate__instrument=instrument)
        for balance in Instrument.objects.filter(certificates__checks__in=checks).distinct():
            found += _recalls_by_failure(balance)
    return {pk for each in found for pk in each.inspection_ids}


def failures_recalling(
    inspection: Inspection, instruments: Iterable[Instrument]
) -> list[tuple[Instrument, AuditEntry]]:
    """These failures of instruments that the inspection used put it on their recall lists.

    Its queries do not grow in number with an instrument's history.
    """
    zone = Department.current().zone
    [work] = _work_of(Inspection.objects.filter(pk=inspection.pk), zone)
    return [
        (instrument, failure)
        for instrument in instruments
        for failure, good in _failures(instrument, zone, since=work.begun_by)
        if _is_recalled(work, failure, good)
    ]


def _recalls_by_failure(instrument: Instrument) -> list[Recall]:
    zone = Department.current().zone
    failures = _failures(instrument, zone)
    done = _work_of(_relying_on(instrument.certificates.all()), zone) if failures else []
    return [
        Recall(
            [work.inspection_id for work in done if _is_recalled(work, failure, good)],
            failure=failure,
            good_check=good,
        )
        for failure, good in failures
    ]


def _is_recalled(work: _Work, failure: AuditEntry, good: GoodCheck | None) -> bool:
    """Work is recalled if some of it may lie between the last good check and the failure."""
    if work.begun_by >= failure.at:
        return False
    if good is None or work.day > good.day:
        return True
    if work.last_reading_at and work.last_reading_at > good.at:
        return True
    return good.typed_in_later and work.day == good.day and work.inspection_id != good.inspection_id


def _failures(
    instrument: Instrument, zone: ZoneInfo, *, since: datetime | None = None
) -> list[tuple[AuditEntry, GoodCheck | None]]:
    """Each failure comes with the last good check before it. The newest failure is the first."""
    failures = audit.history(instrument, Action.INSTRUMENT_OUT_OF_SERVICE)
    failures = failures.exclude(after__has_key=WAS_SOUND).order_by("-number")
    if since:
        failures = failures.filter(at__gte=since)
    checks = _good_checks(instrument, zone, before=failures)
    saved_at, last_good = [check.at for check in checks], [None, *accumulate(checks, max)]
    return [(failure, last_good[bisect_left(saved_at, failure.at)]) for failure in failures]


def _good_checks(
    instrument: Instrument, zone: ZoneInfo, *, before: QuerySet[AuditEntry]
) -> list[GoodCheck]:
    """The checks are in the order of their saving, up to the last of the entries `before`."""
    checks = BalanceCheck.objects.filter(
        balance_certificate__instrument=instrument,
        passed=True,
        weights_suitable=True,
        at__lt=Subquery(before.order_by("-at").values("at")[:1]),
    )
    rows = checks.order_by("at").values_list(
        "inspection__measured_on", "at", "inspection_id", "weights_certificate"
    )
    used = Certificate.objects.filter(pk__in={row[-1] for row in rows})
    sound = {c.pk for c in used.prefetch_related("instrument__certificates") if _holds(c)}
    return [
        GoodCheck(day, at, pk, at.astimezone(zone).date() != day)
        for day, at, pk, weights in rows
        if weights in sound
    ]


def _holds(certificate: Certificate) -> bool:
    """Its figures hold if any correction has left them alone, and has not been withdrawn."""
    last = last_of_line(certificate)
    return not last.withdrawn_at and last.specification == certificate.specification


def _work_of(inspections: QuerySet[Inspection], zone: ZoneInfo) -> list[_Work]:
    uncorrected = Q(readings__version=1)
    rows = inspections.values_list("pk", "measured_on").annotate(
        first=Min("readings__taken_at", filter=uncorrected),
        last=Max("readings__taken_at", filter=uncorrected),
    )
    return [_Work(pk, day, _begun_by(day, first, zone), last) for pk, day, first, last in rows]


def _begun_by(day: date, first_reading_at: datetime | None, zone: ZoneInfo) -> datetime:
    end_of_day = datetime.combine(day, time.max, zone)
    return min(first_reading_at or end_of_day, end_of_day)


def _relying_on(certificates: Iterable[Certificate]) -> QuerySet[Inspection]:
    by_use = InstrumentUse.objects.filter(certificate__in=certificates)
    by_check = BalanceCheck.objects.filter(weights_certificate__in=certificates)
    return Inspection.objects.filter(
        Q(pk__in=by_use.values("inspection")) | Q(pk__in=by_check.values("inspection"))
    ).order_by(*NEWEST_FIRST)
