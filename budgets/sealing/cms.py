"""The cryptographic check that a report's signature and its time stamp share (RFC 5652)."""

import hashlib
from collections.abc import Iterable

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from cryptography import x509
from pyhanko.sign.general import extract_certificate_info, extract_signer_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

DIGESTS = {"sha256", "sha384", "sha512"}


def checked_signer(
    signed: cms.SignedData, content: Iterable[bytes | memoryview], *, content_type: str
) -> tuple[x509.Certificate, list[Certificate]]:
    """The result is the certificate that signed `content`, and the others that came with it.

    A signature that does not fit the content raises an exception.
    """
    signer_info, certificates = extract_signer_info(signed), extract_certificate_info(signed)
    algorithm = signer_info["digest_algorithm"]["algorithm"].native
    if algorithm not in DIGESTS:
        raise ValueError("The digest is weak or unknown.")
    announced = [digest["algorithm"].native for digest in signed["digest_algorithms"]]
    kind = signed["encap_content_info"]["content_type"].native
    if algorithm not in announced or kind != content_type:
        raise ValueError("The envelope contradicts the signature.")
    digest = hashlib.new(algorithm)
    for part in content:
        digest.update(part)
    signer = certificates.signer_cert
    if not all(validate_sig_integrity(signer_info, signer, content_type, digest.digest())):
        raise ValueError("The signature does not match.")
    certificate = x509.load_der_x509_certificate(signer.dump())
    _ = certificate.subject, certificate.issuer, certificate.extensions  # parsed on first use
    return certificate, list(certificates.other_certs)
