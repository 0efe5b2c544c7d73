import random
import subprocess
from datetime import UTC, datetime

import pytest
from asn1crypto.pkcs12 import Pfx
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose

from budgets.sealing.certificate_files import read_pkcs12
from budgets.sealing.keys import SigningKey
from metrology.messages import BadInput
from tests.budgets.seal_examples import PASSPHRASE, authority, issue, p12, pem, rsa_key


def read(content, passphrase=PASSPHRASE):
    return read_pkcs12(content, passphrase, now=datetime.now(UTC))


def endless():
    container = Pfx.load(p12(issue()))
    container["mac_data"]["iterations"] = 2**31 - 1
    return container.dump()


REFUSED = {
    "expired on 20": lambda: p12(issue(days=(-30, -1))),
    "not valid until 20": lambda: p12(issue(days=(1, 30))),
    "holds no private key": lambda: p12(SigningKey(None, issue().certificate)),
    "holds no certificate": lambda: p12(SigningKey(rsa_key(), None)),
    "it has 1024 bits, and needs at least 2048": lambda: p12(issue(key=rsa_key(1024))),
    "it has 192 bits": lambda: p12(issue(key=ec.generate_private_key(ec.SECP192R1()))),
    "key usage forbids": lambda: p12(issue(usage="key_encipherment")),
    "not made for signing": lambda: p12(authority()),
    "other purposes only": lambda: p12(issue(purposes=[Purpose.SERVER_AUTH])),
    "passphrase is wrong": lambda: p12(issue(), "another"),
    "A certificate alone": lambda: pem(issue()),
    "not a whole PKCS#12": lambda: p12(issue())[:-50],
    "larger than 100 kB": lambda: bytes(100_001),
    "rounds of key derivation": endless,
}


@pytest.mark.parametrize("reason", REFUSED)
def test_an_unfit_seal_is_refused_with_the_reason(reason):
    with pytest.raises(BadInput, match=reason):
        read(REFUSED[reason]())


@pytest.mark.parametrize(
    "options", [{"usage": "content_commitment"}, {"purposes": [Purpose.EMAIL_PROTECTION]}]
)
def test_the_usages_of_real_signing_certificates_pass(options):
    key = issue(**options)
    assert read(p12(key)).certificate == key.certificate


def from_openssl(folder, request, export):
    for command in (
        f"req -x509 -subj /CN=Example -nodes -keyout key -out certificate {request}",
        f"pkcs12 -export -inkey key -in certificate -out seal.p12 {export}",
    ):
        subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    return (folder / "seal.p12").read_bytes()


@pytest.mark.parametrize(
    ("export", "passphrase"),
    [
        ("-passout pass:šifra", "šifra"),
        ("-passout pass:old -legacy", "old"),
        ("-passout pass:", ""),
        ("-passout pass: -nomac -keypbe NONE -certpbe NONE", ""),
    ],
)
def test_files_that_openssl_exports_are_read(tmp_path, export, passphrase):
    key = read(from_openssl(tmp_path, "-newkey rsa:2048", export), passphrase)
    assert key.certificate.subject.rfc4514_string() == "CN=Example"


@pytest.mark.parametrize(
    ("options", "reason"),
    [("-newkey rsa:2048 -sha1", "issued with SHA1"), ("-newkey ed25519", "Use an RSA or ECDSA")],
)
def test_an_old_digest_or_a_key_unknown_to_pdf_a_3_is_refused(tmp_path, options, reason):
    with pytest.raises(BadInput, match=reason):
        read(from_openssl(tmp_path, options, "-passout pass:"), "")


def test_a_damaged_file_is_refused_or_gives_the_same_key():
    key, chance = issue(), random.Random(12)
    content, refused = p12(key, ""), 0
    for _ in range(300):
        damaged = bytearray(content)
        damaged[chance.randrange(len(content))] ^= chance.randrange(1, 256)
        try:
            assert read(bytes(damaged), "").certificate == key.certificate
        except BadInput:
            refused += 1
    assert refused > 250
