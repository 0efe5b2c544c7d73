"""Keys and certificates, good and bad, made on the spot."""

from datetime import UTC, datetime, timedelta
from functools import cache

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from budgets.sealing.keys import SigningKey

PASSPHRASE = "ein längeres Kennwort "
USAGES = (
    *("digital_signature", "content_commitment", "key_encipherment", "data_encipherment"),
    *("key_agreement", "key_cert_sign", "crl_sign", "encipher_only", "decipher_only"),
)


@cache
def rsa_key(bits=2048):
    return rsa.generate_private_key(65537, bits)


def issue(name="Example Seal", *, by=None, key=None, days=(-1, 365), usage=None, purposes=None):
    key = key or ec.generate_private_key(ec.SECP256R1())
    usage = usage or "digital_signature"
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    start, end = (datetime.now(UTC) + timedelta(days=day) for day in days)
    builder = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(by.certificate.subject if by else subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(end)
        .add_extension(x509.BasicConstraints(usage == "key_cert_sign", None), critical=True)
        .add_extension(x509.KeyUsage(**{u: u == usage for u in USAGES}), critical=True)
    )
    if purposes:
        builder = builder.add_extension(x509.ExtendedKeyUsage(purposes), critical=True)
    certificate = builder.sign(by.private_key if by else key, hashes.SHA256())
    return SigningKey(key, certificate, (by.certificate, *by.issuers) if by else ())


def authority(name="Example Authority", **options):
    return issue(name, usage="key_cert_sign", **{"days": (-1000, 1000)} | options)


def pem(key):
    return key.certificate.public_bytes(serialization.Encoding.PEM)


def p12(key, passphrase=PASSPHRASE):
    encryption = serialization.NoEncryption()
    if passphrase:
        encryption = serialization.BestAvailableEncryption(passphrase.encode())
    return pkcs12.serialize_key_and_certificates(
        b"seal", key.private_key, key.certificate, key.issuers, encryption
    )
