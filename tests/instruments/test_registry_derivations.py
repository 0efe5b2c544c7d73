from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from instruments.models import Certificate
from tests.instruments.certificate_pages import DATA, PARTICULARS, Page, pasted_table, speak

SIM = {  # SIM MWG7/cg-01, example G1
    "max_1": "200",
    "d_1": "0.0001",
    "s_1": "0.127 mg",
    "points": pasted_table("certificate-200g.json"),
    "relative_u": "1.85e-6",
}
DCC = (DATA / "dcc-balance.xml").read_bytes()


@pytest.fixture
def table_page(admin):
    return Page.of_new(admin, "balance", "table")


def dcc_page(admin, content=DCC, **fields):
    page = Page.of_new(admin, "balance", "dcc", **fields)
    return page.save(file=SimpleUploadedFile("dcc.xml", content))


def test_a_pasted_table_gives_the_published_formula(table_page):
    table_page.preview(**PARTICULARS, **SIM).save()
    certificate = Certificate.objects.get()
    [line] = certificate.stated.intervals
    assert float(line.a) == pytest.approx(0.27e-3, abs=0.005e-3)
    assert float(line.b) == pytest.approx(7.15e-6, abs=0.02e-6)
    assert "Line through zero" in certificate.derivation_note()


def test_any_reading_is_answered_before_saving_and_after(table_page):
    intervals = {"max_1": "81", "d_1": "0.01 mg", "s_1": "0.016 mg"}
    intervals |= {"max_2": "220", "d_2": "0.1 mg", "s_2": "0.08 mg"}
    points = pasted_table("certificate-220g.json")
    before = table_page.preview(**PARTICULARS, **intervals, points=points).preview(at="190").text
    client, url = table_page.save().client, Certificate.objects.get().get_absolute_url()
    for text in (before, client.get(url, {"at": "190"}).text):
        assert "<dd>0.269 mg</dd>" in text  # the paper prints 0.3 mg
        assert "<dd>0.101 mg</dd>" in text  # and 0.1 mg
    assert "covers readings from 0 to 220 g" in client.get(url, {"at": "221"}).text


def test_the_chosen_model_outlasts_a_refusal_and_is_saved(table_page):
    table_page.preview(**PARTICULARS, **SIM).preview(model="interpolation")
    table_page.preview(d_1="x").preview(d_1="0.0001").save()
    assert Certificate.objects.get().provenance.model == "interpolation"


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"points": "50 0 0.001\n200 0 0.001"}, "points", "Too few points"),
        ({"points": "50 0 0.001\n50 0 0.001\n200 0 0.001"}, "points", "repeated"),
        ({"points": "50 0 0.001\n100 0 0\n200 0 0.001"}, "points", "Line 2: U at 100 g"),
        ({"max_1": "150"}, "points", "above Max"),
        ({"s_1": ""}, "s_1", "s is missing"),
        ({"d_1": "0.0003"}, "d_1", "not 1, 2 or 5"),
        ({"eccentric_load": "100"}, "difference", "required"),
        ({"coefficient": "2", "span": "5"}, "coefficient", "2e-6"),
        ({"conditions": "drift 1e-6"}, "conditions", "Line 1: Put a colon"),
        ({"conditions": ": 1e-6"}, "conditions", "Line 1"),
        ({"conditions": "drift: 1e-6\n" * 21}, "conditions", "more than 20"),
        ({"model": "degree-4"}, "model", "needs at least 10 points"),
    ],
)
def test_a_faulty_table_is_refused_at_its_field(table_page, typed, field, cause):
    table_page.preview(**PARTICULARS, **SIM | typed)
    assert list(table_page.errors) == [field]
    assert cause in table_page.errors[field]
    assert not Certificate.objects.exists()


@pytest.mark.parametrize("language", ["en", "de"])
def test_superseding_reads_the_table_and_its_conditions_back_unchanged(admin, table_page, language):
    conditions = {"eccentric_load": "100", "difference": "0.2 mg", "coefficient": "1.5e-6"}
    conditions |= {"span": "4", "conditions": "drift: 1e-6", "repeatability": "100 g: 0.2 mg"}
    table_page.preview(**PARTICULARS, **SIM, **conditions).save()
    old = Certificate.objects.get()
    squares = 1.85**2 + 2**2 / 3 + 6**2 / 12 + 1
    assert old.provenance.table.w == pytest.approx(squares**0.5 * 1e-6)
    speak(admin, language)
    Page(admin, reverse("certificate-supersede", args=[old.pk])).preview(reason="Issuer").save()
    assert Certificate.objects.get(supersedes=old).provenance == old.provenance


def test_a_dcc_fills_the_form_and_is_kept_with_its_certificate(admin):
    page = dcc_page(admin, serial_number="another")
    assert page.errors == {}
    assert page.values["number"].encode() in DCC
    assert "Is this the right file?" in page.text
    assert not Certificate.objects.exists()
    page.save(**PARTICULARS)
    old = Certificate.objects.get()
    assert page.client.get(reverse("certificate-dcc", args=[old.pk])).content == DCC

    Page(admin, reverse("certificate-supersede", args=[old.pk])).save(reason="Issuer")
    new = Certificate.objects.get(supersedes=old)
    assert (new.number, new.stated, new.provenance) == (old.number, old.stated, old.provenance)


def test_a_stated_formula_below_its_table_cannot_be_saved(admin):
    page = dcc_page(admin)
    assert "The stated formula is not accepted" in page.text
    assert list(page.preview(**PARTICULARS, formula="stated").errors) == ["formula"]
    page.save(formula="stated")
    assert not Certificate.objects.exists()


def test_a_stated_formula_that_covers_its_table_may_be_chosen(admin):
    page = dcc_page(admin, DCC.replace(b"2.6E-07", b"0.001"))
    page.preview(**PARTICULARS, formula="stated").save()
    certificate = Certificate.objects.get()
    assert certificate.stated.intervals[0].b == Decimal("0.001")
    assert "that of the digital calibration certificate" in certificate.derivation_note()


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"%PDF-1.7", "A PDF cannot be read"), (b"<a/>", "not a digital"), (DCC[:900], "XML")],
)
def test_another_file_is_refused(admin, content, cause):
    assert cause in dcc_page(admin, content).errors["file"]


def test_what_is_not_understood_in_a_dcc_is_named_before_it_is_saved(admin):
    page = dcc_page(admin, DCC.replace(b"eccentricityMeasurement", b"offCentre"))
    assert "<li>the result “NAWI_offCentre”</li>" in page.text


def test_a_stated_formula_is_not_said_to_be_raised(admin):
    page = dcc_page(admin, (DATA / "dcc-uuid-ids.xml").read_bytes())
    assert "was raised" in page.text
    assert "was raised" not in page.preview(**PARTICULARS, formula="stated").text
    page.save()
    assert not Certificate.objects.get().provenance.raised
