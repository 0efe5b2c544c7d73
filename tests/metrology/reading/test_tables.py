from decimal import Decimal as D

import pytest

from metrology.messages import BadInput
from metrology.reading.tables import Question, read_cells, read_table

PACKS = [D("498.5"), D("501.2"), D("1002.9")]


def values(data, **options):
    """Each reading, and the cause in place of each refused one."""
    rows = read_table(data, **options).rows
    return [str(row.refused) if row.refused else row.value for row in rows if not row.skipped]


@pytest.mark.parametrize(
    "text",
    [
        "498.5\n501.2\n1002.9",
        "498,5\r\n501,2\r\n1.002,9\r\n",
        "498,5\r\r501,2\r1 002,9\r",
        '"498,5"\n"501,2"\n"1,002.9"\n',
        '\'498.5\n="501.2"\n1002.9 g\n',
        "Mass, g\n498,5\n501,2\n1002,9",
        "Flour, lot 7\n498,5\n501,2\n1002,9",
        "pack,gross\n1,498.5\n2,501.2\n3,1002.9",
        "pack, gross\n1, 498.5\n2, 501.2\n3, 1002.9",
        "1,498.5\n2,501.2\n3,1002.9",
        "1 498.5\n2 501.2\n3 1002.9",
        "No   Gross weight (kg)\n1.   0.4985\n2.   0.5012\n3.   1.0029",
        "sep=;\nNr.;Gewicht\n21;498,5\n22;501,2\n24;1002,9\n;\n25;\n26;",
        "sep=|\n1|498,5\n2|501,2\n3|1002,9",
        "\t498,5\t\n\t501,2\t\n\t1002,9\t",
        "Check of 1 kg packs\n2026-03-02\n\nPack\tMass\n1\t498.5\n\n2\t501.2\n3\t1002.9",
        "Weighing record\nNominal;500\nBatch size;3200\nPack;Gross\n1;498,5\n2;501,2\n3;1002,9",
        "R. br.;Маса (кг)\n1;0,4985\n2;0,5012\n3;1,0029",
        "Pack;Gross\n;[kg]\n1;0,4985\n2;0,5012\n3;1,0029",
        "Pack,Gross\n-,kg\n1,0.4985\n2,0.5012\n3,1.0029",
        "Weights in kg\nPack;Gross\n1;0,4985\n2;0,5012\n3;1,0029",
        "unit,gross\nkg,0.4985\ng,501.2\nkg,1.0029",
        '"Pack";"Gross\n(kg)"\n1;0,4985\n2;0,5012\n3;1,0029',
        "Pack;Gross\nA1;498,5\nA2;501,2\nPack;Gross\nB1;1002,9",
        "Time,Lot,Temp (°C),gross_kg\n8:01,77,20.1,0.4985\n8:02,77,20.1,0.5012\n8:03,77,20,1.0029",
        "Total yoghurt;498,5\nTotal yoghurt;501,2\nTotal yoghurt;1002,9",
        "No;Mass;Remark\n1;498,5;min\n2;501,2;near mean\n3;1002,9;max",
    ],
)
def test_a_table_gives_the_same_readings_however_it_was_saved(text):
    assert values(text) == PACKS
    assert values(text.encode("utf-16")) == PACKS


def test_rising_decimal_comma_values_are_not_split_into_numbered_rows():
    assert values("498,5\n499,1\n500,2") == [D("498.5"), D("499.1"), D("500.2")]


def test_rows_keep_the_line_numbers_of_the_file():
    table = read_table('sep=;\n"Pack";"Gross\nweight"\n\n1;498,5\n')
    assert table.column == "Gross weight"
    assert [(row.line, row.value) for row in table.rows] == [(2, None), (5, D("498.5"))]


@pytest.mark.parametrize(
    "label",
    ["Total", "Mean:", "Std. dev.", "Min", "Summe", "Mittelwert (g)", "Ø", "Ukupno", "Просек"],
)
@pytest.mark.parametrize("foot", ["{};500", ";500;{}"])
def test_a_labelled_figure_is_never_a_pack(label, foot):
    table = read_table("No;Mass\n1;498,5\n2;501,2\n3;1002,9\n" + foot.format(label))
    assert [row.value for row in table.rows[1:4]] == PACKS
    assert "not a pack" in str(table.rows[4].skipped)


@pytest.mark.parametrize(
    "text",
    [
        "498\n501\n503\n1502",
        "498\n501\n503\n500.6666667",
        "498\n501\n503\n\n501",
        "498\n501\n503\n1502\n500.7",
        "498\n501\n503\n501\n1502",
        "1;498\n2;501\n3;503\n;501",
        "498\n501\n503\n=SUM(A1:A3)",
    ],
)
def test_an_unlabelled_sum_or_mean_is_pointed_out(text):
    assert values(text) == [498, 501, 503]
    assert read_table(text).rows[-1].skipped


@pytest.mark.parametrize("text", ["498\n502\n500", "1;498\n2;502\n\n3;500"])
def test_a_pack_that_happens_to_weigh_the_mean_is_kept(text):
    assert values(text) == [498, 502, 500]


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("49x.5\n501.2\n499.0", 0, "not a unit"),
        ("Mass\nn/a\n501.2", 0, "not a number"),
        ("Mass\nbroken\n501.2\n499.0", 0, "not a number"),
        ("No;Mass\n1;broken\n2;501,2", 0, "not a number"),
        ("Pack;Mass\nA;broken\nB;501,2", 0, "not a number"),
        ("498,5\nbroken\n499,0", 1, "not a number"),
        ("498.5\n-501.2", 1, "more than zero"),
        ("No;Mass\n1;498,5\n2;\n3;499,0", 1, "missing"),
        ("Mass (oz)\n17.6", 0, "not a unit"),
        ("1;17.6;oz\n2;17.5;oz", 0, "not a unit"),
        ("No;Mass\n1;498\n2;504\nMoyenne;501", 2, "not a pack's number"),
        ("498\n501\n503\n1502\n2.5", 3, "under a total"),
    ],
)
def test_a_row_that_is_not_understood_is_refused_and_never_dropped(text, position, cause):
    assert cause in values(text)[position]


def test_a_reading_split_by_its_decimal_comma_is_refused():
    assert "more cells" in values("No,Mass\n1,498,5\n2,501,2", column="Mass")[0]


def test_two_possible_columns_are_asked_about():
    text = "No;Tare;Gross (g)\n1;12,1;510,6\n2;12,3;511,0"
    with pytest.raises(Question) as question:
        read_table(text)
    assert question.value.argument == "column"
    assert [answer for answer, _ in question.value.choices] == ["Tare", "Gross (g)"]
    for answer in ("Gross (g)", "gross", "C", "3"):
        assert values(text, column=answer) == [D("510.6"), D("511.0")]
    with pytest.raises(Question, match="“Net” does not name"):
        read_table(text, column="Net")


@pytest.mark.parametrize("text", ["1.080\n1.085", "998\n1.080", "998.5\n1.080", "9,5\n9.5\n1.080"])
def test_a_mark_with_two_meanings_is_asked_about(text):
    with pytest.raises(Question, match=r"1\.08 or 1080") as question:
        read_table(text)
    assert question.value.argument == "decimal_mark"
    assert [answer for answer, _ in question.value.choices] == [".", ","]
    assert D("1.08") in values(text, decimal_mark=".")
    assert 1080 in values(text, decimal_mark=",")


def test_the_other_rows_or_the_balance_can_settle_the_mark():
    assert values("998,5\n1.080") == [D("998.5"), 1080]
    assert values("0.998\n1.080") == [D("0.998"), D("1.08")]
    assert values("1.080", step=D("0.001")) == [D("1.08")]


def test_volumes_and_densities_are_read_in_their_own_units():
    assert values("Mass (g);Volume (cl)\n748;75,1", quantity="volume") == [751]
    assert values("Dichte [kg/m³]\n998,2", quantity="density") == [D("0.9982")]
    assert values("1.030\n1.031", quantity="density") == [D("1.030"), D("1.031")]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "No readings"),
        ("Pack\n1\n2\n3", "No readings"),
        ("No;Mass\n1;\n2;", "No readings"),
        ('1;498;"dent\n2;501;\n3;499;"\n4;500;', "Line 1 has a quotation mark"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"%PDF-1.7\n1 0 obj", "not a table"),
    ],
)
def test_a_file_without_a_usable_table_is_refused_whole(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_table(data)


def test_the_cells_of_any_table_can_be_had_as_text():
    rows = read_cells("Load\tError\n\n50 g\t−0,1 mg\n")
    assert [(row.line, row.cells) for row in rows] == [
        (1, ("Load", "Error")),
        (3, ("50 g", "−0,1 mg")),
    ]
