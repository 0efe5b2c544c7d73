"""Whether a file is, byte for byte, what was signed.

This reads the bytes and not the PDF's structure: so no difference between two PDF parsers can
hide a change, and a change that breaks the structure is still called a change.
"""

import re
from dataclasses import dataclass
from itertools import islice

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from cryptography import x509
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter

from budgets.sealing.cms import checked_signer
from budgets.sealing.timestamp import Timestamp, read_timestamp
from metrology.messages import Message

MAX_BYTE_RANGES = 100  # a report has one, unless somebody typed the word into it
MAX_SIGNATURE_DIGITS = 500_000

_BYTE_RANGE = re.compile(
    rb"/ByteRange\s{0,9}\[\s{0,9}0\s{1,30}(\d{1,10})\s{1,30}(\d{1,10})\s{1,30}(\d{1,10})\s{0,60}\]"
)
_CONTENTS = re.compile(rb"<308[0-9A-Fa-f]{500,%d}+>" % MAX_SIGNATURE_DIGITS)
_TRACE_OF_CONTENTS = re.compile(rb"/Contents\s{0,9}<308[0-9A-Fa-f]{500}")

MISMATCH = Message("The file does not match its signature.")


class Changed(Exception):
    def __init__(self, how: Message) -> None:
        self.how = how


@dataclass(frozen=True)
class Signature:
    certificate: x509.Certificate
    issuers: list[Certificate]
    timestamp: Timestamp | None


def intact_signature(pdf: bytes) -> Signature | None:
    """The result is the file's first signature, or None if the file shows no trace of one.

    A file that is not what was signed raises `Changed`.
    """
    for match in islice(_BYTE_RANGE.finditer(pdf), MAX_BYTE_RANGES):
        start, end, rest = map(int, match.groups())
        if end + rest == len(pdf) or _CONTENTS.fullmatch(pdf, start, end):
            break
    else:
        if _TRACE_OF_CONTENTS.search(pdf):
            raise Changed(MISMATCH)
        return None
    if len(pdf) < end + rest:
        raise Changed(Message("The end of the file is cut off."))
    whole = memoryview(pdf)
    try:
        signature = _read(pdf[start:end], [whole[:start], whole[end : end + rest]])
    except Exception as error:  # the parsers raise many kinds for a damaged signature
        raise Changed(MISMATCH) from error
    if added := len(pdf) - end - rest:
        raise Changed(Message("Bytes added after the signed part: %(count)s.", count=added))
    return signature


def _read(gap: bytes, content: list[memoryview]) -> Signature:
    if not _CONTENTS.fullmatch(gap):
        raise ValueError("The part that is not signed is more than the signature.")
    digits = gap[1:-1]
    padded = bytes.fromhex(digits.decode())
    container = cms.ContentInfo.load(padded)
    # The room that the signature does not fill is the one place that it cannot cover.
    if any(padded[len(container.dump()) :]) or digits not in (digits.upper(), digits.lower()):
        raise ValueError("The room for the signature was written in.")
    certificate, issuers = checked_signer(container["content"], content, content_type="data")
    [signer] = container["content"]["signer_infos"]
    token = next(extract_tst_data_iter(signer, signed=False), None)
    timestamp = read_timestamp(token, signature=signer["signature"].native) if token else None
    return Signature(certificate, issuers, timestamp)
