"""What casts doubt on an inspection beside its readings: its instruments, and late changes."""

from django.utils.functional import lazy

from accounts import audit
from accounts.audit.descriptions import NOTHING, describe
from accounts.models import AuditEntry
from inspections.actions import Action
from inspections.device_findings import device_cautions
from inspections.models import Inspection, Query
from inspections.recall import failures_recalling
from inspections.replaced_certificates import certificates_of, fate_of, stand_ins
from inspections.worksheet import Worksheet
from instruments.failures import why_taken_out
from instruments.models import Certificate, Instrument
from instruments.validity import certificate_on
from metrology.messages import Message, ended
from metrology.record.details import CHECK
from metrology.record.parts import MAX_STATEMENTS


def certificate_obstacles(sheet: Worksheet) -> list[Message]:
    """A certificate stops counting if the day is changed, or it is withdrawn or superseded."""
    day = sheet.inspection.measured_on
    of_weights = _with_keys({check.weights_certificate_id for check in sheet.checks})
    return [
        _not_counting(certificate)
        for certificate in certificates_of(sheet)
        if certificate_on(certificate.instrument, day) != certificate
    ] + [_not_counting(c) for c in of_weights if certificate_on(c.instrument, day) is None]


def objections(sheet: Worksheet) -> list[Message]:
    """No verdict can stand if a certificate has fallen, and no other can take its place."""
    return [fate_of(old) for old, new in stand_ins(sheet).items() if new is None]


def cautions(sheet: Worksheet) -> list[Message]:
    """A caution is something that the report's reader should know, though it does not decide."""
    inspection = sheet.inspection
    failed_later = [failed_unconfirmed(*each) for each in failures_of(sheet)]
    standing = {check.pk for check in sheet.checks}
    void = {c.weights_certificate_id for c in sheet.checks_made if c.pk not in standing}
    void_checks = [
        Message(
            "Checks with %(instrument)s are left out. %(why)s",
            instrument=certificate.instrument,
            why=fate_of(certificate),
        )
        for certificate in _with_keys(void)
    ]
    queried = inspection.queries.filter(kind=CHECK).exclude(answer=Query.Answer.KEPT)
    found = [*failed_later, *void_checks, *map(_not_kept, queried), *_late_changes(inspection)]
    return [*device_cautions(inspection), *found][:MAX_STATEMENTS]


def failures_of(sheet: Worksheet) -> list[tuple[Instrument, AuditEntry]]:
    instruments = dict.fromkeys(each.instrument for each in certificates_of(sheet))
    return failures_recalling(sheet.inspection, instruments)


def failed_unconfirmed(instrument: Instrument, failure: AuditEntry) -> Message:
    return Message(
        "%(instrument)s was taken out of service before another check confirmed it: %(reason)s",
        instrument=instrument,
        reason=ended(why_taken_out(failure)),
    )


def _not_kept(check: Query) -> Message:
    if not check.answer:
        return Message("A balance check is still queried. %(doubt)s", doubt=check.why)
    return Message(
        "A balance check was entered and withdrawn. %(doubt)s Reason: %(reason)s",
        doubt=check.why,
        reason=check.reason,
    )


def _late_changes(inspection: Inspection) -> list[Message]:
    """Only a change that was made after measuring, and bears on the report, has a reason."""
    entries = audit.history(inspection, Action.INSTRUMENTS_CHOSEN, Action.CHANGED).exclude(
        reason=""
    )
    earlier = _late_changes(inspection.amends) if inspection.amends else []
    return earlier + [
        Message(
            "Changed after measuring: %(changes)s. Reason: %(reason)s",
            changes=lazy(_changes_in, str)(entry),
            reason=entry.reason,
        )
        for entry in entries
    ]


def _changes_in(entry: AuditEntry) -> str:
    entry.before, entry.after = (
        {n: v for n, v in side.items() if n not in ("draw", "label_unit")}
        for side in (entry.before, entry.after)
    )
    changes = (c for c in describe(entry).changes if c.before is not None)
    return "; ".join(f"{c.label} {c.before} → {c.after or NOTHING}" for c in changes)[:3000]


def _with_keys(keys: set[int]) -> list[Certificate]:
    return list(Certificate.objects.filter(pk__in=keys).select_related("instrument"))


def _not_counting(certificate: Certificate) -> Message:
    return Message(
        "Certificate %(number)s of %(instrument)s does not count on the day of measurement.",
        number=certificate.number,
        instrument=certificate.instrument,
    )
