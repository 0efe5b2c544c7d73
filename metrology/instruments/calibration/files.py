"""A certificate's file, which is a table as JSON or a DCC. Its content tells which."""

from metrology.instruments.calibration.dcc import DigitalCertificate, read_dcc
from metrology.instruments.calibration.safe_xml import MAX_XML_BYTES
from metrology.instruments.calibration.table import ErrorTable
from metrology.messages import BadInput
from metrology.schema import load_json, parse

MAX_FILE_BYTES = MAX_XML_BYTES

_BEFORE_THE_TEXT = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks and blanks, in any UTF


def read_certificate(data: bytes) -> ErrorTable | DigitalCertificate:
    start = data.lstrip(_BEFORE_THE_TEXT)[:5]
    if not start:
        raise BadInput("The file is empty.", code="file-empty")
    if start.startswith(b"<"):
        return read_dcc(data)
    if start == b"%PDF-":
        raise BadInput(
            "A PDF cannot be read. Ask the laboratory for the XML, or type the table.",
            code="pdf-not-readable",
        )
    return parse(ErrorTable, load_json(data))
