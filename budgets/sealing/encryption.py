"""A private key as the database holds it.

The outer layer opens with the installation's secret. A personal key has an inner one, which opens
with its owner's passphrase. Each is salt, nonce and AES-256-GCM; stored keys depend on this layout.
"""

import os
import unicodedata
from collections.abc import Callable

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from budgets.sealing.keys import PrivateKey
from metrology.messages import BadInput

SALT_BYTES = 16
NONCE_BYTES = 12

Derivation = Callable[[str, bytes], bytes]


def encrypt_key(key: PrivateKey, *, secret: str, passphrase: str | None) -> bytes:
    content = key.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    if passphrase is not None:
        content = _wrap(content, _from_passphrase, passphrase)
    return _wrap(content, _from_secret, secret)


def decrypt_key(stored: bytes, *, secret: str, passphrase: str | None) -> PrivateKey:
    try:
        content = _unwrap(stored, _from_secret, secret)
    except InvalidTag:
        raise BadInput(
            "The seal cannot be opened, because the installation's secret key has changed. "
            "Restore that secret, or replace the seal.",
            code="secret-key-changed",
        ) from None
    if passphrase is not None:
        try:
            content = _unwrap(content, _from_passphrase, passphrase)
        except InvalidTag:
            raise BadInput(
                "The passphrase of your personal seal is wrong.", code="wrong-passphrase"
            ) from None
    # The slow check of an RSA key was made when it was loaded, and GCM proves it unchanged.
    key = serialization.load_der_private_key(content, None, unsafe_skip_rsa_key_validation=True)
    assert isinstance(key, PrivateKey)
    return key


def secret_fits(stored: bytes, secret: str) -> bool:
    try:
        _unwrap(stored, _from_secret, secret)
    except InvalidTag:
        return False
    return True


def _from_secret(secret: str, salt: bytes) -> bytes:
    return HKDF(hashes.SHA256(), 32, salt, info=b"fillcheck seal").derive(secret.encode())


def _from_passphrase(passphrase: str, salt: bytes) -> bytes:
    typed = unicodedata.normalize("NFC", passphrase)  # keyboards differ in how they write an ä
    return Scrypt(salt, 32, n=2**15, r=8, p=1).derive(typed.encode())


def _wrap(content: bytes, derive: Derivation, password: str) -> bytes:
    salt, nonce = os.urandom(SALT_BYTES), os.urandom(NONCE_BYTES)
    return salt + nonce + AESGCM(derive(password, salt)).encrypt(nonce, content, None)


def _unwrap(stored: bytes, derive: Derivation, password: str) -> bytes:
    salt, rest = stored[:SALT_BYTES], stored[SALT_BYTES:]
    return AESGCM(derive(password, salt)).decrypt(rest[:NONCE_BYTES], rest[NONCE_BYTES:], None)
