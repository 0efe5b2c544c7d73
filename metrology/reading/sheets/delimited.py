"""The cells of CSV, TSV or pasted text, whose separator has to be found out."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from metrology.messages import BadInput
from metrology.reading.notation import parse
from metrology.reading.sheets import grid, words
from metrology.reading.sheets.grid import CellRow

SAMPLE_LINES = 200
SAMPLE_WIDTH = 500

_DECLARATION = re.compile(r'\s*"?sep=(.)"?[;,\t ]*(?=\n|$)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_KEPT_AS_TEXT = re.compile(r"""^(?:="(.*)"|'([-+0-9][^']*)'?)$""")
_DECIMAL_COMMA = re.compile(r"(?:^| |(?<![0-9])[+:=-])[0-9.]*[0-9],[0-9]+(?![0-9.,:/-])")
_UNIT_FOLLOWS = r"(?![(\[]|(?:[kKmMµ]?[gG]|[mc]?l|g/ml|oz|lb)\b)"


def with_one_line_end(text: str) -> str:
    return re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text.replace("\ufeff", ""))


def read_delimited(text: str, separator: str = "") -> list[CellRow]:
    """A separator that the file declares holds before the one that is given."""
    if text.count("\n") > 10 * grid.MAX_ROWS:  # a spreadsheet saves its empty rows too
        raise grid.too_many_rows()
    if declared := _DECLARATION.match(text):
        separator = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = separator or _find_separator(text)
    if separator == " ":
        return grid.within_limits(_split_at_spaces(text))
    return grid.within_limits(_split(text, separator))


def _split(text: str, separator: str) -> Iterator[CellRow]:
    # A stray quotation mark would swallow the rows up to the next one.
    mark = re.escape(separator)
    swallowed_row = re.compile(rf"\n *[0-9][0-9.,]* *(?:{mark}|\n|$)|\n[^\n]*{mark}[0-9]")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(map(swallowed_row.search, cells)):
                raise BadInput(
                    "Line %(line)s has a quotation mark that is not closed.",
                    code="quote-not-closed",
                    line=line,
                )
            kept = grid.trimmed(cells)
            if len(kept) <= grid.MAX_COLUMNS:
                kept = tuple(_KEPT_AS_TEXT.sub(r"\1\2", cell) for cell in kept)
            yield CellRow(line, kept, separator=separator)
            line = reader.line_num + 1
    except csv.Error as error:
        raise grid.cell_too_long(line) from error


def _split_at_spaces(text: str) -> Iterator[CellRow]:
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        gap = "  +" if "  " in line else " "
        cells = re.split(rf"{gap}(?! ){_UNIT_FOLLOWS}", line, maxsplit=grid.MAX_COLUMNS)
        yield CellRow(number, grid.trimmed(cells))


def _find_separator(text: str) -> str:
    filled = (line for line in _QUOTED.sub(_mask, text[:100_000]).split("\n") if line.strip())
    lines = [line[:SAMPLE_WIDTH].strip(" ") for line in islice(filled, SAMPLE_LINES)]
    data = [line for line in lines if _holds_value(line)] or lines
    for separator in "\t;|":
        if 2 * sum(separator in line.strip("\t") for line in data) >= max(len(data), 1):
            return separator
    headers = [a for a, b in pairwise(lines) if _holds_value(b) and not _holds_value(a)]
    header = next(filter(_names_readings_columns, headers), next(iter(headers), ""))
    for separator in ", ":
        if _separates(separator, [line.strip() for line in data], header):
            return separator
    return ";" if any(";" in line for line in lines) and "\t" not in text else "\t"


def _mask(quoted: re.Match[str]) -> str:
    return '"0"' if words.stands_for_value(quoted[0].strip('"')) else '"text"'


def _holds_value(line: str) -> bool:
    fields = [field.strip(' "') for field in re.split(r"[\t;|,]|  +", line)]
    return any(map(words.stands_for_value, fields)) or bool(re.match(r"\S+ \d+[.,]\d", line))


def _separates(mark: str, data: list[str], header: str) -> bool:
    """The answer is true if `mark` parts the cells of these lines.

    A comma or a space can also stand inside one number, as in 498,5 or 1 085.76.
    """
    marked = [line for line in data if mark in line]
    if 2 * len(marked) < max(len(data), 1):
        return False
    if mark == "," and not _names_two_columns(header) and _has_decimal_commas(marked):
        return False
    if 2 * sum(not _is_one_value(line) for line in marked) > len(marked):
        return True
    if mark == "," and _names_two_columns(header):
        return True
    firsts = [line.partition(mark)[0] for line in marked]
    numbers = [int(first) for first in firsts if first.isdecimal()]
    if len(numbers) < 2 or any(b != a + 1 for a, b in pairwise(numbers)):
        return False
    # Pack numbers count up. So may 498,5 and 499,1, but not from 1 and not for long.
    if all(re.search(r"\d[.,]\d", line.partition(mark)[2]) for line in marked):
        return numbers[0] <= 1 or len(numbers) >= 3
    if mark == "," and header and "," not in header and words.names_measure(header):
        return False
    return len(numbers) >= (3 if numbers[0] <= 1 else 10)


def _has_decimal_commas(lines: list[str]) -> bool:
    """The comma of "Flour 252,14" is decimal. That of "Pack 1,498" is not, as packs count up."""
    spaced = [line for line in lines if not _is_one_value(line)]
    found = [line for line in spaced if "," not in _DECIMAL_COMMA.sub("", line)]
    if 2 * len(found) <= len(lines):
        return False
    wholes = [re.split("[^0-9]", line.partition(",")[0])[-1][:9] for line in found]
    counts = all(int(b) == int(a) + 1 for a, b in pairwise(wholes))
    return not (
        counts and (int(wholes[0]) <= 1 or len(wholes) >= 5 or words.names_counter(found[0]))
    )


def _is_one_value(line: str) -> bool:
    if re.search("[0-9]  +[0-9]", line):
        return False
    try:
        unit = parse(line).unit
    except BadInput:
        return False
    return not re.search(r"[,0-9]", unit.removesuffix("3"))


def _names_readings_columns(header: str) -> bool:
    return _names_two_columns(header) and words.names_measure(header)


def _names_two_columns(header: str) -> bool:
    """The header "pack,gross" names two columns. "Mass, g" and the title "Flour, lot 7" do not."""
    first, comma, second = header.partition(",")
    if not comma or second.strip(" ()[]").casefold().removeprefix("in ") in words.UNITS:
        return False
    if second.startswith(" "):
        return words.names_counter(first) and words.names_measure(second)
    return bool(second) and not second[0].isdecimal()
