import io

import lxml.html
import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from inspections import integrity
from inspections.services.drafts import change_inspection
from inspections.services.review import amend
from inspections.worksheet import Worksheet
from tests.inspections.bench_work import Work
from tests.inspections.making import approve, fresh, hand_in, weighed
from tests.support.people import client_of


@pytest.fixture
def shampoo(inspector):
    return weighed(inspector, packs=0)


@pytest.fixture
def post(inspector, shampoo):
    client, url = client_of(inspector), reverse("import", args=[shampoo.pk, "gross"])
    return lambda **data: client.post(url, {"key": "oneimport"} | data)


def gross(inspection):
    return [str(value) for value in Worksheet(inspection).values("gross")]


def test_a_preview_saves_nothing_and_saving_twice_saves_once(post, shampoo):
    preview = post(pasted="Pack\tGross (g)\n1\t1085,10\n2\t1086,20\nMean\t1085,65\n")
    assert "not a pack" in preview.text
    assert gross(shampoo) == []

    for _ in range(2):
        post(carried=preview.context["carried"], save="")

    assert gross(shampoo) == ["1085.10", "1086.20"]


def test_one_refused_row_stops_the_whole_import(post, shampoo):
    response = post(pasted="1085.10\n10857.6\n1086.20", save="")

    assert "Max of 5100 g" in response.text
    assert gross(shampoo) == []


def test_a_row_below_its_tare_is_named_in_the_preview(post):
    lines = post(pasted="1085.10\n10.85\n1086.20").context["lines"]

    assert ["above the gross" in str(line.refused) for line in lines] == [False, True, False]


def test_a_workbook_with_two_possible_columns_is_asked_about(post, shampoo):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Line A", "Line B"], [1085.1, 1090.5], [1086.2, 1091.25]):
        book.active.append(row)
    book.save(content)

    asked = post(file=SimpleUploadedFile("packs.xlsx", content.getvalue()))
    second_column = asked.context["question"].choices[1][0]
    post(carried=asked.context["carried"], column=second_column, save="")

    assert gross(shampoo) == ["1090.5", "1091.25"]


def test_a_file_that_is_no_table_gets_a_message(post):
    response = post(file=SimpleUploadedFile("photo.csv", bytes(range(256)) * 10))

    assert response.context["form"].non_field_errors()


def test_a_page_brought_back_imports_other_content_too(post, shampoo):
    post(pasted="1085.10\n1086.20", save="")
    post(pasted="1087.30\n1088.40", save="")

    assert gross(shampoo) == ["1085.10", "1086.20", "1087.30", "1088.40"]


def test_the_same_file_with_another_column_is_no_repeat(post, shampoo):
    table = "Line A;Line B\n1085,1;1090,5\n1086,2;1091,25"
    for column, _ in post(pasted=table).context["question"].choices:
        post(pasted=table, column=column, save="")

    assert gross(shampoo) == ["1085.1", "1086.2", "1090.5", "1091.25"]


SHEET = "No;Tare;Gross\n1;12,1;513,2\n2;12,3;514,0\n3;11,9;512,7\n"


@pytest.fixture
def work(inspector):
    return Work(inspector, tares=[])


def send(work, kind="gross", /, **data):
    url = reverse("import", args=[work.inspection.pk, kind])
    return work.client.post(url, {"key": "oneimport"} | data)


def again(work, page, kind="gross", /, **changes):
    """The preview's form is sent as a browser would send it."""
    [form] = lxml.html.fromstring(page.text).xpath("//form[.//input[@name='carried']]")
    return send(work, kind, **dict(form.form_values()) | changes)


def values(work, kind):
    return [str(value) for value in Worksheet(work.inspection).values(kind)]


@pytest.mark.parametrize("step", ["gross", "tare"])
@pytest.mark.parametrize(
    "text",
    [
        SHEET,
        "Tare\n12,1\n12,3\n11,9\n\nGross\n513,2\n514,0\n512,7",
        "G 513,2 g\nT 12,1 g\nG 514,0 g\nT 12,3 g\nG 512,7 g\nT 11,9 g",
    ],
)
def test_gross_and_tare_come_in_with_one_import(work, step, text):
    preview = send(work, step, pasted=text)
    assert "Save these readings (6)" in preview.text

    for _ in range(2):
        again(work, preview, step, save="")

    assert values(work, "tare") == ["12.1", "12.3", "11.9"]
    assert values(work, "gross") == ["513.2", "514.0", "512.7"]


def test_a_tare_that_was_copied_down_is_not_imported_unasked(work):
    again(work, send(work, pasted="Tare;Gross\n12;513,2\n12;514,0"), save="")

    assert (values(work, "tare"), values(work, "gross")) == ([], ["513.2", "514.0"])


def test_own_tares_come_in_only_with_one_for_each_pack(work, inspector):
    change_inspection(inspection=work.inspection, by=inspector, tare_method="individual")
    uneven = again(work, send(work, pasted=SHEET.replace("12,3", "")), with_other="on")
    assert "own tare" in again(work, uneven, save="").text
    assert values(work, "gross") == []

    again(work, send(work, pasted=SHEET), save="")
    assert values(work, "own-tare") == ["12.1", "12.3", "11.9"]


def test_another_column_unit_and_range_are_picked_without_editing_the_file(work):
    preview = send(work, pasted="Gross;Line 2\n513;0,5111\n514;0,5122\n515;0,5133")
    picked = {"column": "Line 2", "unit": "kg", "first": "3"}

    changed = again(work, preview, save="", **picked)
    assert "Look at it again" in changed.text
    assert values(work, "gross") == []

    assert "whole number" in again(work, changed, save="", last="x").text
    again(work, changed, save="")
    assert values(work, "gross") == ["512.2", "513.3"]


def test_values_are_checked_against_the_product(work):
    assert "Values to check: 1" in send(work, pasted="513\n51.4\n515").text
    assert "calls these “Net weights”" in send(work, pasted="Net\n501\n502").text


def test_a_value_that_is_left_out_needs_a_reason_and_stands_in_the_record(work):
    preview = send(work, pasted="No;Gross\n1;513\n2;481\n2;514\n3;broken")
    assert "cannot be taken: 3" in preview.text
    picks = {"take": "!4.1", "leave": ["!3.1", "!5.1"]}
    decided = again(work, preview, **picks)

    assert "Say why" in again(work, decided, save="", **picks).text
    again(work, decided, save="", reason="Weighed again", **picks)

    assert values(work, "gross") == ["513", "514"]
    [query] = work.inspection.queries.all()
    assert (query.value, query.answer, query.reason) == (481, "withdrawn", "Weighed again")
    assert list(integrity.faults()) == []


def test_the_file_is_kept_as_it_came_also_by_an_amendment(inspector, supervisor):
    work, content = Work(inspector), ("513,0\r\n514,0\r\n515,0\r\n" * 10).encode("utf-16")
    again(work, send(work, file=SimpleUploadedFile("Lot <7>.csv", content)), save="")
    report = approve(hand_in(fresh(work.inspection), inspector), supervisor)
    amendment = amend(inspection=report, by=inspector, reason="Wrong lot")

    for inspection in (report, amendment):
        page = client_of(supervisor).get(reverse("inspection-readings", args=[inspection.pk]))
        [link] = lxml.html.fromstring(page.text).xpath("//a[text()='Lot <7>.csv']/@href")
        download = client_of(supervisor).get(link)
        assert (download.content, "attachment" in download["Content-Disposition"]) == (
            content,
            True,
        )
    assert list(integrity.faults()) == []
