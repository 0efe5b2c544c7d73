"""Certificates, the instruments' service and the seals, against the trail."""

from collections.abc import Iterator

from accounts import audit
from accounts.audit.codes import code_of
from budgets.actions import Action as Seals
from budgets.models import Seal
from budgets.sealing.keys import fingerprint
from budgets.sealing.seals import certificate_of
from inspections.integrity.rows import differing
from instruments.actions import Action
from instruments.models import Certificate, Instrument
from metrology.messages import Message, quoted


def instrument_faults(instrument: Instrument) -> Iterator[Message]:
    certificates = list(instrument.certificates.order_by("pk"))
    entered = list(
        audit.history(instrument, Action.CERTIFICATE_ADDED, Action.CERTIFICATE_SUPERSEDED)
    )
    if len(certificates) != len(entered):
        yield Message("A certificate was deleted, or added outside the trail.")
        return
    for certificate, entry in zip(certificates, entered, strict=True):
        name, told = f"Certificate {quoted(entry.after['number'])}", dict(entry.after)
        if status := certificate.specification.get("status"):
            told["specification"] = told["specification"] | {"status": status}
        yield from differing(certificate, told, name)
        if _number(certificate.supersedes) != entry.before.get("number"):
            yield Message("%(name)s supersedes another than the trail says.", name=name)
    withdrawals = audit.history(instrument, Action.CERTIFICATE_WITHDRAWN)
    withdrawn = [
        (each.number, each.withdrawn_because) for each in certificates if each.withdrawn_at
    ]
    if sorted(withdrawn) != sorted((e.before["number"], e.reason.strip()) for e in withdrawals):
        yield Message("A certificate was withdrawn or put back outside the trail.")
    last = audit.history(
        instrument, Action.INSTRUMENT_OUT_OF_SERVICE, Action.INSTRUMENT_IN_SERVICE
    ).last()
    taken_out = last is not None and code_of(last.action) == Action.INSTRUMENT_OUT_OF_SERVICE
    if bool(instrument.out_of_service) != taken_out:
        yield Message("It was taken out of service or put back outside the trail.")


def seal_faults() -> Iterator[Message]:
    for seal in Seal.objects.order_by("pk"):
        if fingerprint(certificate_of(seal)) != seal.fingerprint:
            yield Message("Seal %(id)s has another certificate than its fingerprint.", id=seal.pk)
        if bool(seal.retired_at) != audit.history(seal, Seals.SEAL_RETIRED).exists():
            yield Message("Seal %(id)s was retired or put back outside the trail.", id=seal.pk)


def _number(certificate: Certificate | None) -> str | None:
    return certificate.number if certificate else None
