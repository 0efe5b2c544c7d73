"""A log of a balance that sent continuously has many lines for each load on the pan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from metrology.messages import Message
from metrology.reading.rows import Question, Seen

EMPTY = Decimal("0.005")  # of the largest load
FLICKER = 3  # last digits by which a resting load may wander
LONG_REST = 6  # lines

_EMPTY_PAN = Message("The pan is empty.")
_SAME_LOAD = Message("The same load as in line %(line)s.")
_UNSETTLED = Message("The load is being put on or taken off.")
_CHANGED = Message("The load has changed, but the pan was not seen empty. Is this another pack?")
_NEVER_STABLE = Message("This load was never stable.")

Run = list[int]  # the indexes of one load's lines


def one_for_each_load(lines: Sequence[Seen], each: str | None) -> list[Seen] | None:
    """None is returned if each line is a weighing of its own."""
    largest = max((line.load or 0 for line in lines if not line.code), default=0)
    loaded = [index for index, line in enumerate(lines) if line.load is not None]
    if each == "line" or largest <= 0:
        return None
    empty = {index for index in loaded if (lines[index].load or 0) <= largest * EMPTY}
    if empty:
        runs = [list(run) for is_empty, run in groupby(loaded, empty.__contains__) if not is_empty]
    else:
        plateaus = groupby(loaded, lambda index: lines[index].row.value)
        runs = [list(run) for value, run in plateaus if value is not None]
    if each != "load" and not _is_stream(lines, runs, seen_empty=bool(empty)):
        return None
    why = dict.fromkeys(loaded, _UNSETTLED) | dict.fromkeys(empty, _EMPTY_PAN)
    kept = [
        replace(line, row=line.row.skipping(why[index])) if index in why else line
        for index, line in enumerate(lines)
    ]
    for run in runs:
        for index, line in _one_reading(lines, run).items():
            kept[index] = line
    return kept


def _is_stream(lines: Sequence[Seen], runs: list[Run], *, seen_empty: bool) -> bool:
    """Packs that weigh the same look like one load, so the user is asked unless it is clear."""
    values = [[v for index in run if (v := lines[index].row.value) is not None] for run in runs]
    values = [stable for stable in values if stable]
    moved = any(line.code == "unstable" for line in lines)
    if not seen_empty:
        rests = sum(len(stable) >= (2 if moved else 3) for stable in values)
        if 3 * rests <= 2 * len(values) or len(values) < (1 if moved else 2):
            return False
        raise _which()
    if all(len(stable) == 1 for stable in values):
        return moved
    if len(values) > 1 and all(_rests(stable, moved=moved) for stable in values):
        return True
    repeats = sum(len(stable) - len(list(groupby(stable))) for stable in values)
    if 3 * repeats < sum(map(len, values)):
        return False
    raise _which()


def _rests(stable: list[Decimal], *, moved: bool) -> bool:
    _, times = Counter(stable).most_common(1)[0]
    return times == len(stable) or ((moved or times >= LONG_REST) and 2 * times >= len(stable))


def _one_reading(lines: Sequence[Seen], run: Run) -> dict[int, Seen]:
    """The reading is the value that the balance showed longest."""
    stable = {index: value for index in run if (value := lines[index].row.value) is not None}
    if not stable:
        # A value without a unit may be the last grams of a pack that is being lifted.
        lost = len(run) >= LONG_REST
        last = lines[run[-1]]
        return {run[-1]: replace(last, row=last.row.refusing(_NEVER_STABLE))} if lost else {}
    counted = Counter(stable.values())
    reading, times = counted.most_common(1)[0]
    first = {value: index for index, value in reversed(stable.items())}
    same = Message(_SAME_LOAD.template, line=lines[first[reading]].row.line)
    flicker = Decimal(FLICKER).scaleb(int(reading.as_tuple().exponent))
    kept = {}
    for index, value in stable.items():
        row = lines[index].row
        if abs(value - reading) <= flicker:
            row = row if index == first[reading] else row.skipping(same)
        elif index == first[value] and 3 * counted[value] >= times:
            row = row.refusing(_CHANGED)
        else:
            row = row.skipping(_UNSETTLED)
        kept[index] = replace(lines[index], row=row)
    return kept


def _which() -> Question:
    return Question(
        Message("Values come again and again. Was the balance sending continuously?"),
        code="ambiguous-stream",
        argument="each",
        choices=[
            ("load", Message("Yes: one reading for each load")),
            ("line", Message("No: each line is a reading")),
        ],
    )
