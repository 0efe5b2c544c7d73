import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from inspections.worksheet import Worksheet
from tests.inspections.making import weighed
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
