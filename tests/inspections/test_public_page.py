import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from budgets.sealing.certificate_files import read_certificates
from budgets.sealing.seals import issue_department_seal
from budgets.verifying.verification import verify
from tests.inspections.making import (
    amended,
    pdf_of,
    public_page,
    signed,
    status_on,
)
from tests.support.pdf import pdf_pages


@pytest.fixture
def report(inspector, supervisor):
    return signed(inspector, supervisor, "mean-too-low", lot="L-7")


def compared(report, content):
    link = reverse("genuine", args=[report.report.token])
    return Client().post(link, {"file": SimpleUploadedFile("report.pdf", content)}).text


def test_it_gives_what_a_paper_copy_is_compared_with_and_names_no_inspector(report, department):
    department.name = "Renamed since"
    department.save()

    facts = public_page(report).partition("<dl")[2].partition("</dl>")[0]

    day = f"{report.measured_on.day} {report.measured_on:%b %Y}"
    for shown in ("Example Department", report.number, day, "Example Packer", "Coffee", "Rejected"):
        assert shown in facts
    assert "Example inspector" not in public_page(report)


def test_its_one_headline_is_true_of_the_file_that_the_visitor_holds(report):
    pdf = pdf_of(report)
    pages = [compared(report, content) for content in (pdf, pdf + b"\n", b"")]

    assert list(map(status_on, pages)) == ["current", "differs", "not-compared"]
    for page in pages[1:]:
        assert "genuine and current" not in page and "alert-success" not in page
    assert [page.count('class="alert ') for page in pages] == [1, 1, 1]
    assert Client().get(reverse("genuine", args=["guessed"])).status_code == 404


def test_it_names_the_reports_that_replace_it(report, inspector, supervisor):
    second = amended(report, inspector, supervisor, lot="L-8")
    third = amended(second, inspector, supervisor, lot="L-9")

    page = compared(report, pdf_of(report))

    assert status_on(page) == "superseded"
    assert f"the current report, which is {third.number}" in page and second.number in page
    assert third.report.token not in page
    assert status_on(compared(report, pdf_of(third))) == "other-report"


def test_it_offers_the_seal_that_signed_without_a_login(report, admin):
    issue_department_seal(by=admin)
    link = re.search(r'href="([^"]*seal.pem)"', public_page(report))[1]

    trusted = read_certificates(Client().get(link).content)

    assert verify(pdf_of(report), trusted).outcome == "trusted"


def test_the_case_reference_is_no_key_and_survives_an_amendment(report, inspector, supervisor):
    second = amended(report, inspector, supervisor, lot="L-8")

    pages = [pdf_pages(pdf_of(each))[0] for each in (report, second)]

    [first, later] = [re.search(r"Case reference (\S+)", page)[1] for page in pages]
    assert first == later and re.fullmatch(r"\w{5}-\w{5}", first)
    assert "Scan to see if it is genuine" in pages[0]
