import re
from datetime import date
from decimal import Decimal as D

import pytest

from metrology.messages import BadInput
from metrology.reading.tables import Question, read_table
from tests.metrology.reading.test_tables import values
from tests.metrology.reading.workbooks import Struck, edited, ods, parts_of, workbook, xls, zipped

of_any_kind = pytest.mark.parametrize("saved", [workbook, xls, ods])


def with_results(data, results):
    """As a spreadsheet saves it: openpyxl itself calculates nothing."""
    sheet = parts_of(data)["xl/worksheets/sheet1.xml"]
    empty = re.findall(rb"<f>[^<]*</f><v ?(?:/>|></v>)", sheet)
    filled = [
        (old, old.split(b"<v")[0] + f"<v>{result}</v>".encode())
        for old, result in zip(empty, results, strict=True)
    ]
    return edited(data, *filled)


@of_any_kind
def test_numbers_and_numbers_stored_as_text_are_read_alike(saved):
    rows = [["Flour", date(2026, 3, 2)], [], ["No", "Mass"], [1, 498.5], [2, "501,2"], [3, 499]]
    assert values(saved(rows)) == [D("498.5"), D("501.2"), 499]


@of_any_kind
def test_a_true_number_is_never_ambiguous_and_has_no_binary_noise(saved):
    assert values(saved([[1.085], [1.1 + 0.2]]), decimal_mark=",") == [D("1.085"), D("1.3")]


def test_a_unit_in_the_cells_format_counts():
    def show_kilograms(book):
        book.active["A1"].number_format = '0.000\\ "kg"'

    assert values(workbook([[1.085]], change=show_kilograms)) == [1085]


def test_a_formula_at_the_foot_is_pointed_out():
    data = workbook([[498], [501], [503], ["=MEDIAN(A1:A3)"], ["=A3-A1"]])
    for saved in (data, with_results(data, [501, 5])):
        assert values(saved) == [498, 501, 503]
        assert "formula" in str(read_table(saved).rows[-1].skipped)


def test_a_column_of_formulas_gives_their_results():
    data = workbook([["Gross", "Net"], [510, "=A2-12"], [513, "=A3-12"], [None, "=MAX(B2:B3)"]])
    assert values(with_results(data, [498, 501, 501]), column="Net") == [498, 501]
    assert "no result" in values(data, column="Net")[0]


@of_any_kind
@pytest.mark.parametrize("header", [[], [["Tare"]]])
def test_a_reading_that_became_a_date_is_refused(saved, header):
    assert "is a date" in values(saved([*header, [date(2026, 5, 12)], [12.4]]))[0]


@of_any_kind
def test_a_struck_out_cell_is_named_and_left_out(saved):
    data = saved([["No", "Mass"], [1, 498.5], [2, Struck(481.2)], [2, 501.2]])

    assert values(data) == [D("498.5"), D("501.2")]
    assert "struck out" in str(read_table(data).rows[2].skipped)


@pytest.mark.parametrize("column", ["Gross", "Net"])
def test_a_templates_spare_rows_are_no_packs(column):
    rows = [
        [n, gross, 12, f"=B{n + 1}-C{n + 1}"] for n, gross in enumerate([510, 513, None, None], 1)
    ]
    data = with_results(workbook([["No", "Gross", "Tare", "Net"], *rows]), [498, 501, -12, -12])

    assert values(data, column=column) == ([510, 513] if column == "Gross" else [498, 501])


def test_equal_rows_of_an_ods_file_are_each_a_pack():
    repeated = (b"<table:table-row>", b'<table:table-row table:number-rows-repeated="3">')
    assert values(edited(ods([[498]]), repeated, name="content.xml")) == [498] * 3


@of_any_kind
def test_two_sheets_with_numbers_are_asked_about(saved):
    data = saved([["Notes"]], [["Mass"], [498]], [["Mass"], [501]])
    with pytest.raises(Question) as question:
        read_table(data)
    assert [answer for answer, _ in question.value.choices] == ["Day 2!Mass", "Day 3!Mass"]
    assert values(data, column="Day 3!Mass") == [501]


def test_a_wrongly_stated_size_cuts_no_row_off():
    data = edited(workbook([[498], [501], [503]]), (b'ref="A1:A3"', b'ref="A1"'))
    assert values(data) == [498, 501, 503]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (workbook([[498]])[:-40], "damaged"),
        (xls([[498]])[:900], "damaged|no workbook"),
        (
            edited(ods([[498]]), (b"<office:doc", b"<!DOCTYPE d><office:doc"), name="content.xml"),
            "damaged",
        ),
        (zipped({"word/document.xml": "<w/>"}), "not a workbook"),
        (zipped({"xl/workbook.bin": ""}), r"\.xlsb"),
    ],
    ids=["cut short", "xls", "entities", "docx", "xlsb"],
)
def test_another_archive_is_named(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_table(data)
