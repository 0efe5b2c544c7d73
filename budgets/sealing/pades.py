"""Writing the signature with pyHanko, so that the file stays PDF/A-3."""

import io
from typing import TYPE_CHECKING

from asn1crypto.x509 import Certificate
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.writer import BasePdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.signers.constants import ESIC_EXTENSION_1
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from budgets.sealing.event_loop import finish
from budgets.sealing.keys import SigningKey
from budgets.sealing.timestamp import MAX_ANSWER_BYTES, TimestampService

if TYPE_CHECKING:
    from budgets.report.pdf import Rendered

FIELD_NAME = "Approval"
ROOM_BESIDE_CERTIFICATES = 4096  # bytes: the signed attributes and the signature itself


def append_signature(
    rendered: "Rendered", key: SigningKey, *, signer: str, meaning: str, timestamp_url: str
) -> bytes:
    certificates = [c.public_bytes(Encoding.DER) for c in (key.certificate, *key.issuers)]
    left, bottom, right, top = map(round, rendered.signature_box)
    sealer = _ArchiveSigner(
        signers.PdfSignatureMetadata(
            field_name=FIELD_NAME,
            name=signer,
            reason=meaning,
            md_algorithm="sha256",
            subfilter=fields.SigSeedSubFilter.PADES,
        ),
        _OpenKey(key, [Certificate.load(der) for der in certificates]),
        timestamper=TimestampService(timestamp_url) if timestamp_url else None,
        # The block is typeset already. pyHanko's own would use a font that is not embedded.
        stamp_style=StaticStampStyle(border_width=0),
        new_field_spec=fields.SigFieldSpec(
            FIELD_NAME,
            on_page=rendered.signature_page,
            box=(left, bottom, right, top),
            readable_field_name=signer,
        ),
    )
    # Left to estimate the room, pyHanko would sign twice and ask for two time stamps.
    room = sum(map(len, certificates)) + ROOM_BESIDE_CERTIFICATES
    room += MAX_ANSWER_BYTES if timestamp_url else 0
    writer = _ArchiveWriter(io.BytesIO(rendered.pdf))
    return finish(sealer.async_sign_pdf(writer, bytes_reserved=2 * room)).getvalue()  # as hex


class _ArchiveWriter(IncrementalPdfFileWriter):
    def _update_meta(self) -> None:
        """The PDF/A metadata stays as it is: pyHanko would name two different producers in it."""


class _ArchiveSigner(signers.PdfSigner):
    def register_extensions(self, pdf_out: BasePdfFileWriter, *, md_algorithm: str) -> None:
        """For an ECDSA key pyHanko would declare PDF 2.0, but PDF/A-3 rests on 1.7."""
        pdf_out.register_extension(ESIC_EXTENSION_1)


class _OpenKey(signers.Signer):
    """pyHanko's `SimpleSigner` parses and checks its key again for every signature."""

    def __init__(self, key: SigningKey, chain: list[Certificate]) -> None:
        super().__init__(
            signing_cert=chain[0], cert_registry=SimpleCertificateStore.from_certs(chain[1:])
        )
        self._key = key.private_key

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        if isinstance(self._key, rsa.RSAPrivateKey):
            return self._key.sign(data, padding.PKCS1v15(), hashes.SHA256())
        return self._key.sign(data, ec.ECDSA(hashes.SHA256()))
