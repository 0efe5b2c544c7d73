import io
from decimal import Decimal

import openpyxl
import pytest

from metrology.instruments.calibration.typed_table import read_error_table
from metrology.messages import BadInput

EXPECTED = [("0", "0", "0.014"), ("500", "-0.001", "0.016"), ("1000", "0.008", "0.018")]
SPELLINGS = {
    "bare": "0 0 0.014\n500 -0.001 0.016\n1000 0.008 0.018",
    "commas between": "load,error,U\n0,0,0.014\n500,-0.001,0.016\n1000,0.008,0.018\n",
    "decimal commas": "0;0;0,014\n500;−0,001;0,016\n1.000;+0,008;0,018",
    "decimal commas and spaces": "0 0,000 0,014\n500 -0,001 0,016\n1000 0,008 0,018",
    "units in the header": "Load / kg\tError (mg)\tU [mg]\n0\t0\t14\n0.5\t-1\t16\n1\t8\t18",
    "a header with spaces": "Load (kg) Error (mg) U (mg)\n0 0 14\n0.5 -1 16\n1 8 18",
    "a row of units": "L\tE\tU\nkg\tmg\tmg\n0\t0\t14\n0.5\t-1\t16\n1\t8\t18",
    "units in the cells": "0 g 0 mg ±14 mg\n500 g -1 mg ± 16 mg\n1 kg 8mg ±0.018 g",
    "labels": "L = 0 g E = 0 mg 14 mg\nL = 500 g E = -1 mg 16 mg\nL = 1 kg E = 8 mg 18 mg",
    "a title, other columns and another order": (
        "Kalibrierschein\n\nNr.;Prüflast in g;Anzeige in g;Messunsicherheit in mg;"
        "rel. Messunsicherheit in %;Messabweichung in mg\n"
        "1;0;0,00;14;-;0\n2;500;500,00;16;0,0032;-1\n\n3;1 000;1 000,01;18;0,0018;8\n"
    ),
    "Serbian": "Оптерећење (г);Грешка (мг);Мерна несигурност (мг)\n0;0;14\n500;-1;16\n1000;8;18",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("encoding", [None, "utf-8-sig", "utf-16"])
def test_a_table_reads_the_same_however_it_is_written(spelling, encoding):
    text = SPELLINGS[spelling]
    points = read_error_table(text.encode(encoding) if encoding else text)
    assert [(p.load, p.error, p.U, p.k) for p in points] == [
        (*map(Decimal, row), 2) for row in EXPECTED
    ]


def test_the_numbers_of_a_workbook_have_one_meaning():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Load (g)", "Error (mg)", "U (mg)"])
    book.active.append([1.125, -1, "0,5"])
    book.save(file)
    [point] = read_error_table(file.getvalue())
    assert (point.load, point.U) == (Decimal("1.125"), Decimal("0.0005"))


def test_bare_numbers_take_the_units_chosen_on_the_page():
    [point] = read_error_table("2 8 18", unit="kg", error_unit="mg")
    assert (point.load, point.error, point.U) == (2000, Decimal("0.008"), Decimal("0.018"))


@pytest.mark.parametrize(
    "text",
    [
        "500;0;0,016;2,13",
        "Load;Error;k;U\n500;0;2,13;0,016",
        "Load;Error;Uncertainty (g), coverage factor k = 2,13\n500;0;0,016",
    ],
)
def test_k_comes_from_its_column_or_from_the_header(text):
    [point] = read_error_table(text)
    assert (point.U, point.k) == (Decimal("0.016"), Decimal("2.13"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Load;Error;U", "no rows of numbers"),
        ("100;0.01\n200;0.02", "Line 1: .*load, error, U"),
        ("100 0 0.02\n1 000 0 0.02", "Line 2: .*4 cells.* 3"),
        ("100;0;0.02\n200;O.01;0.02", "Line 2: Error: “O.01” is not a number"),
        ("1OO;O;O.O2\n200;0;0.02", "Line 1"),
        ("100;0;0.02\n200;0;0", "Line 2: U at 200 g must be more than zero"),
        ("500;1 mg;16 mg\n1.000;8 mg;18 mg", "Line 2: Load: 1 g or 1000 g"),
        ("100;1 mg;16 mg\n200;2;18 mg", "Line 2: Error: .*no unit"),
        ("Load;Error (mg);U\n5000;1;16", "Line 2: U: .*no unit"),
        ("Errors in mg\nLoad;Error;U\n5000;1;16", "Line 3: .*no unit"),
        ("Load (lb);Error;U\n100;0;0.02", "“lb” is not a unit"),
        ("Load;Error;U (%)\n100;0;0.02", "no column for U"),
        ("Load;Error;u\n100;0;0.02", "no column for U"),
        ("Load;Error;Error;U\n100;0;0;0.02", "more than one column for Error"),
        ("100;14;16\n200;25;18", "Check the units"),
        ("1;0;0.02\n" * 101, "more than 100"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_place_and_the_cause(text, cause):
    with pytest.raises(BadInput, match=cause):
        read_error_table(text)
