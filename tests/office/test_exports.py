import math
from datetime import datetime
from decimal import Decimal

import pytest
from openpyxl.utils.escape import unescape

from inspections.services.corrections import correct_reading
from office import spreadsheets
from office.tables import Table
from tests.inspections.making import started, weighed
from tests.office.rows import by_heading, client_in, csv_rows, listed, rejected, workbook
from tests.support.examples import EXPECTED
from tests.support.people import client_of

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", '=HYPERLINK("x")']


def exported(cell, extension):
    table = Table("a/b", [("Heading", 10)], [[cell]])
    return spreadsheets.spreadsheet([table], name="test", extension=extension)


def test_the_filtered_register_has_numbers_dates_and_codes_as_such(inspector):
    rejected(inspector, lot="007", gtin="0036000291452", nominal=Decimal("62.5"))
    listed(inspector)
    response = client_of(inspector).get("/inspections/export.xlsx?verdict=rejected")
    (row,) = by_heading(workbook(response).active.values)
    assert (row["Lot"], row["Barcode (GTIN)"]) == ("007", "0036000291452")
    assert (row["Nominal quantity"], row["Mean fill, %"]) == (62.5, 98.5)
    assert (row["Day"], row["Reason"]) == (datetime.fromisoformat("2025-03-14"), "Mean too low")


@pytest.mark.parametrize(
    ("language", "delimiter", "fill"),
    [("en", ",", "100.25"), ("de", ";", "100,25"), ("sr-latn", ";", "100,25")],
)
def test_csv_follows_the_readers_language(inspector, language, delimiter, fill):
    listed(inspector, pk=1234, lot="007", gtin="0036000291452", product_name='Млеко; "a", b')
    response = client_in(language, inspector).get("/inspections/export.csv")
    _, row = csv_rows(response, delimiter)
    assert {"1234", "2400", fill, '="007"', '="0036000291452"', 'Млеко; "a", b'} <= set(row)


def test_an_export_has_every_page_in_order_and_marks_what_is_superseded(inspector, monkeypatch):
    monkeypatch.setattr(spreadsheets, "CHUNK_CHARACTERS", 500)
    made = [listed(inspector) for _ in range(30)]
    made.append(listed(inspector, amends=made[0]))
    rows = by_heading(csv_rows(client_of(inspector).get("/inspections/export.csv?sort=day&page=2")))
    assert [int(row["Inspection"]) for row in rows] == [inspection.pk for inspection in made]
    assert [row["State"] for row in rows] == ["Superseded"] + 30 * ["Signed"]


@pytest.mark.parametrize("text", [*FORMULAS, "#N/A", "_x0041_", "1E5", "a\nb"])
def test_text_stays_text_in_a_workbook(db, text):
    cell = workbook(exported(text, "xlsx")).active["A2"]
    assert (cell.data_type, unescape(cell.value)) == ("s", text)


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        *((text, f"'{text}") for text in FORMULAS),
        *((text, f'="{text}"') for text in ("1E5", "12/03", "12MAR26")),
        ('1"&A1&"', '1"&A1&"'),
        (Decimal("-0.50"), "-0.50"),
        (1.5e-7, "0.00000015"),
    ],
)
def test_csv_guards_text_and_leaves_numbers_alone(cell, written):
    assert csv_rows(exported(cell, "csv"))[1] == [written]


def test_characters_that_xml_forbids_are_replaced(db):
    cell = workbook(exported("a\x1db\x0b\uffff\ud800", "xlsx")).active["A2"]
    assert cell.value == "a\ufffdb\ufffd\ufffd\ufffd"


def test_traders_and_statistics_are_exported(supervisor, inspector):
    rejected(inspector, product_group="Dairy")
    listed(inspector, product_group="Dairy")
    listed(inspector, "Example Shop", state="draft")
    client = client_of(supervisor)
    assert csv_rows(client.get("/traders/export.csv?q=packer"))[1:] == [
        ["Example Packer", "", "2", "1", "2025-03-14", "0", "0", "", ""]
    ]
    for by, label in (("months", "2025-03"), ("groups", "Dairy"), ("traders", "Example Packer")):
        _, row = workbook(client.get(f"/statistics/{by}.xlsx?since=2025-01-01")).active.values
        assert row[:5] == (label, 2, 1, 50, 1)


def test_an_inspections_budget_adds_up_to_the_independent_result(inspector):
    inspection, expected = weighed(inspector), EXPECTED["shampoo-buoyancy"]["budget"]
    book = workbook(client_of(inspector).get(f"/inspections/{inspection.pk}/export.xlsx"))
    lines = by_heading(book["Uncertainty budget"].values)
    combined = math.hypot(*(line["u"] * line["Sensitivity"] for line in lines))
    assert combined == pytest.approx(expected["u_c"])
    totals = {name: value for name, value, _ in book["Uncertainty"].values}
    assert totals["Expanded uncertainty, rounded up"] == float(expected["U_reported"])
    assert book["Packs"].max_row == 1 + 50


def test_an_inspections_mean_can_be_worked_out_again_from_its_export(inspector):
    name = "large-batch-class-iii"  # only the marked packs are in its mean
    inspection, expected = weighed(inspector, name), EXPECTED[name]["test"]
    book = workbook(client_of(inspector).get(f"/inspections/{inspection.pk}/export.xlsx"))
    marked = [quantity for _, quantity, _, in_mean in book["Packs"].values if in_mean == "yes"]
    assert sum(marked) / len(marked) == pytest.approx(expected["mean"], abs=0.05)
    criteria = {row["Criterion"]: row for row in by_heading(book["Test"].values)}
    limit = float(criteria["Mean quantity"]["Required"].split()[-2])
    assert limit == pytest.approx(expected["mean_limit"], abs=0.05)


def test_readings_come_with_their_corrections(inspector):
    inspection = weighed(inspector, packs=2)
    same = {"inspection": inspection, "by": inspector, "kind": "gross", "version": 1}
    correct_reading(entry=1, text="1088.60", reason="Misread", **same)
    correct_reading(entry=2, text=None, reason="Dropped", **same)
    rows = csv_rows(client_of(inspector).get(f"/inspections/{inspection.pk}/export.csv"))
    readings = rows[rows.index(["Readings"]) : rows.index(["Packs"])]
    assert [row[1:7] for row in readings if row[:1] == ["Gross"]] == [
        ["1", "1", "1088.50", "g", "Replaced", ""],
        ["1", "2", "1088.60", "g", "Current", "Misread"],
        ["2", "1", "1085.11", "g", "Replaced", ""],
        ["2", "2", "", "g", "Struck out", "Dropped"],
    ]


def test_a_draft_without_instruments_exports_what_it_has(inspector):
    response = client_of(inspector).get(f"/inspections/{started(inspector).pk}/export.xlsx")
    assert workbook(response).sheetnames == ["Inspection", "Readings"]
