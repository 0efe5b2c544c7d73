"""A balance's log: a file of lines as the balance sent them."""

from metrology.messages import BadInput, check_size
from metrology.reading.encoding import decode_text
from metrology.reading.protocols import NotAWeighing, read_line
from metrology.reading.sheets.delimited import with_one_line_end
from metrology.reading.sheets.grid import MAX_FILE_BYTES
from metrology.reading.tables import Row

MAX_LOG_LINES = 100_000
BLANK_FRAME = " " * 14  # not an empty line: a Sartorius sends it when its display shows nothing


def read_log(data: bytes, protocol: str) -> list[Row]:
    check_size(data, MAX_FILE_BYTES)
    text = with_one_line_end(decode_text(data)).removesuffix("\n")
    if text.count("\n") >= MAX_LOG_LINES:
        raise BadInput(
            "The log has more than %(limit)s lines.", code="too-many-lines", limit=MAX_LOG_LINES
        )
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() or (protocol == "sbi" and line.startswith(BLANK_FRAME)):
            try:
                rows.append(Row(number, line, read_line(line, protocol)))
            except NotAWeighing as refusal:
                rows.append(Row(number, line, refused=refusal.message))
    if not rows:
        raise BadInput("No readings were found.", code="no-readings")
    return rows
