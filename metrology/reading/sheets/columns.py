"""The choice of the cells that hold the readings. Where two could, the user is asked."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby
from statistics import median_low

from metrology.messages import Message, quoted
from metrology.reading.notation import parse
from metrology.reading.rows import Answers, Choices, Question, no_readings
from metrology.reading.sheets import totals, words
from metrology.reading.sheets.blocks import blocks_of
from metrology.reading.sheets.grid import CellRow, letter
from metrology.reading.sheets.layout import Column, are_alike

EXAMPLES = 3
GRID_COLUMNS = 3  # two are more often gross and net
JOINED_BY = "+"


@dataclass(frozen=True)
class Series:
    """A series is a column and its sequels, or the columns of a grid."""

    columns: tuple[Column, ...]
    is_grid: bool = False

    @property
    def first(self) -> Column:
        return self.columns[0]

    @property
    def values(self) -> list[str]:
        return [value for column in self.columns for value in column.values]

    @property
    def area(self) -> str:
        first, last = self.first, self.columns[-1]
        top, left = first.block.place(first.block.body[0], first.index)
        bottom, right = last.block.place(last.block.body[-1], last.index)
        return f"{letter(left)}{top}:{letter(right)}{bottom}"


Labelled = dict[str, Series]


def choose_series(
    rows: list[CellRow], answers: Answers, units: Collection[str]
) -> tuple[str, Series, Choices]:
    """The series of readings is returned, with its label and with all that could be chosen.

    `answers.column` is a label, a heading, a letter or a number counted from 1.
    """
    columns = [column for block in blocks_of(rows) for column in block.columns]
    labelled = _labelled(_with_grids(_continued(columns), units, answers))
    filled = {label: series for label, series in labelled.items() if series.values}
    likely = _likely(filled, units)
    if not filled or not (likely or answers.column):
        raise no_readings()
    possible = _with_joined({k: s for k, s in filled.items() if not _counts(s)})
    if answers.column:
        named = _named(labelled, answers.column)
        if len(named) > 1:
            named = _of_kind({k: s for k, s in named.items() if k in likely} or named, answers)
        if len(named) != 1:
            question = Message("%(name)s does not name one column.", name=quoted(answers.column))
            raise _which(question, _with_joined(named or likely or filled), code="unknown-column")
    else:
        named = _of_kind(likely, answers)
        if len(named) != 1:
            question = Message("Which column holds the readings?")
            raise _which(question, _with_joined(named or likely), code="ambiguous-column")
    label, series = named.popitem()
    if series.is_grid and len(series.first.values) > 1 and not answers.order:
        raise _which_order(series)
    return label, series, _choices(possible | {label: series})


def _continued(columns: list[Column]) -> list[Series]:
    found: list[list[Column]] = []
    latest: dict[tuple[str, str], list[list[Column]]] = {}
    for column in columns:
        if not (column.values or column.heading):
            continue
        namesakes = latest.setdefault((column.block.sheet, column.heading.casefold()), [])
        if begun := next((s for s in namesakes[-EXAMPLES:] if _goes_on(s[-1], column)), None):
            begun.append(column)
        else:
            namesakes.append([column])
            found.append(namesakes[-1])
    return [Series(tuple(each)) for each in found]


def _goes_on(earlier: Column, column: Column) -> bool:
    """A column carries on another if the count does, or if a header is merely repeated."""
    if earlier.block is column.block or column in column.block.counters:
        return False
    if column.kind not in (earlier.kind, None) or earlier in earlier.block.counters:
        return False
    if len(column.values) > 1 and not are_alike(earlier.size, column.size):
        return False
    if earlier.counter and column.counter:
        same_place = earlier.index - earlier.counter.index == column.index - column.counter.index
        return same_place and column.counter.numbers[0] == earlier.counter.numbers[-1] + 1
    is_below = earlier.index == column.index and not column.block.titles
    return is_below and bool(column.heading) and not column.counter and not column.block.lines


def _with_grids(series: list[Series], units: Collection[str], answers: Answers) -> list[Series]:
    """Columns side by side are a grid if nothing tells them apart."""
    grids = []
    plain = [each for each in series if _could_hold_readings(each, units) and not _counts(each)]
    for _band, together in groupby(plain, lambda each: each.first.block.band):
        columns = [column for each in together for column in each.columns]
        columns = [c for c in columns if not totals.sums_up_its_rows(c, columns)]
        sizes = [column.size for column in columns if column.size]
        if len(sizes) > 1 and columns[0].numbers and not are_alike(sizes[0], median_low(sizes[1:])):
            columns, sizes = columns[1:], sizes[1:]  # the rows' numbers
        headings = {tuple(w for w in words.words(c.heading) if len(w) > 1) for c in columns}
        is_wide = len(columns) >= GRID_COLUMNS and len(headings) == 1
        if (
            (is_wide or (answers.order and len(columns) > 1))
            and len({column.kind for column in columns}) == 1
            and len({column.block for column in columns if column.counter}) <= 1
            and all(are_alike(size, median_low(sizes)) for size in sizes)
        ):
            grids.append(Series(tuple(columns), is_grid=True))
    return series + grids


def _labelled(series: list[Series]) -> Labelled:
    """A label is the heading, or else the column's letter, or else the area such as B2:B31."""
    sheets = {each.first.block.sheet for each in series}
    columns = [each.first for each in series if not each.is_grid]
    headings = Counter((c.block.sheet, c.heading) for c in columns)
    letters = Counter((c.block.sheet, c.letter) for c in columns)
    labelled: Labelled = {}
    for each in series:
        first, sheet = each.first, each.first.block.sheet
        prefix = f"{sheet}!" if len(sheets) > 1 else ""
        is_named = first.heading and headings[sheet, first.heading] == 1
        has_letter = letters[sheet, first.letter] == 1 and not first.block.lines
        label = first.heading if is_named else first.letter if has_letter else each.area
        is_free = prefix + label not in labelled and not each.is_grid
        labelled[prefix + (label if is_free else each.area)] = each
    return labelled


def _named(labelled: Labelled, wanted: str) -> Labelled:
    if wanted in labelled:
        return {wanted: labelled[wanted]}
    parts = wanted.split(JOINED_BY)
    if all(part in labelled for part in parts) and len(set(parts)) == len(parts):
        return {wanted: _joined([labelled[part] for part in parts])}
    name = " ".join(wanted.casefold().split())
    columns = {label: each.first for label, each in labelled.items() if not each.is_grid}
    firsts = {label: each.first for label, each in labelled.items()}
    found = (
        [k for k, c in firsts.items() if c.heading.casefold() == name and not name.isdecimal()]
        or [k for k, c in columns.items() if name in (c.letter.lower(), str(c.index + 1))]
        or [k for k, c in columns.items() if c.heading == name]
        or [k for k, c in firsts.items() if name in words.words(c.heading)]
        or [k for k, c in firsts.items() if name in (c.title.casefold(), *words.words(c.title))]
    )
    return {label: labelled[label] for label in found}


def _counts(series: Series) -> bool:
    return series.first in series.first.block.counters


def _likely(filled: Labelled, units: Collection[str]) -> Labelled:
    in_grids = {series.first.block.band for series in filled.values() if series.is_grid}
    possible = {
        label: series
        for label, series in filled.items()
        if not _counts(series) and (series.is_grid or series.first.block.band not in in_grids)
    }
    # With no likely column, the rows of an unlikely one show what is wrong with it.
    likely = {k: s for k, s in possible.items() if _could_hold_readings(s, units)} or possible
    longest = max(likely.values(), key=lambda series: len(series.values), default=None)
    return {k: s for k, s in likely.items() if not _is_an_aside(s, longest)} or likely


def _is_an_aside(series: Series, longest: Series | None) -> bool:
    """Settings and results stand round the table of packs."""
    block = series.first.block
    if not longest or len(series.columns) > 1 or block.counters:
        return False
    if series is not longest and series.first.heading == longest.first.heading != "":
        return False
    is_one_line = len(block.body) == 1 and bool(block.header) and len(block.header[0].filled) > 1
    return block.is_of_settings or (is_one_line and len(longest.values) > 1 and not block.lines)


def _of_kind(likely: Labelled, answers: Answers) -> Labelled:
    if not answers.kind:
        return likely
    of_kind = {k: series for k, series in likely.items() if series.first.kind == answers.kind}
    return of_kind or {k: series for k, series in likely.items() if not series.first.kind}


def _could_hold_readings(series: Series, units: Collection[str]) -> bool:
    column = series.first
    if not series.values or words.names_circumstance(column.heading):
        return False
    unit = words.unit_in(column.heading)
    if unit and unit not in units:
        return False
    if words.names_measure(column.heading) or column.is_of_frames:
        return True
    in_cells = (parse(value).unit.casefold() for value in column.values if words.is_number(value))
    return any(not unit or unit in units for unit in in_cells)


def _joined(parts: list[Series]) -> Series:
    columns = dict.fromkeys(column for series in parts for column in series.columns)
    return Series(tuple(columns), is_grid=any(series.is_grid for series in parts))


def _with_joined(labelled: Labelled) -> Labelled:
    """Tables of one heading and one size may also be read one after the other."""
    sets: dict[object, list[str]] = {}
    for label, series in labelled.items():
        first = series.first
        name = (first.block.sheet, first.heading.casefold(), first.kind, series.is_grid)
        sets.setdefault(name, []).append(label)
    joined = {
        JOINED_BY.join(labels): _joined([labelled[label] for label in labels])
        for labels in sets.values()
        if len(labels) > 1
        and all(are_alike(labelled[k].first.size, labelled[labels[0]].first.size) for k in labels)
    }
    return labelled | joined


def _choices(labelled: Labelled) -> Choices:
    def described(label: str, series: Series) -> str:
        first = series.first
        name = "" if first.heading and first.heading in label else first.heading or first.title
        return f"{label}{f' ({name})' if name else ''}: {'; '.join(series.values[:EXAMPLES])}"

    return [(label, described(label, series)) for label, series in labelled.items()]


def _which(question: Message, labelled: Labelled, *, code: str) -> Question:
    return Question(question, code=code, argument="column", choices=_choices(labelled))


def _which_order(grid: Series) -> Question:
    along = "; ".join(column.values[0] for column in grid.columns[:EXAMPLES])
    down = "; ".join(grid.first.values[:EXAMPLES])
    return Question(
        Message("The readings stand in a grid. In which order were they weighed?"),
        code="ambiguous-order",
        argument="order",
        choices=[
            ("rows", Message("Along the rows: %(text)s", text=along)),
            ("columns", Message("Down the columns: %(text)s", text=down)),
        ],
    )
