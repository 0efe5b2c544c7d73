"""What a PDF carries: its embedded files, its imprint, and what its signature field says."""

import io
import logging
from dataclasses import dataclass
from datetime import UTC, datetime

from pyhanko.pdf_utils.decode_limits import DecodeLimits, DocumentDecodeBudget, StreamDecodeLimits
from pyhanko.pdf_utils.generic import DictionaryObject, parse_pdf_date
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields

from budgets.verifying.imprint import Imprint, read_imprint, text_in
from budgets.verifying.step_limit import TooManySteps, step_limit
from metrology.messages import BadInput
from metrology.schema import MAX_JSON_BYTES

MAX_STREAM_BYTES = 2 * MAX_JSON_BYTES
MAX_UNPACKED_BYTES = 50_000_000
MAX_STEPS = 2_000_000  # calls and returns in the parser; a time-stamped report takes 320 000
FILE_NAMES = ("record.json", "result.json")

# pyHanko logs a traceback for many a flaw that is then refused in one line here.
logging.getLogger("pyhanko.pdf_utils").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Contents:
    has_signature: bool
    signer: str
    meaning: str
    signed_at: datetime | None
    files: dict[str, bytes]
    imprint: Imprint


def read_contents(pdf: bytes) -> Contents:
    limits = DecodeLimits(
        per_stream=StreamDecodeLimits(max_output_size=MAX_STREAM_BYTES),
        document_budget=DocumentDecodeBudget(base_allowance=MAX_UNPACKED_BYTES, max_ratio=0),
    )
    try:
        with step_limit(MAX_STEPS):
            reader = PdfFileReader(io.BytesIO(pdf), strict=False, decode_limits=limits)
            if reader.encrypted:
                raise BadInput(
                    "The PDF is encrypted, which a report never is.", code="pdf-encrypted"
                )
            return _contents(reader)
    except BadInput:
        raise
    except TooManySteps:
        raise BadInput(
            "The PDF is damaged, or far more intricate than any report.", code="pdf-too-intricate"
        ) from None
    except Exception as error:  # the parser raises many kinds for a damaged file
        raise BadInput(
            "The PDF is damaged or cut off, or a part of it unpacks to more than %(limit)s MB.",
            code="pdf-damaged",
            limit=MAX_STREAM_BYTES // 10**6,
        ) from error


def _contents(reader: PdfFileReader) -> Contents:
    values = (value for _, value, _ in enumerate_sig_fields(reader, filled_status=True))
    signature = next(values, DictionaryObject()).get_object()
    signer, meaning, time = (text_in(signature, key) for key in ("/Name", "/Reason", "/M"))
    signed_at = parse_pdf_date(time, strict=False) if time else None
    return Contents(
        has_signature=bool(signature),
        signer=signer,
        meaning=meaning,
        signed_at=signed_at and signed_at.replace(tzinfo=signed_at.tzinfo or UTC).astimezone(UTC),
        files=_files(reader.root) if signature else {},
        imprint=read_imprint(reader) if signature else Imprint(),
    )


def _files(catalog: DictionaryObject) -> dict[str, bytes]:
    try:
        names_and_files = catalog["/Names"]["/EmbeddedFiles"]["/Names"]
    except KeyError:
        return {}
    files = {}
    for reference in list(names_and_files)[1::2]:
        file = reference.get_object()
        name = text_in(file, "/UF") or text_in(file, "/F")
        if name in files:
            raise BadInput("The PDF carries %(name)s twice.", code="pdf-file-repeated", name=name)
        if name in FILE_NAMES:
            files[name] = bytes(file["/EF"]["/F"].data)
    return files
