"""The rules on whether an instrument may be used on a day.

A caller that asks about many instruments should prefetch `certificates`.
"""

from datetime import date
from decimal import Decimal
from typing import Literal

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from common import on_site
from common.localising import number
from instruments.failures import failed_only_later, out_of_service
from instruments.models import Certificate, Instrument

CertificateState = Literal["counts", "renewed", "future", "expired", "superseded", "withdrawn"]


def standing_certificates(instrument: Instrument) -> list[Certificate]:
    """A certificate stands if it is neither withdrawn nor superseded. The newest comes first."""
    certificates = instrument.certificates.all()
    superseded = {certificate.supersedes_id for certificate in certificates}
    return [c for c in certificates if c.withdrawn_at is None and c.pk not in superseded]


def last_of_line(certificate: Certificate) -> Certificate:
    """A line is a certificate with those that superseded it in turn. Its last may be withdrawn."""
    successors = {each.supersedes_id: each for each in certificate.instrument.certificates.all()}
    while certificate.pk in successors:
        certificate = successors[certificate.pk]
    return certificate


def certificate_on(instrument: Instrument, day: date) -> Certificate | None:
    """The certificate that counts on a day is the newest standing one that is valid then.

    A certificate is still valid on its last day.
    """
    valid = (c for c in standing_certificates(instrument) if c.valid_from <= day <= c.valid_until)
    return next(valid, None) or _withdrawn_unknown_to_device(instrument, day)


def _withdrawn_unknown_to_device(instrument: Instrument, day: date) -> Certificate | None:
    """The work is put on record with the certificate that it used, and then gets no verdict."""
    if (copied_at := on_site.scene().copied_at) is None:
        return None
    since = (c for c in instrument.certificates.all() if (c.withdrawn_at or copied_at) > copied_at)
    return next((c for c in since if c.valid_from <= day <= c.valid_until), None)


def latest_certificate(instrument: Instrument, day: date) -> Certificate | None:
    """An instrument is described by the certificate that counts, or else the newest standing."""
    return certificate_on(instrument, day) or next(iter(standing_certificates(instrument)), None)


def state_of(certificate: Certificate, day: date) -> CertificateState:
    if certificate.withdrawn_at:
        return "withdrawn"
    if certificate not in standing_certificates(certificate.instrument):
        return "superseded"
    if day < certificate.valid_from:
        return "future"
    if day > certificate.valid_until:
        return "expired"
    return "counts" if certificate == certificate_on(certificate.instrument, day) else "renewed"


def why_unusable(instrument: Instrument, day: date, *, load: Decimal | None = None) -> str:
    """The reason is empty if the instrument may be used on that day.

    `load` is what the instrument must hold, in g or, for glassware, in ml.
    """
    if instrument.out_of_service and not failed_only_later(instrument.pk):
        return out_of_service(instrument.out_of_service)
    certificate = certificate_on(instrument, day)
    if certificate is None:
        return _why_uncertified(instrument, day)
    if load and instrument.kind == "balance" and certificate.stated.capacity <= load:
        return _("too small: Max is %(max)s g") % {"max": number(certificate.stated.capacity)}
    if load and instrument.kind == "glassware" and certificate.stated.capacity < load:
        return _("too small: it holds %(max)s ml") % {"max": number(certificate.stated.capacity)}
    return ""


def _why_uncertified(instrument: Instrument, day: date) -> str:
    standing = standing_certificates(instrument)
    if any(
        c.withdrawn_at and c.valid_from <= day <= c.valid_until
        for c in instrument.certificates.all()
    ):
        return _("its certificate was withdrawn")
    if ended := [c.valid_until for c in standing if c.valid_until < day]:
        return _("its certificate expired after %(day)s") % {"day": date_format(max(ended))}
    if standing:
        first_day = min(c.valid_from for c in standing)
        return _("its certificate is valid only from %(day)s") % {"day": date_format(first_day)}
    return _("it has no certificate")
