import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import StoredFile
from instruments.models import Certificate
from tests.instruments.certificate_pages import PARTICULARS, Page, speak
from tests.instruments.registry import (
    GUIDE_CALIBRATED,
    GUIDE_PYCNOMETER,
    GUIDE_VERIFIED,
    make_instrument,
)
from tests.support.people import client_of

PLATE = {"accuracy_class": "II", "min": "0,5", "max_1": "5.1 kg", "e_1": "0.1", "d_1": "10 mg"}
FORMULA = {"max_1": "5100", "d_1": "0.01", "formula_1": "U = 4,7 mg + 3,9·10⁻⁵ · R"}
VESSEL = {"volume": "100,027", "U": "0.031"}
GLASS = {"capacity": "1 l", "division": "5", "U": "1.5"}
PDF = b"%PDF-1.7 example"


def saved():
    return Certificate.objects.latest("pk")


@pytest.mark.parametrize(
    ("kind", "typed", "stored"),
    [
        ("pycnometer", VESSEL, GUIDE_PYCNOMETER),
        ("sphere", VESSEL, GUIDE_PYCNOMETER),
        ("meter", {"U": "0.05 kg/m³"}, {"U": "0.00005", "k": "2"}),
        ("thermometer", {"U": "0,1"}, {"U": "0.1", "k": "2"}),
        ("glassware", GLASS, {"capacity": "1000", "division": "5", "U": "1.5", "k": "2"}),
    ],
)
def test_each_kind_is_saved_and_shown(admin, kind, typed, stored):
    page = Page.of_new(admin, kind).save(**PARTICULARS, **typed)
    assert saved().specification == stored
    assert "Usable" in page.text
    for url in ("/instruments/", saved().get_absolute_url()):
        assert stored["U"] in page.client.get(url).text


def test_a_verified_balance_is_typed_in_any_unit(admin):
    Page.of_new(admin, "balance").save(**PARTICULARS, **PLATE)
    guide = make_instrument(admin, "balance", GUIDE_VERIFIED).certificates.get()
    assert Certificate.objects.get(number="K-1").stated == guide.stated


def test_a_plate_without_d_has_d_equal_to_e(admin):
    Page.of_new(admin, "balance").save(**PARTICULARS, **PLATE | {"d_1": ""})
    assert saved().specification["intervals"] == [{"max": "5100", "e": "0.1", "d": "0.1"}]


@pytest.mark.parametrize(
    ("way", "typed", "field", "cause"),
    [
        ("verified", PLATE | {"d_1": "0.03"}, "d_1", "not 1, 2 or 5"),
        ("verified", PLATE | {"e_1": "1"}, "e_1", "must lie between"),
        ("verified", PLATE | {"max_1": "50 kg"}, "e_1", "class II allows at most"),
        ("verified", PLATE | {"max_1": "5.100"}, "max_1", "5100"),
        ("verified", PLATE | {"min": "6 kg"}, "min", "Min must be smaller"),
        ("verified", PLATE | {"max_3": "1 kg", "e_3": "1", "d_3": "1"}, "max_3", "Max must grow"),
        ("verified", PLATE | {"max_2": "9 kg", "d_2": "1"}, "e_2", "required"),
        ("verified", PLATE | {"valid_until": "2019-12-31"}, "valid_until", "before the first"),
        ("verified", PLATE | {"valid_from": "0026-01-01"}, "valid_from", "Check the year"),
        ("formula", FORMULA | {"formula_1": "0.1 g - 1e-3 R"}, "formula_1", "above zero"),
        ("formula", FORMULA | {"k": "20"}, "k", "between 1 and 15"),
        ("pycnometer", VESSEL | {"U": "31"}, "U", "more than a tenth"),
        ("pycnometer", VESSEL | {"k": "0.5"}, "k", "between 1 and 15"),
        ("pycnometer", VESSEL | {"volume": "99999999999"}, "volume", "too large"),
        ("meter", {"U": "0.05"}, "U", "kg/m³"),
        ("glassware", GLASS | {"division": "2 l"}, "division", "smaller than the capacity"),
    ],
)
def test_impossible_data_is_refused_at_its_field_and_kept(admin, way, typed, field, cause):
    kind = "balance" if way in ("verified", "formula") else way
    page = Page.of_new(admin, kind, way).save(**PARTICULARS | typed)
    assert list(page.errors) == [field]
    assert cause in page.errors[field]
    assert (PARTICULARS | typed).items() <= page.values.items()
    assert not Certificate.objects.exists()


def test_a_formula_is_saved_only_as_it_was_shown(admin):
    page = Page.of_new(admin, "balance", "formula").save(**PARTICULARS, **FORMULA)
    assert "U = 0.0047 g + 3.9·10⁻⁵ · R" in page.text
    assert "have changed since" in page.save(formula_1="5 mg").text
    assert not Certificate.objects.exists()
    page.preview(**FORMULA).save()
    assert saved().specification == GUIDE_CALIBRATED


def test_a_scan_survives_a_refusal_and_a_preview(admin, inspector):
    page = Page.of_new(admin, "balance", "formula")
    page.preview(scan=SimpleUploadedFile("k1.pdf", PDF))
    page.preview(**PARTICULARS, **FORMULA).save()
    assert client_of(inspector).get(reverse("certificate-scan", args=[saved().pk])).content == PDF
    assert StoredFile.objects.count() == 1


def test_a_scan_is_a_pdf_or_a_picture_that_was_sent_with_this_form(admin):
    other = StoredFile.objects.create(name="photo", content=b"x")
    page = Page.of_new(admin, "pycnometer")
    page.save(**PARTICULARS, **VESSEL, scan=SimpleUploadedFile("k.pdf", b"<html>"))
    assert "neither a PDF" in page.errors["scan"]
    page.save(kept_scan=str(other.pk))
    assert saved().scan is None
    assert page.client.get(reverse("certificate-scan", args=[saved().pk])).status_code == 404


@pytest.mark.parametrize("language", ["en", "de", "sr-latn"])
@pytest.mark.parametrize(
    ("kind", "specification"),
    [("balance", GUIDE_VERIFIED), ("balance", GUIDE_CALIBRATED), ("sphere", GUIDE_PYCNOMETER)],
)
def test_superseding_begins_with_all_of_the_old_entry(admin, language, kind, specification):
    speak(admin, language)
    old = make_instrument(admin, kind, specification).certificates.get()
    page = Page(admin, reverse("certificate-supersede", args=[old.pk]))
    assert page.values["valid_from"] == old.valid_from.isoformat()
    assert list(page.save().errors) == ["reason"]
    page.save(reason="Wrong issuer", issuer="Another Laboratory")
    new = saved()
    assert (new.supersedes, new.number, new.stated) == (old, old.number, old.stated)


def test_renewing_begins_with_the_last_figures_but_not_its_number_or_dates(admin):
    balance = make_instrument(admin, "balance", GUIDE_CALIBRATED)
    values = Page(admin, reverse("certificate-new", args=[balance.pk])).values
    assert values["formula_1"] == "0.0047 g + 3.9e-5 · R"
    assert values["issuer"] == "Example Laboratory"
    assert values["number"] == values["valid_from"] == values["valid_until"] == ""
