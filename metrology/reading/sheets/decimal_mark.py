"""Whether 1.080 in a table is a little over one, or a little over a thousand."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from statistics import median_low

from metrology.messages import BadInput, Message, quoted
from metrology.reading.notation import AmbiguousNumber, parse
from metrology.reading.rows import Question

# The two meanings differ a thousandfold, so at most one is this near the other rows.
LIKE_THE_OTHERS = 30

# A cell's line, its text, whether it is a workbook's true number, and what reads it.
Cell = tuple[int, str, bool, Callable[..., Decimal]]


def find_decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The other rows settle the decimal mark, if it makes each 1.080 a value like theirs.

    Otherwise the user is asked.
    """
    doubtful, marks, values = [], set(), []
    for line, text, is_numeric, reader in cells:
        with suppress(BadInput):
            try:
                value = reader(text, decimal_mark="." if is_numeric else None)
            except AmbiguousNumber:
                doubtful.append((line, text, reader))
            else:
                if value > 0:
                    values.append(value)
                    marks.add(None if is_numeric else parse(text).mark)
    if not doubtful:
        return None
    marks.discard(None)
    if len(marks) == 1:
        mark, usual = marks.pop(), median_low(values)
        with suppress(BadInput):
            ratios = [abs(read(text, decimal_mark=mark)) / usual for _, text, read in doubtful]
            if all(max(ratio, 1 / ratio) < LIKE_THE_OTHERS for ratio in ratios):
                return mark
    raise _which_mark(*doubtful[0][:2])


def _which_mark(line: int, text: str) -> Question:
    written = parse(text)
    small, large = written.value.normalize(), written.if_grouped
    by_point, by_comma = (small, large) if written.mark == "." else (large, small)
    shown = quoted(text)
    return Question(
        Message(
            "Line %(line)s: is %(text)s %(small)s or %(large)s?",
            line=line,
            text=shown,
            small=small,
            large=large,
        ),
        code="ambiguous-number",
        argument="decimal_mark",
        choices=[
            (".", Message("Decimal point: %(text)s is %(value)s", text=shown, value=by_point)),
            (",", Message("Decimal comma: %(text)s is %(value)s", text=shown, value=by_comma)),
        ],
    )
