"""Inspectors' own sheets. A slash ends a line here."""

from decimal import Decimal as D

import pytest

from metrology.reading.tables import Question, read_table
from tests.metrology.reading.test_tables import values

PACKS = [D("431.2"), D("429.8"), D("433.1"), D("430.4")]
TABLE = "No;Mass/1;431,2/2;429,8/3;433,1/4;430,4/"
IN_KG = "1;0,4312/2;0,4298/3;0,4331/4;0,4304"


def lines(text):
    return text.replace("/", "\n").replace("\\", "/")


def asked(text, **answers):
    with pytest.raises(Question) as question:
        read_table(lines(text), **answers)
    return question.value.argument, [answer for answer, _ in question.value.choices]


@pytest.mark.parametrize(
    "text",
    [
        *(f"{title}/{TABLE}" for title in ("BEISPIEL GMBH & CO. KG", "EUR\\kg")),
        *(f"{title}/{TABLE}" for title in ("Nominal (kg);0,4", "Balance: Max 6 kg", "Tare;31,0 g")),
        "Beispiel GmbH & Co. KG/431,2/429,8/433,1/430,4",
        "No;Mass;Price per kg/1;431,2/2;429,8/3;433,1/4;430,4",
        *(f"{head}/{IN_KG}" for head in ("No;Weight (Kgs)", "No;Kilos", "Unit;kg/No;Mass")),
        *(
            f"{head}/{IN_KG}"
            for head in ("Alle Angaben in KG/Nr;Brutto", "Masa (kg)", "No;Mass;kg")
        ),
        f"No;Mass/{IN_KG}//All weights in kg",
        "Mass (kg):;0,4312/Mass (kg):;0,4298/Mass (kg):;0,4331/Mass (kg):;0,4304",
        *(TABLE + foot for foot in ("TU1;416/T2;401", ";416;lower limit", "Untere Grenze;416")),
        *(TABLE + foot for foot in ("5;/6;-/7;", "/Result/Mean;431,1/Defective;0", "Checked by:")),
        TABLE + "/Mean;SD;Min/431,1;1,4;429,8",
        "Jar;Mass/A1;431,2/A2;429,8/A3;433,1/A4;430,4/Qn;400/LSL;385",
        "No;Mass/1;431,2/2;429,8//Second sample/3;433,1/4;430,4",
        "No;Mass/1;431,2/2;429,8//Page 2/No;Mass/3;433,1/4;430,4",
        "No;Mass;No;Mass/1;431,2;3;433,1/2;429,8;4;430,4",
        "No;Mass;;No;Mass/1;431,2;;4;430,4/2;429,8;;5;/3;433,1;;6;",
        "1;431,2;3;433,1/2;429,8;4;430,4",
        "No;Mass;;Lot;77/1;431,2;;Nominal;400/2;429,8;;Limit;385/3;433,1/4;430,4",
        "431,2;429,8;433,1;430,4",
        "Gross weights/Example report/431,2;429,8;433,1;430,4",
        "431,2 429,8 433,1 430,4",
        "Pack;1;2;3;4;Mean/Mass;431,2;429,8;433,1;430,4;431,1",
        "1;2;3/431,2;429,8;433,1/4;5;6/430,4",
        "Shift;By;Mass/N;SD;431,2/N;SD;429,8/T;SD;433,1/T;SD;430,4",
        "No;Mass;Status/1;431,2;OK/2;429,8;short/3;433,1;OK/4;430,4;OK",
        "No;Lot;Mass/1;-;431,2/2;-;429,8/3;-;433,1/4;-;430,4",
        "No,Mass/1,431.2/2,429.8,dented/3,433.1/4,430.4",
        "Case;Pack;Mass/1;1;431,2/1;2;429,8/2;1;433,1/2;2;430,4",
        "Mass;Status/431,2 g;OK/429,8 g;low/433,1 g;OK/430,4 g;pass",
        "431,2;below limit/429,8;min/433,1;/430,4;near mean",
        "Line;Mass/B;431,2 g/D;429,8 g/B;433,1 g/D;430,4 g",
        "T1;431,2 g/T2;429,8 g/T3;433,1 g/T4;430,4 g",
        "Batch;77/1;431,2/2;429,8/3;433,1/4;430,4",
        "ID  Mass/21  431,2/22  429,8/23  433,1/24  430,4",
        "Pack 1,431.2/Pack 2,429.8/Pack 3,433.1/Pack 4,430.4",
        "Pack 1: 431,2 g/Pack 2: 429,8 g/Pack 3: 433,1 g/Pack 4: 430,4 g",
    ],
)
def test_an_ordinary_sheet_needs_no_question(text):
    assert values(lines(text)) == PACKS
    assert values(lines(text).lower().replace("\n", "\r\n\r\n").encode("cp1252")) == PACKS


@pytest.mark.parametrize(
    "text",
    [
        "No;Tare/1;31,0/2;31,4//No;Gross/1;431,2/2;429,8/3;433,1/4;430,4",
        "Tare/No;Mass/1;31,0/2;31,4/Gross/No;Mass/1;431,2/2;429,8/3;433,1/4;430,4",
        "Tare/31,0/31,4/Gross/431,2/429,8/433,1/430,4",
        "Tare in g/1;31,0/2;31,4//Gross in kg/" + IN_KG,
        "No;Gross;Tare/1;431,2;31,0/2;429,8;/3;433,1;31,4/4;430,4;",
        "Tare;;;Gross/No;Mass;;No;Mass/1;31,0;;1;431,2/2;31,4;;2;429,8/Mean;31,2;;3;433,1/;;;4;430,4",
        "No;1;2;3;4/Gross;431,2;429,8;433,1;430,4/Tare;31,0;31,4",
    ],
)
def test_gross_and_tare_in_one_sheet_are_told_apart(text):
    assert asked(text)[0] == "column"
    assert values(lines(text), kind="gross") == values(lines(text), column="gross") == PACKS
    assert values(lines(text), kind="tare") == [D("31.0"), D("31.4")]


def test_tables_without_names_can_be_read_singly_or_together():
    assert asked("31,0/31,4//431,2/429,8") == ("column", ["A1:A2", "A4:A5"])
    text = "No;Mass/1;431,2/2;429,8//No;Mass/1;433,1/2;430,4"
    assert asked(text) == ("column", ["B2:B3", "B6:B7", "B2:B3+B6:B7"])
    assert values(lines(text), column="B6:B7") == PACKS[2:]
    assert values(lines(text), column="B2:B3+B6:B7") == PACKS


@pytest.mark.parametrize(
    "text",
    [
        "431;432;433;434;435/436;437;438",
        "Gross (g)/;1;2;3;4;5/0;431;432;433;434;435/5;436;437;438",
        "Row;A;B;C;D;E;Mean/1;431;432;433;434;435;433/2;436;437;438;;;437",
        "1-5;431;432;433;434;435/6-10;436;437;438",
        "431;432;433;434;435;2165/436;437;438;;;1311",
    ],
)
def test_the_order_of_a_grid_is_asked_about(text):
    assert asked(text) == ("order", ["rows", "columns"])
    assert values(lines(text), order="rows") == list(range(431, 439))
    assert values(lines(text), order="columns") == [431, 436, 432, 437, 433, 438, 434, 435]


def test_gross_and_net_are_no_grid():
    assert asked("431,2;31,0;400,2/429,8;31,0;398,8")[0] == "column"
    assert asked("Gross;Net/431,2;400,2/429,8;398,8", order="rows")[0] == "column"


@pytest.mark.parametrize("head", ["Flour check kg/No;Mass", "Weights in kg/Mass in g/No;Mass"])
def test_a_unit_that_may_be_about_the_readings_is_asked_about(head):
    assert asked(f"{head}/{IN_KG}") == ("unit", ["g", "kg"])
    assert values(lines(f"{head}/{IN_KG}"), unit="kg") == PACKS


def test_a_firms_legal_form_is_no_unit():
    assert values(lines(f"Beispiel KG/{TABLE}")) == PACKS


def test_the_unit_of_the_next_column_is_not_taken_unasked():
    assert asked("Gross (kg);Tare/0,4312;31", column="Tare") == ("unit", ["g", "kg"])


@pytest.mark.parametrize(
    ("text", "refused", "cause"),
    [
        ("No;Mass/1;431,2/2;421,8/2;429,8/3;433,1", [3, 4], "Pack 2 stands twice"),
        ("No;Mass;Note/1;431,2/2;421,8;ungültig/3;433,1", [3], "“ungültig”"),
        ("Jar;Mass/A1;431,2/A2;429,8/Moyenne;430,5", [4], "not a pack's number"),
        (TABLE + ";416", [6], "no pack's number"),
        (TABLE + ";416;seuil", [6], "no pack's number"),
        ("No,Mass/1,997.2/2,1,003.4/3,998.6", [3], "more cells"),
        ("No,Mass,Remark/1,997.2,ok/2,1,003.4/3,998.6,ok", [3], "more cells"),
        ("No,Mass,Lot/1,997.2,7/2,1,003.4,7/3,998.6,7", [3], "more cells"),
        ("N +   431;20 g/N +   429;85 g", [1, 2], "splitting a number"),
        ("No;Tare/1;46126/2;14,1/3;13,9", [2], "is a date"),
        ("1,997.2/2,1,003.4/3,998.6", [2], "more cells"),
        ("No;Mass;Net/1;431,2;400,2/2;429,8;398,8/3;;402,1", [4], "missing"),
        ("431;432;433/434;;436/437;438;439", [2], "missing"),
    ],
)
def test_a_row_that_may_be_no_pack_is_refused(text, refused, cause):
    rows = read_table(lines(text), column="B").rows

    assert [row.line for row in rows if row.refused] == refused
    assert all(cause in str(row.refused) for row in rows if row.refused)


@pytest.mark.parametrize("day", ["2026-04-14", "14.04.2026", "4/14/2026", "2026/04/14", "Apr 14"])
def test_a_first_reading_that_became_a_date_is_refused(day):
    assert "is a date" in values(f"{day}\n15\n13,8")[0]
    assert values(f"{day}\n431,2\n429,8") == PACKS[:2]


def test_every_row_is_named():
    text = lines("Lot;77//No;Tare/1;31,0//No;Gross/1;431,2/Mean;431,2/Signed 2026-05-11")
    rows = read_table(text, column="Gross").rows

    assert [row.line for row in rows] == [1, 3, 4, 6, 7, 8, 9]
    assert [row.line for row in rows if not row.skipped] == [7]
