"""Reading the files that seals and certificates come in."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from asn1crypto.pkcs12 import Pfx, SafeContents
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import pkcs12

from budgets.sealing.keys import PrivateKey, SigningKey, check_certificate
from metrology.messages import BadInput, check_size

MAX_SEAL_BYTES = 100_000
MAX_ITERATIONS = 5_000_000  # of all key derivations in a file; OpenSSL writes 3 × 2048
MAX_ISSUERS = 10
MAX_CERTIFICATES_BYTES = 2_000_000

CERTIFICATE_FAULTS = (
    ValueError,
    UnsupportedAlgorithm,
    x509.InvalidVersion,
    x509.DuplicateExtension,
    x509.UnsupportedGeneralNameType,
)


def read_pkcs12(content: bytes, passphrase: str, *, now: datetime) -> SigningKey:
    """A .p12 or .pfx file gives its key, or is refused if that key may not sign reports now."""
    _check_container(content)
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(
            content, passphrase.encode() or None
        )
    except CERTIFICATE_FAULTS:
        raise BadInput(
            "The passphrase is wrong, or the file is damaged.", code="wrong-passphrase"
        ) from None
    if key is None:
        raise BadInput(
            "The file holds no private key. Export the certificate with its key.",
            code="no-private-key",
        )
    if certificate is None:
        raise BadInput(
            "The file holds no certificate that belongs to its key.", code="no-certificate-for-key"
        )
    if len(others) > MAX_ISSUERS:
        raise BadInput(
            "The file holds more than %(limit)s other certificates.",
            code="too-many-issuers",
            limit=MAX_ISSUERS,
        )
    try:
        check_certificate(certificate, at=now)
        _ = certificate.subject, certificate.issuer  # parsed on first use
    except BadInput:
        raise
    except CERTIFICATE_FAULTS:
        raise BadInput(
            "The certificate is damaged, or of an unknown kind.", code="certificate-damaged"
        ) from None
    assert isinstance(key, PrivateKey)
    return SigningKey(key, certificate, tuple(others))


def _check_container(content: bytes) -> None:
    if len(content) > MAX_SEAL_BYTES:
        raise BadInput(
            "The file is larger than %(limit)s kB.",
            code="file-too-large",
            limit=MAX_SEAL_BYTES // 1000,
        )
    try:
        iterations = sum(map(abs, _iteration_counts(Pfx.load(content))))
    except (ValueError, TypeError, KeyError, AttributeError):
        raise BadInput(
            "This is not a whole PKCS#12 file (.p12 or .pfx). "
            "A certificate alone (.pem, .cer, .crt) has no private key and cannot sign.",
            code="not-pkcs12",
        ) from None
    if iterations > MAX_ITERATIONS:
        raise BadInput(
            "The file asks for more than %(limit)s rounds of key derivation.",
            code="too-many-key-rounds",
            limit=MAX_ITERATIONS,
        )


def _iteration_counts(container: Pfx) -> Iterator[int]:
    if container["mac_data"]:
        yield container["mac_data"]["iterations"].native
    ciphers = []
    for part in container.authenticated_safe:
        if part["content_type"].native == "encrypted_data":
            ciphers.append(
                part["content"]["encrypted_content_info"]["content_encryption_algorithm"]
            )
        else:
            ciphers += [
                bag["bag_value"]["encryption_algorithm"]
                for bag in SafeContents.load(part["content"].native)
                if bag["bag_id"].native == "pkcs8_shrouded_key_bag"
            ]
    for cipher in ciphers:
        yield cipher.kdf_iterations


def read_certificates(content: bytes) -> list[x509.Certificate]:
    """The file holds one certificate as DER, or any number as PEM, however an editor saved it."""
    check_size(content, MAX_CERTIFICATES_BYTES)
    with suppress(*CERTIFICATE_FAULTS):
        return [x509.load_der_x509_certificate(content)]
    # PEM is ASCII, so this undoes UTF-16, byte-order marks and no-break spaces alike.
    text = content.replace(b"\xc2\xa0", b" ").replace(b"\xa0", b" ")
    text = text.translate(None, bytes([0, *range(128, 256)]))
    try:
        return x509.load_pem_x509_certificates(b"\n".join(map(bytes.strip, text.splitlines())))
    except CERTIFICATE_FAULTS:
        raise BadInput(
            "This is not a certificate in PEM or DER form.", code="not-a-certificate"
        ) from None
