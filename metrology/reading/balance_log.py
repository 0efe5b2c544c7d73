"""A balance's log or printout: a file of lines as the balance sent them."""

import re
from collections import Counter
from statistics import median_low

from metrology.messages import BadInput, Message
from metrology.reading.printout_or_table import HOLDS_MASS
from metrology.reading.prints import kind_read, kinds_in
from metrology.reading.protocols import NotAWeighing, base, content_of, printed, read_frame
from metrology.reading.rows import Answers, Row, Seen, Table, no_readings
from metrology.reading.series import readings_of
from metrology.reading.sheets.grid import CellRow

MAX_LOG_LINES = 100_000
BLANK_FRAME = " " * 14  # not an empty line: a Sartorius sends it when its display shows nothing

NOTE = Message("A part of the printout that is no weighing.")
_ODD = Message("This line and its value are unlike the others. Is it a pack?")

_STATED = (base.TOTAL.code, base.IDENTITY.code, base.ACKNOWLEDGED.code, base.BLANK.code)
_NOT_UNDERSTOOD = ("unknown-line", "other-quantity")
_STARTS_AS_VALUE = re.compile(r"(?:[A-Za-z#?]{1,2}[\s,;]+){0,2}[-+]?\s*[0-9]")


def read_printout(text: str, protocol: str | None, answers: Answers) -> Table:
    """With a `protocol`, zero and negative values are readings too."""
    if text.count("\n") > MAX_LOG_LINES:
        raise BadInput(
            "The log has more than %(limit)s lines.", code="too-many-lines", limit=MAX_LOG_LINES
        )
    lines = [
        see(number, line, protocol)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() or (protocol == "sbi" and line.startswith(BLANK_FRAME))
    ]
    if not lines:
        raise no_readings()
    if protocol and not answers.kind and _is_of_replies(lines):
        rows = [_as_reply(line) for line in lines]
    else:
        lines = _without_odd_ones([with_note_skipped(line) for line in lines])
        rows = readings_of(lines, answers, signed=bool(protocol))
    if all(row.skipped for row in rows):
        raise no_readings()
    cells = [CellRow(row.line, (row.text,)) for row in rows]
    return Table("", rows, cells, kinds=kinds_in(lines), kind=kind_read(lines, rows))


def see(number: int, line: str, protocol: str | None) -> Seen:
    try:
        weighing = read_frame(line, protocol)
    except NotAWeighing as refusal:
        frame = printed.frame_of(content_of(line)) if refusal.code == "unstable" else None
        is_tare = bool(frame and frame.kind == "tare")
        row = Row(number, line, refused=refusal.message, column=0)
        return Seen(row, code=refusal.code, load=None if is_tare else refusal.at_most)
    row = Row(number, line, weighing.grams, column=0)
    return Seen(row, weighing.kind, weighing.form, load=weighing.grams)


def is_note(line: Seen) -> bool:
    """A note is a header, a footer or a total. A line that may be a spoilt weighing is none."""
    if line.code in _STATED:
        return True
    content = content_of(line.row.text)
    if line.code not in (*_NOT_UNDERSTOOD, "unstable"):
        return False
    if content.isdecimal() and content.startswith("00"):
        return True  # a counter
    return line.code != "unstable" and not (
        HOLDS_MASS.search(content) or _STARTS_AS_VALUE.match(content)
    )


def with_note_skipped(line: Seen) -> Seen:
    if not is_note(line):
        return line
    why = line.row.refused if line.code in _STATED else None
    return Seen(line.row.skipping(why or NOTE))


def _is_of_replies(lines: list[Seen]) -> bool:
    """Replies to requests are told from prints and streams. Each is read or refused by itself."""
    weighings = [line for line in lines if line.row.value is not None and line.kind != "tare"]
    kinds = Counter(line.kind for line in lines if line.row.value is not None)
    repeated = len(weighings) - len({line.row.value for line in weighings})
    is_faulty = any(line.code and not is_note(line) for line in lines)
    in_prints = sum(times > 1 for kind, times in kinds.items()) > 1
    is_stream = 3 * repeated > len(weighings) or sum(line.load == 0 for line in lines) > 2
    return not weighings or (is_faulty and not in_prints and not is_stream)


def _as_reply(line: Seen) -> Row:
    return line.row.refusing(base.TARE.message) if line.kind == "tare" else line.row


def _without_odd_ones(lines: list[Seen]) -> list[Seen]:
    """The tail of a line looks like a light pack, and a bare sum like a heavy one."""
    shapes = {
        index: "".join(re.split("[0-9]", content_of(line.row.text))[0].split())
        for index, line in enumerate(lines)
        if line.row.value and not line.kind
    }
    others = [line.row.value for line in lines if line.row.value and line.kind != "tare"]
    total = sum(others)
    if len(others) < 3:
        return lines
    counted, usual, kept = Counter(shapes.values()), median_low(others), list(lines)
    for index, shape in shapes.items():
        row = lines[index].row
        is_light = counted[shape] == 1 and 0 < 2 * (row.value or 0) <= usual
        if is_light or (row.value == others[-1] > usual and 2 * others[-1] == total):
            kept[index] = Seen(row.refusing(_ODD))
    return kept
