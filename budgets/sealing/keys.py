"""A seal's key and certificates: making them, and judging whether they may sign."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import TypeVar

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID, PublicKeyAlgorithmOID

from metrology.messages import BadInput, one_line

SELF_ISSUED_LIFE = timedelta(days=3653)
CLOCK_SKEW = timedelta(hours=1)  # between the nodes of one installation
MIN_RSA_BITS = 2048
MIN_CURVE_BITS = 256
MAX_NAME_LENGTH = 200
MAX_COMMON_NAME_BYTES = 64  # RFC 5280, appendix A

DOCUMENT_PURPOSES = {
    ExtendedKeyUsageOID.ANY_EXTENDED_KEY_USAGE,
    ExtendedKeyUsageOID.EMAIL_PROTECTION,  # what most personal certificates say
    x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36"),  # document signing, RFC 9336
    x509.ObjectIdentifier("1.3.6.1.4.1.311.10.3.12"),  # the same, by Microsoft
    x509.ObjectIdentifier("1.2.840.113583.1.1.5"),  # and by Adobe
}

PrivateKey = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
ExtensionT = TypeVar("ExtensionT", bound=x509.ExtensionType)


@dataclass(frozen=True)
class SigningKey:
    private_key: PrivateKey = field(repr=False)
    certificate: x509.Certificate
    issuers: tuple[x509.Certificate, ...] = ()


def self_issued_key(department: str, *, now: datetime) -> SigningKey:
    key = ec.generate_private_key(ec.SECP256R1())
    common_name = department.encode()[:MAX_COMMON_NAME_BYTES].decode(errors="ignore")
    name = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATIONAL_UNIT_NAME, "Self-issued seal"),
            x509.NameAttribute(NameOID.COMMON_NAME, common_name or "Fillcheck"),
        ]
    )
    signing_only = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - CLOCK_SKEW)
        .not_valid_after(now + SELF_ISSUED_LIFE)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(signing_only, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return SigningKey(key, certificate)


def check_certificate(certificate: x509.Certificate, *, at: datetime) -> None:
    """A certificate that may not sign a report at that moment is refused, with the reason."""
    if at > certificate.not_valid_after_utc:
        raise BadInput(
            "The seal's certificate expired on %(time)s.",
            code="seal-expired",
            time=utc_text(certificate.not_valid_after_utc),
        )
    if at < certificate.not_valid_before_utc:
        raise BadInput(
            "The seal's certificate is not valid until %(time)s.",
            code="seal-not-yet-valid",
            time=utc_text(certificate.not_valid_before_utc),
        )
    _check_strength(certificate)
    usage = extension(certificate, x509.KeyUsage)
    if usage and not (usage.digital_signature or usage.content_commitment):
        raise BadInput(
            "The certificate is not made for signing: its key usage forbids it.",
            code="not-for-signing",
        )
    purposes = extension(certificate, x509.ExtendedKeyUsage)
    if purposes is not None and DOCUMENT_PURPOSES.isdisjoint(purposes):
        raise BadInput(
            "The certificate is not made for signing documents: "
            "its extended key usage names other purposes only.",
            code="not-for-signing",
        )


def _check_strength(certificate: x509.Certificate) -> None:
    minimum = {
        PublicKeyAlgorithmOID.RSAES_PKCS1_v1_5: MIN_RSA_BITS,
        PublicKeyAlgorithmOID.EC_PUBLIC_KEY: MIN_CURVE_BITS,
    }.get(certificate.public_key_algorithm_oid)
    if minimum is None:
        raise BadInput(
            "This kind of key cannot seal a report. Use an RSA or ECDSA key.",
            code="unsupported-key",
        )
    key = certificate.public_key()
    assert isinstance(key, rsa.RSAPublicKey | ec.EllipticCurvePublicKey)
    if key.key_size < minimum:
        raise BadInput(
            "The key is too weak: it has %(bits)s bits, and needs at least %(minimum)s.",
            code="weak-key",
            bits=key.key_size,
            minimum=minimum,
        )
    digest = certificate.signature_hash_algorithm
    if isinstance(digest, hashes.MD5 | hashes.SHA1):
        raise BadInput(
            "The certificate is too weak: it was issued with %(digest)s.",
            code="weak-certificate",
            digest=digest.name.upper(),
        )


def extension(certificate: x509.Certificate, kind: type[ExtensionT]) -> ExtensionT | None:
    try:
        return certificate.extensions.get_extension_for_class(kind).value
    except x509.ExtensionNotFound:
        return None


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def short_name(name: x509.Name) -> str:
    """A short name is the common name and the organisation, on one line."""
    parts = [
        str(attribute.value)
        for kind in (NameOID.COMMON_NAME, NameOID.ORGANIZATION_NAME)
        for attribute in name.get_attributes_for_oid(kind)
    ]
    text = ", ".join(dict.fromkeys(parts)) or name.rfc4514_string()
    return one_line(text[:MAX_NAME_LENGTH])


def utc_text(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
