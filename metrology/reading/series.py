"""From rows that were read one by one to a series of readings, in a table or a printout."""

from collections.abc import Sequence

from metrology.messages import Message, quoted
from metrology.reading.loads import one_for_each_load
from metrology.reading.prints import of_one_kind
from metrology.reading.rows import Answers, Row, Seen

_WEIGHED_AGAIN = Message("The value is not stable. A stable one follows.")


def readings_of(lines: Sequence[Seen], answers: Answers, *, signed: bool = False) -> list[Row]:
    """Other kinds, repeats of a load and unstable values are skipped.

    Zero and less are refused, unless `signed`.
    """
    lines = of_one_kind(lines, answers.kind)
    if stream := one_for_each_load(lines, answers.each):
        return [line.row for line in stream]
    last = max((index for index, line in enumerate(lines) if line.row.value), default=-1)
    rows = []
    for index, line in enumerate(lines):
        row = line.row
        if line.code == "unstable" and row.refused and index < last:
            row = row.skipping(_WEIGHED_AGAIN)
        elif row.value is not None and row.value <= 0 and not signed:
            text = quoted(" ".join(row.text.split()))
            row = row.refusing(Message("%(text)s must be more than zero.", text=text))
        rows.append(row)
    return rows
