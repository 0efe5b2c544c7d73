"""The tables of a sheet, which may stand one below another, side by side, or on their side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from metrology.reading.sheets import grid, words
from metrology.reading.sheets.grid import CellRow
from metrology.reading.sheets.layout import Block, are_alike

COMPARED_ROWS = 2


@dataclass(frozen=True)
class _Lines:
    numbering: set[int]
    of_values: set[int]


def blocks_of(rows: list[CellRow]) -> list[Block]:
    found: list[Block] = []
    for _name, of_sheet in groupby(rows, lambda row: row.sheet):
        sheet = list(of_sheet)
        numbering = _numbering_lines(sheet)
        lines = _Lines(numbering, _lines_of_values(sheet) - numbering)
        above: Block | None = None
        sheet_titles: list[CellRow] = []
        for band in _bands(sheet, lines):
            counted = _last_number(found[-1]) if above else 0
            whole = _laid_out(band, lines, counted)
            if not whole.body:
                continue
            if above and _goes_on_under(above, whole):
                whole = replace(whole, header=above.header)
            whole = replace(whole, band=len(found), sheet_titles=sheet_titles)
            if not above or (above.is_of_settings and not whole.is_of_settings):
                sheet_titles += whole.titles + (whole.header if whole.is_of_settings else [])
            found += [turned] if (turned := _turned(whole, numbering)) else _side_by_side(whole)
            above = whole
            grid.check_tables(len(found))
    return found


def _last_number(block: Block) -> int:
    return block.counters[-1].numbers[-1] if block.counters else 0


def _numbering_lines(rows: list[CellRow]) -> set[int]:
    """A row such as "1; 2; 3; 4" numbers the packs or the columns under it."""
    lines, last = set(), 0
    for row in rows:
        label = "" if row.filled[0].isdecimal() else row.filled[0]
        cells = row.filled[bool(label) :]
        if not cells or not all(cell.isdecimal() and len(cell) < 6 for cell in cells):
            continue
        numbers = [int(cell) for cell in cells]
        goes_on = last > 0 and numbers[0] == last + 1
        begins = len(numbers) >= 3 and (numbers[0] <= 1 or words.names_counter(label))
        in_order = all(b == a + 1 for a, b in pairwise(numbers))
        if in_order and (begins or goes_on) and not words.names_measure(label):
            lines.add(row.line)
            last = numbers[-1]
    return lines


def _lines_of_values(rows: list[CellRow]) -> set[int]:
    return {
        row.line
        for row, below in zip(rows, [*rows[1:], rows[-1]], strict=True)
        if any(map(words.stands_for_value, row.filled))
        and not _is_of_units(row)
        and not _heads(row, below)
    }


def _heads(row: CellRow, below: CellRow) -> bool:
    """A header may share its row with a setting that stands to the right, beyond a gap."""
    first = next(index for index, cell in enumerate(row.cells) if words.stands_for_value(cell))
    return "" in row.cells[1:first] and any(
        words.names_measure(cell) and words.is_number(below.cell(index))
        for index, cell in enumerate(row.cells[: first - 1])
        if "" in row.cells[index:first] and not words.names_statistic(cell)
    )


def _is_of_units(row: CellRow) -> bool:
    named = {cell.strip("()[]").casefold() for cell in row.filled} - {"-", "–", "#", ""}
    return bool(named) and named <= words.UNITS


def _bands(rows: list[CellRow], lines: _Lines) -> Iterator[list[CellRow]]:
    """A new table begins at a header, or after a gap if something changes there."""
    gaps = [b.line - a.line for a, b in pairwise(rows)]
    closest = min(gaps, default=1)
    with_values = [index for index, row in enumerate(rows) if row.line in lines.of_values]
    start = 0
    for place, (last, following) in enumerate(pairwise(with_values), 1):
        between = rows[last + 1 : following]
        has_gap = max(gaps[last:following]) > closest
        if any(row.line in lines.numbering or _is_header(row) for row in between):
            begins = True
        elif between or has_gap:
            before = [rows[i] for i in with_values[max(place - COMPARED_ROWS, 0) : place]]
            after = [rows[i] for i in with_values[place : place + COMPARED_ROWS]]
            begins = bool(between and has_gap) or _differ(before, after)
        else:
            begins = False
        if begins:
            yield rows[start : last + 1]
            start = last + 1
    yield rows[start:]


def _is_header(row: CellRow) -> bool:
    return any(
        words.names_measure(cell) or (words.is_heading(cell) and not any(map(str.isdecimal, cell)))
        for cell in row.filled
    )


def _differ(before: list[CellRow], after: list[CellRow]) -> bool:
    """Tables differ if the count starts again, or if tares give way to packs."""
    last, first = before[-1].filled, after[0].filled
    if len(first) > 1 and first[0] == "1" != last[0] and last[0].isdecimal():
        return True
    if len(before) < 2 or len(after) < 2 or not words.is_number(first[0]):
        return False
    shared = min(len(row.cells) for row in before + after) - 1
    sizes = [words.size_of(row.cell(shared)) for row in before + after]
    if shared == 0 and len(before[-1].cells) > 1:
        return False  # spare rows, which have only their numbers
    return are_alike(*sizes[:2]) and are_alike(*sizes[2:]) and not are_alike(*sizes[1:3])


def _laid_out(rows: list[CellRow], lines: _Lines, counted: int) -> Block:
    start = _under_headings(rows, _start_of_body(rows, lines))
    top = max(start - 1, 0)
    if top and _is_of_units(rows[top]):
        top -= 1
    block = Block(rows[:top], rows[top:start], rows[start:], counted=counted)
    if block.body and _is_a_title(block, lines.numbering):
        return replace(block, titles=rows[:start], header=[])
    return block


def _goes_on_under(above: Block, block: Block) -> bool:
    """A table without a header has the one above, if its values are like those."""
    if block.header or above.is_of_settings or block.is_of_settings:
        return False
    if any(words.kind_named(cell) for row in block.titles for cell in row.filled):
        return False
    sizes = {column.index: column.size for column in above.of_values}
    return all(are_alike(column.size, sizes.get(column.index)) for column in block.of_values)


def _is_a_title(block: Block, numbering: set[int]) -> bool:
    """One text in the corner of a wider table is about all of it."""
    if len(block.header) != 1 or len(block.header[0].filled) != 1:
        return False
    index = len(block.header[0].cells) - 1
    if block.header[0].line in numbering or any(c.filled for c in block.columns[:index]):
        return False
    return any(column.values for column in block.columns[index + 1 :])


def _start_of_body(rows: list[CellRow], lines: _Lines) -> int:
    """The body starts at the first row with a value.

    A line such as "Nominal; 500" above the real header does not count.
    """
    has_value = [row.line in lines.of_values for row in rows]
    start = None
    for index, row in enumerate(rows):
        if not has_value[index]:
            continue
        begins_with_value = words.stands_for_value(row.filled[0])
        above = rows[index - 1].filled if index and not has_value[index - 1] else []
        if start is None or (above and begins_with_value):
            start = index
        if begins_with_value:
            break
    return len(rows) if start is None else start


def _under_headings(rows: list[CellRow], start: int) -> int:
    """A first reading that is only a word belongs to the body, and must not pass for the header."""
    first = rows[start].cells if start < len(rows) else ()
    for index in reversed(range(start)):
        row = rows[index]
        if any(map(words.is_heading, row.filled)):
            is_note = words.names_circumstance(row.filled[0]) and len(row.filled) == 1
            is_as_wide = len(row.cells) == len(rows[start - 1].cells) >= len(first) - 1
            takes_over = index == start - 1 or not any(
                map(words.is_heading, rows[start - 1].filled)
            )
            return index + 1 if is_as_wide and takes_over and not is_note else start
        if index and row.line > rows[index - 1].line + 1:
            break
    return start


def _turned(block: Block, numbering: set[int]) -> Block | None:
    """A table whose packs run to the right is turned, so that they run down."""
    labels = [() if words.is_number(row.filled[0]) else row.filled[:1] for row in block.body]
    is_numbered = any(row.line in numbering for row in block.header)
    is_named = (
        sum(words.is_heading(cell) for row in block.header for cell in row.filled) < 2
        and len({tuple(words.words(label[0])) for label in labels if label}) == len(labels)
        and any(
            words.names_measure(row.filled[0])
            and not words.names_statistic(row.filled[0])
            and sum(map(words.is_number, row.filled)) >= 3
            for row in block.body
        )
    )
    if not (is_named or (is_numbered and len(block.body) == 1)):
        return None
    rows = [row for row in block.header if row.line in numbering or len(row.filled) > 2]
    titles = block.titles + [row for row in block.header if row not in rows]
    rows += block.body
    turned = [
        CellRow(
            index,
            grid.trimmed(row.cell(index) for row in rows),
            block.sheet,
            frozenset(place for place, row in enumerate(rows) if index in row.numeric),
            {place: row.formulas[index] for place, row in enumerate(rows) if index in row.formulas},
            frozenset(place for place, row in enumerate(rows) if index in row.struck),
        )
        for index in range(max(len(row.cells) for row in rows))
    ]
    turned = [row for row in turned if row.cells]
    headed = int(not any(map(words.is_number, turned[0].filled)))
    lines = tuple(row.line for row in rows)
    if len(lines) > grid.MAX_COLUMNS or len(turned) <= headed:
        return None
    return replace(block, titles=titles, header=turned[:headed], body=turned[headed:], lines=lines)


def _side_by_side(block: Block) -> list[Block]:
    """A table ends at an empty column or at new pack numbers, if values stand on both sides."""
    starts, has_values = [0], False
    last = block.of_values[-1].index if block.of_values else 0
    for column in block.columns[:last]:
        is_empty = not column.filled and not column.heading
        if has_values and (is_empty or column in block.counters):
            starts.append(column.index)
            has_values = False
        has_values = has_values or (column in block.of_values and _may_be_weighed(column.heading))
    if len(starts) == 1:
        return [block]
    parts: list[Block] = []
    for span in map(range, starts, [*starts[1:], len(block.columns)]):
        header, body = _within(block.header, span), _within(block.body, span)
        counted = _last_number(parts[-1]) if parts else block.counted
        parts.append(replace(block, header=header, body=body, counted=counted))
    return parts


def _may_be_weighed(heading: str) -> bool:
    return not words.names_circumstance(heading)


def _within(rows: list[CellRow], span: range) -> list[CellRow]:
    before = ("",) * span.start
    cut = (
        replace(row, cells=grid.trimmed(before + row.cells[span.start : span.stop])) for row in rows
    )
    return [
        replace(row, struck=frozenset(index for index in row.struck if index in span))
        for row in cut
        if row.cells
    ]
