"""Every change to the registry of instruments.

The callers check roles, because an inspector's failed balance check also writes here.
"""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.audit.revisions import refuse_if_stale
from accounts.models import StoredFile, User
from common.localising import as_validation_error
from common.reasons import required_reason
from common.search_text import bare
from instruments.actions import Action
from instruments.failures import FAILED_CHECK, FAILED_IN, WAS_SOUND
from instruments.models import Certificate, Instrument
from instruments.validity import standing_certificates
from metrology.instruments.provenance import Provenance
from metrology.instruments.specifications import specification_of
from metrology.schema import parse

PORT_FIELDS = ("protocol", "baud_rate", "data_bits", "parity", "stop_bits", "continuous")
EDITABLE = ("name", "make", "serial_number", *PORT_FIELDS)
# The keys of a certificate's entry that the history translates; the others are symbols.
_KEYS_IN_WORDS = (
    *(gettext_noop("specification"), gettext_noop("scan"), gettext_noop("class")),
    *(gettext_noop("intervals"), gettext_noop("volume"), gettext_noop("capacity")),
    *(gettext_noop("division"), gettext_noop("weights"), gettext_noop("nominal")),
    *(gettext_noop("mark"), gettext_noop("conventional mass"), gettext_noop("separate standards")),
)


def twin_of(make: str, serial_number: str, *, beside: Instrument | None) -> Instrument | None:
    """Another entry has this serial number, and this make or none. It may be a further range."""
    others = Instrument.objects.exclude(pk=beside.pk if beside else 0).exclude(serial_number="")
    for other in others if bare(serial_number) else ():
        makes = {bare(make), bare(other.make)} - {""}
        if bare(other.serial_number) == bare(serial_number) and len(makes) < 2:
            return other
    return None


def told_of_twin(twin: Instrument) -> str:
    text = _("%(instrument)s has the same make and serial number. Is this a further range of it?")
    return text % {"instrument": twin}


@transaction.atomic
def register_instrument(*, by: User, kind: str, name: str, **fields: Any) -> Instrument:
    instrument = Instrument(kind=kind, name=name, **fields)
    instrument.full_clean()
    instrument.save()
    logged = ["kind", *(n for n in EDITABLE if instrument.protocol or n not in PORT_FIELDS)]
    audit.log(
        by=by,
        action=Action.INSTRUMENT_REGISTERED,
        subject=instrument,
        after=audit.snapshot(instrument, logged),
    )
    return instrument


@transaction.atomic
def edit_instrument(*, by: User, instrument: Instrument, seen_revision: int, **fields: Any) -> None:
    """An instrument's kind cannot be edited, because it decides how its certificates are read."""
    assert set(fields) <= set(EDITABLE)
    _lock(instrument)
    refuse_if_stale(instrument, seen_revision)
    before = audit.snapshot(instrument, fields)
    for name, value in fields.items():
        setattr(instrument, name, value)
    instrument.full_clean()
    instrument.save(update_fields=fields)
    audit.log_change(by=by, action=Action.INSTRUMENT_CHANGED, subject=instrument, before=before)


@transaction.atomic
def add_certificate(
    *,
    by: User,
    instrument: Instrument,
    kind: str,
    number: str,
    issuer: str,
    valid_from: date,
    valid_until: date,
    specification: dict[str, Any],
    derivation: dict[str, Any] | None = None,
    scan: StoredFile | None = None,
    supersedes: Certificate | None = None,
    reason: str = "",
) -> Certificate:
    """`derivation` is a `Provenance` as JSON; `scan` may be unsaved."""
    _lock(instrument)
    with as_validation_error():
        stated = specification_of(instrument.kind, specification)
        if derivation:
            derivation = parse(Provenance, derivation).as_json()
    if instrument.kind == "balance" and (kind == "verification") != (stated.status == "verified"):
        raise ValidationError(
            _("A verification states a class, and a calibration a formula."),
            code="certificate-kind-mismatch",
        )
    certificate = Certificate(
        instrument=instrument,
        kind=kind,
        number=number,
        issuer=issuer,
        valid_from=valid_from,
        valid_until=valid_until,
        specification=stated.as_json(),
        derivation=derivation or {},
        supersedes=supersedes,
        entered_by=by,
    )
    certificate.clean_fields(exclude=["derivation"])
    _check_place_in_history(certificate, reason)
    if scan and not scan.pk:
        scan.save()
    certificate.scan = scan
    certificate.save()
    audit.log(
        by=by,
        action=Action.CERTIFICATE_SUPERSEDED if supersedes else Action.CERTIFICATE_ADDED,
        subject=instrument,
        before=_logged(supersedes) if supersedes else None,
        after=_logged(certificate) | ({"scan": scan.sha256} if scan else {}),
        reason=reason,
    )
    return certificate


@transaction.atomic
def withdraw_certificate(*, by: User, certificate: Certificate, reason: str) -> None:
    _lock(certificate.instrument)
    certificate.refresh_from_db(fields=["withdrawn_at"])
    if certificate.withdrawn_at:
        raise ValidationError(
            _("This certificate has already been withdrawn."), code="already-withdrawn"
        )
    certificate.withdrawn_because = required_reason(reason)
    certificate.withdrawn_at = timezone.now()
    certificate.save(update_fields=["withdrawn_at", "withdrawn_because"])
    audit.log(
        by=by,
        action=Action.CERTIFICATE_WITHDRAWN,
        subject=certificate.instrument,
        before={"number": certificate.number},
        reason=reason,
    )


@transaction.atomic
def take_out_of_service(
    *, by: User, instrument: Instrument, reason: str, was_sound: bool = False
) -> None:
    """An instrument that `was_sound` until now, such as a retired one, recalls no work."""
    reason, after = required_reason(reason), {WAS_SOUND: True} if was_sound else {}
    _take_out(instrument, reason)
    action = Action.INSTRUMENT_OUT_OF_SERVICE
    audit.log(by=by, action=action, subject=instrument, after=after, reason=reason)


@transaction.atomic
def fail_check(*, by: User, instrument: Instrument, case: str) -> None:
    """The trail names the case and no reason, which would be in one language."""
    _take_out(instrument, FAILED_CHECK)
    action = Action.INSTRUMENT_OUT_OF_SERVICE
    audit.log(by=by, action=action, subject=instrument, after={FAILED_IN: case})


def _take_out(instrument: Instrument, reason: str) -> None:
    """If the instrument is out of service already, the newer reason is shown."""
    _lock(instrument)
    instrument.out_of_service = reason
    instrument.save(update_fields=["out_of_service"])


@transaction.atomic
def return_to_service(*, by: User, instrument: Instrument, reason: str) -> None:
    _lock(instrument)
    if not instrument.out_of_service:
        raise ValidationError(
            _("This instrument is in service already."), code="already-in-service"
        )
    reason = required_reason(reason)
    instrument.out_of_service = ""
    instrument.save(update_fields=["out_of_service"])
    audit.log(by=by, action=Action.INSTRUMENT_IN_SERVICE, subject=instrument, reason=reason)


def _logged(certificate: Certificate) -> dict[str, Any]:
    """The logged values leave out a balance's status, which the certificate's kind tells."""
    stated = {name: value for name, value in certificate.specification.items() if name != "status"}
    particulars = ("kind", "number", "issuer", "valid_from", "valid_until")
    return audit.snapshot(certificate, particulars) | {"specification": stated}


def _lock(instrument: Instrument) -> None:
    """Writers of one instrument queue, and each sees what the one before left."""
    instrument.refresh_from_db(from_queryset=Instrument.objects.select_for_update())


def _check_place_in_history(new: Certificate, reason: str) -> None:
    if new.valid_until < new.valid_from:
        raise ValidationError(
            {
                "valid_until": ValidationError(
                    _("The last day cannot be before the first."), code="ends-before-start"
                )
            }
        )
    standing = standing_certificates(new.instrument)
    if new.supersedes:
        required_reason(reason)
        if new.supersedes not in standing:
            raise ValidationError(
                _("That certificate has been superseded or withdrawn already."),
                code="certificate-not-standing",
            )
    # Some authorities keep one number for every verification of an instrument.
    if any(
        (old.number, old.valid_from) == (new.number, new.valid_from) and old != new.supersedes
        for old in standing
    ):
        raise ValidationError(
            {
                "number": ValidationError(
                    _("This certificate is already entered. To correct it, supersede it."),
                    code="certificate-repeated",
                )
            }
        )
