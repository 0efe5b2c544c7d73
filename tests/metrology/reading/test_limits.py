import pytest

from metrology.messages import BadInput
from metrology.reading.balance_log import MAX_LOG_LINES
from metrology.reading.formula import read_formula
from metrology.reading.numbers import read_mass, read_nominal
from metrology.reading.protocols import PROTOCOLS, read_line
from metrology.reading.sheets import grid
from metrology.reading.tables import read_table
from tests.metrology.reading.workbooks import edited, ods, workbook, xls, zipped


def _repeated(element, what):
    start = f"<table:table-{element}".encode()
    endless = start + f' table:number-{what}-repeated="999999999" '.encode()
    return edited(ods([[498]]), (start, endless), name="content.xml")


PAST_A_LIMIT = {
    "larger than 4 MB": lambda: b"1" * (grid.MAX_FILE_BYTES + 1),
    "10000 rows": lambda: "498\n" * (grid.MAX_ROWS + 1),
    "than 10000 rows": lambda: "\n" * 3_000_000,
    "100 columns": lambda: "1;" * 1_000_000,
    "100000 cells": lambda: ("1;" * 100 + "\n") * 1001,
    "2000 characters": lambda: "1" * 3_000_000,
    "Unpacked": lambda: zipped({"xl/sharedStrings.xml": " " * (grid.MAX_UNPACKED_BYTES + 1)}),
    "1000 parts": lambda: zipped({str(number): "" for number in range(1001)}),
    "20 sheets": lambda: workbook(*[[[498]]] * 21),
    "has more than 100 columns": lambda: workbook([[498] * 101]),
    "than 20 sheets": lambda: xls(*[[[498]]] * 21),
    "more than 10000 rows": lambda: _repeated("row", "rows"),
    "more than 100 columns": lambda: _repeated("cell ", "columns"),
    "1000 tables": lambda: "Mass\n498\n" * (grid.MAX_TABLES + 1),
    "cells": lambda: edited(workbook([[498]]), (b'<row r="1"', b'<row r="999999999999"')),
}


@pytest.mark.parametrize("cause", PAST_A_LIMIT)
def test_a_table_past_a_limit_is_refused_with_that_limit(cause):
    with pytest.raises(BadInput, match=cause):
        read_table(PAST_A_LIMIT[cause]())


def test_a_table_at_the_row_limit_is_read():
    assert len(read_table("498\n" * grid.MAX_ROWS).rows) == grid.MAX_ROWS


def test_an_entity_in_a_workbook_is_not_expanded():
    declaration = b'<!DOCTYPE w [<!ENTITY a "498">]><worksheet'
    data = edited(workbook([[498]]), (b"<worksheet", declaration), (b">498<", b">&a;<"))
    with pytest.raises(BadInput, match="damaged"):
        read_table(data)


def test_an_endless_log_is_refused():
    with pytest.raises(BadInput, match="lines"):
        read_table(b"S +\n" * (MAX_LOG_LINES + 1), protocol="mt-sics")


@pytest.mark.parametrize("piece", ["1", "1 ", "1,", " ", "ST,", "1 g + "])
@pytest.mark.parametrize("length", [95, 195, 1_000_000])
def test_long_repetitions_are_refused_on_either_side_of_the_length_limits(piece, length):
    text = piece * (length // len(piece)) + "!"
    for reader in (read_mass, read_nominal, read_formula):
        with pytest.raises(BadInput):
            reader(text)
    for protocol in PROTOCOLS:
        with pytest.raises(BadInput):
            read_line(text, protocol)
