"""Whether a text is a balance's printout, or a table that happens to have letters and units."""

import re
from collections import Counter
from itertools import pairwise

from metrology.reading.protocols import content_of, is_marked, printed
from metrology.reading.sheets import words

SAMPLE_LINES = 500
SAMPLE_LENGTH = 100_000

HOLDS_MASS = re.compile(r"[0-9][\]\s,;|]*[km]?g(?![^\W\d_])", re.IGNORECASE)

_HOLDS_VALUE = re.compile(r"(?<![0-9.,:])[0-9]+[.,][0-9]+(?![0-9]|[.:][0-9])|[,;|\t] *[0-9]|^[0-9]")
# A lone letter may be a filling line or a shift, and "OK" anybody's remark.
_SURELY_A_BALANCE = re.compile(
    r"\+|\b(?:S +[SD]|ST|US|gross|net|tar[ae]|brut+o|net+o)\b|[A-Z#] {3}|^ {3}", re.IGNORECASE
)


def is_printout(text: str) -> bool:
    """A text is a printout if it has no header, and a balance's lines outnumber other values."""
    lines = [line for line in text[:SAMPLE_LENGTH].split("\n") if line.strip()][:SAMPLE_LINES]
    marked = [line for line in lines if is_marked(line)]
    if not marked or any(_is_header(line, below) for line, below in pairwise(lines)):
        return False
    others = [content_of(line) for line in lines if not is_marked(line) and _is_foreign(line)]
    shapes = Counter(
        re.sub(r"[^\W\d_]+", "a", re.sub(r"[0-9][0-9.,]*|\s+", "9", c)) for c in others
    )
    loads = [line for line in marked if not _is_a_tare(line)]
    if not any(map(_SURELY_A_BALANCE.search, loads)) and any(map(HOLDS_MASS.search, others)):
        return False
    return not shapes or len(loads) > max(shapes.values())


def _is_header(line: str, below: str) -> bool:
    separator = next((mark for mark in ("\t", ";", r"\|", ",", "  +") if re.search(mark, line)), "")
    if not separator or re.search("[0-9]", line) or not re.search("[0-9]", below):
        return False
    cells, under = (re.split(separator, each.strip(" ")) for each in (line, below))
    is_as_wide = len(cells) == len(under) or (separator == "  +" and len(cells) > len(under) > 1)
    return is_as_wide and sum(map(bool, cells)) > 1 and any(map(words.is_heading, cells))


def _is_foreign(line: str) -> bool:
    """The line holds a value, but not as a balance sends one, stable or not."""
    content = content_of(line)
    if frame := printed.frame_of(content):
        value = frame.match
        is_unstable = value["sign"] or frame.marks or "   " in line or content.startswith("00")
        return not (value["unit"] or is_unstable)
    return bool(_HOLDS_VALUE.search(content) or HOLDS_MASS.search(content)) and not printed.stated(
        content
    )


def _is_a_tare(line: str) -> bool:
    frame = printed.frame_of(content_of(line))
    return bool(frame and frame.kind == "tare")
