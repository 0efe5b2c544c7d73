"""The XLSX writer's files are read back with openpyxl, which shares no code with it."""

import io
import math
import random
from datetime import date, datetime
from decimal import Decimal
from zipfile import BadZipFile

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from office.tables import Table
from office.xlsx import workbook, workbook_chunks
from tests.support.timing import peak_megabytes

TWO_COLUMNS = [("Key", 13), ("Text", 36)]


def read(*tables):
    return load_workbook(io.BytesIO(b"".join(workbook_chunks(tables))))


def cell_of(value):
    return read(Table("Sheet", [("Heading", 10)], [[value]])).active["A2"]


def noise(count):
    chance = random.Random(1)
    return ([number, chance.randbytes(100).hex()] for number in range(count))


@pytest.mark.parametrize(
    ("value", "expected", "shown_as"),
    [
        (0, 0, "General"),
        (-1.5e-7, -1.5e-7, "General"),
        (Decimal("500.10"), 500.1, "0.00"),
        (Decimal("0.000"), 0, "0.000"),
        (Decimal("1E-40"), 1e-40, "0." + 30 * "0"),
        (Decimal("1E+3"), 1000, "General"),
        (math.inf, "inf", "General"),
        (date(2024, 2, 29), datetime.fromisoformat("2024-02-29"), "yyyy-mm-dd"),
        (date(1900, 3, 1), datetime.fromisoformat("1900-03-01"), "yyyy-mm-dd"),
        (date(1900, 2, 28), "1900-02-28", "General"),
        (
            datetime.fromisoformat("2026-03-31 23:59:59+02:00"),
            datetime.fromisoformat("2026-03-31 23:59:59"),
            "yyyy-mm-dd hh:mm:ss",
        ),
    ],
)
def test_a_value_keeps_its_type_and_its_places(value, expected, shown_as):
    cell = cell_of(value)
    assert (cell.value, cell.number_format) == (expected, shown_as)


@pytest.mark.parametrize("text", [" a ", "a\r\nb\t", "<b>&amp;]]>\"'", "Млеко 🥛", "_x005F_x0041_"])
def test_text_comes_back_letter_for_letter(text):
    assert unescape(cell_of(text).value) == text


def test_text_like_a_formula_stays_text_when_it_is_edited():
    assert cell_of("=1+1").quotePrefix
    assert not cell_of("1+1").quotePrefix


def test_headings_are_bold_and_frozen_and_columns_have_their_widths():
    columns = [(f"={place}", 10 + place) for place in range(28)]
    sheet = read(Table("Sheet", columns, [[None, "", *range(2, 28)]])).active
    assert (sheet.freeze_panes, sheet.column_dimensions["AB"].width) == ("A2", 37)
    assert (sheet["AB1"].value, sheet["AB1"].data_type, sheet["AB2"].value) == ("=27", "s", 27)
    assert sheet["AB1"].font.b and sheet["AB1"].alignment.wrap_text and not sheet["AB2"].font.b
    assert [cell.value for cell in sheet[2][:3]] == [None, None, 2]


def test_every_table_gets_a_title_that_excel_takes():
    titles = ["a/b", "A?B", "'<\"&'", 40 * "x", 40 * "x"]
    book = read(*(Table(title, TWO_COLUMNS, []) for title in titles))
    assert book.sheetnames == ["a b", "A B (2)", '<"&', 31 * "x", 27 * "x" + " (2)"]


@pytest.mark.parametrize(
    ("limit", "value", "count", "expected"),
    [
        ("MOST_ROWS", 3, 4, {"Long": [0, 1], "Long (2)": [2, 3]}),
        ("MOST_ROWS", 3, 5, {"Long": [0, 1], "Long (2)": [2, 3], "Long (3)": [4]}),
        ("MOST_BYTES", 400, 3, {"Long": [0, 1], "Long (2)": [2]}),
    ],
)
def test_a_full_sheet_goes_on_in_the_next(monkeypatch, limit, value, count, expected):
    monkeypatch.setattr(workbook, limit, value)
    book = read(Table("Long", TWO_COLUMNS, noise(count)), Table("Other", TWO_COLUMNS, noise(1)))
    found = {sheet.title: [key for key, _ in sheet.values] for sheet in book}
    assert found == {name: ["Key", *keys] for name, keys in (expected | {"Other": [0]}).items()}


def test_the_longest_text_that_excel_takes_stays_in_one_cell():
    assert cell_of(32_767 * "ж").value == 32_767 * "ж"


@pytest.mark.parametrize("text", [32_768 * "a", 16_384 * "🥛", 9000 * "0123456&"], ids=len)
def test_a_longer_text_goes_on_in_the_rows_below(text):
    _, *rows, last = read(Table("Sheet", TWO_COLUMNS, [[1, text], [2, "next"]])).active.values
    keys, pieces = zip(*rows, strict=True)
    assert "".join(pieces).replace("……", "") == text
    assert max(len(piece.encode("utf-16-le")) for piece in pieces) <= 2 * 32_767
    assert (keys[0], set(keys[1:]), last) == (1, {None}, (2, "next"))


def test_the_first_bytes_are_sent_before_the_last_row_is_read():
    rows = noise(5000)
    chunks = workbook_chunks([Table("Sheet", TWO_COLUMNS, rows)])
    first = next(chunks)
    assert len(list(rows)) > 3000
    with pytest.raises(BadZipFile):
        load_workbook(io.BytesIO(first))


def test_memory_does_not_grow_with_the_rows():
    def peak(count):
        table = Table("Sheet", TWO_COLUMNS, noise(count))
        return peak_megabytes(lambda: sum(map(len, workbook_chunks([table]))))

    assert peak(10_000) < peak(2000) + 0.1
