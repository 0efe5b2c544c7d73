"""Rows that hold a number but no pack: totals, means and other figures."""

import re
from decimal import Decimal

from metrology.reading.protocols import is_marked
from metrology.reading.sheets import words
from metrology.reading.sheets.grid import CellRow
from metrology.reading.sheets.layout import Column

FOOT_ROWS = 6

_REFERENCE = re.compile(r"\b[A-Z]{1,3}\$?[0-9]+\b|\[")
_RANGE = re.compile(r"\b([A-Z]{1,3})\$?([0-9]+):\$?\1\$?([0-9]+)\b")


def is_labelled(row: CellRow, column: Column, *, among_packs: bool) -> bool:
    """A row is labelled if one of its cells calls it a total, a mean or another figure.

    A remark such as "min" or "below mean" beside a pack is not a label.
    """
    numbered = column.pack_number(row) is not None
    for other, cell in zip(column.block.columns, row.cells, strict=False):
        said = words.words(cell)
        if said in ([], other.common_words) or other.is_of_marks or is_marked(cell):
            continue
        is_label = other.index <= column.index or (column.counter and not numbered)
        if is_label and words.names_statistic(cell):
            return True
        # Packs may be called T1, T2 and so on, from the first row.
        is_a_name = len(cell) > 1 == len(said[0]) and said == words.words(other.filled[0])
        is_a_name = is_a_name and other.filled[0] == column.block.body[0].cell(other.index)
        is_a_code = other.is_of_codes and len(cell) <= 2
        if numbered or is_a_name or is_a_code or not words.names_only_figure(cell):
            continue
        is_apart = column.counter or not among_packs or words.names_statistic(cell)
        # To the right of a reading, S and N are a balance's marks for stable and net.
        if is_apart and (other.index <= column.index or said not in (["s"], ["n"])):
            return True
    return False


def calculated_lines(column: Column) -> set[int]:
    """A line is calculated if its formula covers the column's own rows.

    So is a formula that stands under a column of typed values.
    """
    rows = [row for row in column.block.body if row.cell(column.index)]
    formulas = {row.line: _formula(row, column.index) for row in rows}
    lines = {
        line
        for line, formula in formulas.items()
        for letter, first, last in _RANGE.findall(formula)
        if letter == column.letter and first != last
    }
    calculated = [line for line, formula in formulas.items() if _REFERENCE.search(formula)]
    typed = sorted(formulas.keys() - calculated)
    if len(typed) > 1:
        lines.update(line for line in calculated if line > typed[-1])
    return lines


def is_calculated(row: CellRow, index: int) -> bool:
    return bool(_REFERENCE.search(_formula(row, index)))


def sums_up_its_rows(column: Column, grid: list[Column]) -> bool:
    """A grid may end in columns with each row's sum or mean."""
    if words.names_only_figure(column.heading) and not column.kind:
        return True
    left = [other for other in grid if other.block is column.block and other.index < column.index]
    if len(left) < 3 or len(column.values) < 2 or len(left) < len(grid) - 3:
        return False
    for row in column.block.body:
        value = words.size_of(row.cell(column.index))
        sizes = [size for other in left if (size := words.size_of(row.cell(other.index)))]
        if value and not any(
            above and (_is_sum(value, above) or _is_mean(value, above))
            for above in (sizes, sizes[:-1])
        ):
            return False
    # With few rows a pack may weigh the mean by chance.
    finest = min(_last_digit(other.size or Decimal(1)) for other in left)
    size = column.size or Decimal(1)
    return size > 2 * (left[0].size or size) or _last_digit(size) < finest


def unlabelled_foot(packs: list[tuple[CellRow, Decimal]], column: Column) -> dict[int, bool]:
    """The foot is the lines from an unlabelled sum or mean downwards.

    Each line maps to whether it is itself such a sum or mean.
    """
    values = [value for _, value in packs]
    for start in range(max(2, len(packs) - FOOT_ROWS), len(packs)):
        above, value = values[:start], values[start]
        if _is_sum(value, above) or (_is_mean(value, above) and _stands_out(packs, start, column)):
            return {
                row.line: _is_sum(figure, above) or _is_mean(figure, above)
                for row, figure in packs[start:]
            }
    return {}


def _formula(row: CellRow, index: int) -> str:
    cell = row.cell(index)
    return row.formulas.get(index, cell if cell.startswith("=") else "")


def _stands_out(packs: list[tuple[CellRow, Decimal]], start: int, column: Column) -> bool:
    """A row is taken for a mean only if it also looks unlike the packs above it.

    A pack may well weigh just the mean of those before it, so its value alone proves nothing.
    """
    row, value = packs[start]
    if column.counter:
        return column.pack_number(row) is None
    if len(row.filled) >= len(packs[0][0].filled) > 1:
        return False  # it has a name or a time, as the packs do
    gaps = [packs[i][0].line - packs[i - 1][0].line for i in range(1, start + 1)]
    finest = min(_last_digit(other) for _, other in packs[:start])
    has_more_digits = _last_digit(value) * (1 if start >= 5 else 10) < finest
    is_last = all(_is_sum(later, [v for _, v in packs[:start]]) for _, later in packs[start + 1 :])
    before_sum = is_last and start + 1 < len(packs)
    return has_more_digits or before_sum or (is_last and gaps[-1] > max(gaps[:-1]))


def _is_sum(value: Decimal, above: list[Decimal]) -> bool:
    return 2 * value > 3 * max(above) and abs(value - sum(above)) <= _last_digit(value) / 2


def _is_mean(value: Decimal, above: list[Decimal]) -> bool:
    return abs(value - sum(above, Decimal(0)) / len(above)) <= _last_digit(value) / 2


def _last_digit(value: Decimal) -> Decimal:
    # Beyond the ninth decimal there is only a spreadsheet's binary noise.
    return Decimal(1).scaleb(max(int(value.as_tuple().exponent), -9))
