"""What casts doubt on an inspection beside its readings: its instruments, and late changes."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.audit.descriptions import NOTHING, describe
from accounts.models import AuditEntry
from inspections.actions import Action
from inspections.models import BalanceCheck, Inspection
from inspections.recall import failures_recalling
from instruments.models import Certificate
from instruments.validity import certificate_on
from metrology.record.parts import MAX_STATEMENTS


def certificate_obstacles(inspection: Inspection) -> list[str]:
    """A certificate stops counting if the day is changed, or it is withdrawn or superseded."""
    day, checks = inspection.measured_on, _checks(inspection)
    standing = checks.filter(weights_certificate__withdrawn_at=None)
    return [
        _not_counting(certificate)
        for certificate in _certificates(inspection)
        if certificate_on(certificate.instrument, day) != certificate
    ] + [
        _not_counting(certificate)
        for certificate in dict.fromkeys(check.weights_certificate for check in standing)
        if certificate_on(certificate.instrument, day) is None
    ]


def objections(inspection: Inspection) -> list[str]:
    """No verdict can stand if a certificate was withdrawn with nothing in its place."""
    return [
        _("Certificate %(number)s of %(instrument)s was withdrawn: %(reason)s")
        % {"number": c.number, "instrument": c.instrument, "reason": c.withdrawn_because}
        for c in _certificates(inspection)
        if c.withdrawn_at and certificate_on(c.instrument, inspection.measured_on) is None
    ]


def cautions(inspection: Inspection) -> list[str]:
    """A caution is something that the report's reader should know, though it does not decide."""
    instruments = dict.fromkeys(c.instrument for c in _certificates(inspection))
    failed_later = [
        _("%(instrument)s was taken out of service before another check confirmed it: %(reason)s")
        % {"instrument": instrument, "reason": failure.reason}
        for instrument, failure in failures_recalling(inspection, instruments)
    ]
    void = _checks(inspection).exclude(weights_certificate__withdrawn_at=None)
    void_checks = [
        _("Checks with %(instrument)s are left out, because its certificate was withdrawn.")
        % {"instrument": instrument}
        for instrument in dict.fromkeys(check.weights_certificate.instrument for check in void)
    ]
    return (failed_later + void_checks + _late_changes(inspection))[:MAX_STATEMENTS]


def _late_changes(inspection: Inspection) -> list[str]:
    """Only a change that was made after measuring, and bears on the report, has a reason."""
    entries = audit.history(inspection, Action.INSTRUMENTS_CHOSEN, Action.CHANGED).exclude(
        reason=""
    )
    earlier = _late_changes(inspection.amends) if inspection.amends else []
    return earlier + [
        _("Changed after measuring: %(changes)s. Reason: %(reason)s")
        % {"changes": _changes_in(entry), "reason": entry.reason}
        for entry in entries
    ]


def _changes_in(entry: AuditEntry) -> str:
    entry.before, entry.after = (
        {n: v for n, v in side.items() if n != "draw"} for side in (entry.before, entry.after)
    )
    changes = (c for c in describe(entry).changes if c.before is not None)
    return "; ".join(f"{c.label} {c.before} → {c.after or NOTHING}" for c in changes)[:3000]


def _certificates(inspection: Inspection) -> list[Certificate]:
    uses = inspection.uses.select_related("certificate__instrument").order_by("use")
    return list(dict.fromkeys(use.certificate for use in uses))


def _checks(inspection: Inspection) -> QuerySet[BalanceCheck]:
    return inspection.checks.select_related("weights_certificate__instrument")


def _not_counting(certificate: Certificate) -> str:
    text = _("Certificate %(number)s of %(instrument)s does not count on the day of measurement.")
    return text % {"number": certificate.number, "instrument": certificate.instrument}
