"""An inspection's certificates that were superseded or withdrawn, and what counts instead."""

from collections.abc import Mapping
from dataclasses import replace

from inspections.worksheet import Worksheet
from instruments.models import Certificate
from instruments.validity import certificate_on, last_of_line, standing_certificates
from metrology.messages import Message, ended, joined, verbatim


def certificates_of(sheet: Worksheet) -> list[Certificate]:
    keys = {used.certificate_id for used in sheet.uses.values()}
    found = Certificate.objects.filter(pk__in=keys).select_related("instrument")
    return list(found.prefetch_related("instrument__certificates").order_by("pk"))


def replaced(sheet: Worksheet) -> dict[Certificate, Certificate | None]:
    """Each certificate that no longer stands comes with the one that counts on the day, if any."""
    return {
        old: certificate_on(old.instrument, sheet.inspection.measured_on)
        for old in certificates_of(sheet)
        if old not in standing_certificates(old.instrument)
    }


def stand_ins(sheet: Worksheet) -> dict[Certificate, Certificate | None]:
    """A certificate under which the readings could not have been made cannot stand in."""
    return {
        old: None if new and with_certificates(sheet, {old: new}).misfit() else new
        for old, new in replaced(sheet).items()
    }


def with_certificates(
    sheet: Worksheet, changes: Mapping[Certificate, Certificate | None]
) -> Worksheet:
    """The new worksheet has the same readings, and is never saved."""
    new = {old.pk: certificate for old, certificate in changes.items() if certificate}
    changed = Worksheet(sheet.inspection, sheet.department)
    changed.uses = {
        use: replace(used, certificate_id=each.pk, specification=each.specification)
        if (each := new.get(used.certificate_id))
        else used
        for use, used in sheet.uses.items()
    }
    return changed


def fate_of(certificate: Certificate) -> Message:
    """The sentence says what became of a certificate that no longer stands, and of its line."""
    last, names = last_of_line(certificate), {"instrument": certificate.instrument}
    superseded = Message(
        "Certificate %(number)s of %(instrument)s was superseded by a correction, %(last)s.",
        number=certificate.number,
        last=last.number,
        **names,
    )
    withdrawn = Message(
        "Certificate %(number)s of %(instrument)s was withdrawn: %(reason)s",
        number=last.number,
        reason=ended(verbatim(last.withdrawn_because)),
        **names,
    )
    happened = ((superseded, last != certificate), (withdrawn, last.withdrawn_at))
    return joined([sentence for sentence, did in happened if did], " ")
