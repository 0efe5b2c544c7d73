"""Whether a signer is trusted. Nothing is fetched, so a revocation is not seen."""

from collections.abc import Sequence
from datetime import datetime

from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko_certvalidator import CertificateValidator, ValidationContext

from budgets.sealing.certificate_files import CERTIFICATE_FAULTS, MAX_ISSUERS
from budgets.sealing.event_loop import finish
from budgets.sealing.keys import check_certificate, extension, short_name
from budgets.verifying.signature import Signature
from metrology.messages import BadInput, Message, quoted

MAX_ISSUERS_OF_ONE_NAME = 2  # more would let a file make the search for a path endless


def doubt_about(
    signature: Signature, trusted: Sequence[x509.Certificate], *, at: datetime
) -> Message | None:
    """The result says why the signer is not trusted, and is None for a trusted one.

    The seal is judged as at the signing, so that its expiry harms no report.
    """
    try:
        check_certificate(signature.certificate, at=at)
    except BadInput as refusal:
        return Message("It could not sign at the stated time. %(why)s", why=refusal.message)
    except CERTIFICATE_FAULTS:
        return Message("The certificate is damaged, or of an unknown kind.")
    if signature.certificate in trusted or _vouched_for(signature, trusted, at):
        return None
    return Message(
        "The seal calls itself %(name)s. Get its certificate from the department, "
        "and give it with --trust.",
        name=quoted(short_name(signature.certificate.subject)),
    )


def _vouched_for(signature: Signature, trusted: Sequence[x509.Certificate], at: datetime) -> bool:
    # The validator would take any root for an authority, but a seal vouches for nobody else.
    authorities = [_asn1(certificate) for certificate in trusted if _is_authority(certificate)]
    if not authorities:
        return False
    try:
        issuers = signature.issuers[:MAX_ISSUERS]
        names = [issuer.subject.hashable for issuer in issuers]
        if any(names.count(name) > MAX_ISSUERS_OF_ONE_NAME for name in names):
            return False
        context = ValidationContext(trust_roots=authorities, moment=at, allow_fetching=False)
        validator = CertificateValidator(_asn1(signature.certificate), issuers, context)
        finish(validator.async_validate_path())
    except Exception:  # no path, or a certificate on it that cannot be read
        return False
    return True


def _is_authority(certificate: x509.Certificate) -> bool:
    try:
        constraints = extension(certificate, x509.BasicConstraints)
    except CERTIFICATE_FAULTS:
        return False
    return bool(constraints and constraints.ca)


def _asn1(certificate: x509.Certificate) -> Certificate:
    return Certificate.load(certificate.public_bytes(Encoding.DER))
