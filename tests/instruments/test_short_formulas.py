from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from instruments.expiry import expiring
from instruments.models import Certificate
from instruments.registry import register_instrument
from tests.instruments.certificate_pages import Page
from tests.instruments.registry import TODAY, YEARS_AGO, YEARS_AHEAD
from tests.metrology.instruments.calibration.examples import RELEASED
from tests.support.chromium import assert_accessible, log_in, press

SHORT, COVERING = RELEASED[:2]
WARNING = "gives a smaller uncertainty than the certificate"
ON_START_PAGE = "gives too small an uncertainty at 250 g, 500 g, 1000 g, 1500 g, 2000 g, 2500 g,"
STORED_FORMULA = "U = 0.0115 g + 1.97·10⁻⁵ · R"


def stored_by_1_0_0(admin, stored=SHORT, valid_until=YEARS_AHEAD):
    return Certificate.objects.create(
        instrument=register_instrument(by=admin, kind="balance", name="Bench balance"),
        kind="calibration",
        number="K-7",
        issuer="Example Laboratory",
        valid_from=YEARS_AGO,
        valid_until=valid_until,
        specification=stored["specification"],
        derivation=stored["derivation"],
        entered_by=admin,
    )


def texts(user, certificate):
    """These are the certificate's page, the instrument's page and the start page."""
    urls = (certificate.get_absolute_url(), certificate.instrument.get_absolute_url(), "/")
    return [Page(user, url).text for url in urls]


def test_a_stored_certificate_keeps_its_formula_and_its_note(admin):
    old = stored_by_1_0_0(admin)
    for text in texts(admin, old)[:2]:
        assert STORED_FORMULA in text
        assert "was raised" not in text
    assert "<dd>0.0312 g</dd>" in Page(admin, f"{old.get_absolute_url()}?at=1000").text
    assert old.derivation_note() == SHORT["note"]


def test_a_stored_certificate_opens_though_its_table_would_now_be_refused(admin):
    table = SHORT["derivation"]["table"]
    points = [*table["points"][:-1], {"load": "3000", "error": "0", "U": "4000.00"}]
    derivation = SHORT["derivation"] | {"table": table | {"points": points}}
    old = stored_by_1_0_0(admin, SHORT | {"derivation": derivation})
    assert all(STORED_FORMULA in text for text in texts(admin, old)[:2])


def test_the_admin_sees_the_loads_and_the_way_to_supersede(admin):
    old = stored_by_1_0_0(admin)
    *pages, start = texts(admin, old)
    assert ON_START_PAGE in start
    assert "Formula too low" in Page(admin, reverse("instruments")).text
    for text in pages:
        assert '1000</th><td class="num">0.0312</td><td class="num">0.06</td>' in text
    for text in (*pages, start):
        assert reverse("certificate-supersede", args=[old.pk]) in text


def test_a_formula_that_covers_its_table_is_not_remarked_on(admin):
    text = " ".join(texts(admin, stored_by_1_0_0(admin, COVERING)))
    assert "covers the table" not in text
    assert "Every instrument can be used" in text


def test_no_formula_is_tested_for_an_inspector(admin, inspector, monkeypatch):
    monkeypatch.delattr("instruments.short_formulas.shortfalls")
    assert WARNING not in " ".join(texts(inspector, stored_by_1_0_0(admin)))


def test_the_start_page_needs_no_further_query_and_no_fit(
    admin, django_assert_num_queries, monkeypatch
):
    stored_by_1_0_0(admin)
    monkeypatch.delattr("metrology.instruments.calibration.model_choice.candidates")
    with django_assert_num_queries(2):  # the instruments, and their certificates
        assert [each.certificate.instrument.name for each in expiring(TODAY).short]


@pytest.mark.parametrize(("days_left", "listed"), [(0, True), (-1, False)])
def test_a_certificate_that_has_ended_leaves_the_start_page_only(admin, days_left, listed):
    old = stored_by_1_0_0(admin, valid_until=TODAY + timedelta(days=days_left))
    assert bool(expiring(TODAY).short) == listed
    assert all(WARNING in text for text in texts(admin, old)[:2])


def test_superseding_raises_the_formula_and_leaves_the_old_one(admin):
    old = stored_by_1_0_0(admin)
    form = Page(admin, reverse("certificate-supersede", args=[old.pk])).preview(reason="Too low")
    assert "The formula was raised to cover" in form.text
    form.save()
    new = Certificate.objects.get(supersedes=old)
    assert new.stated.tolerance(Decimal(1000)) >= Decimal("0.05")
    assert "was raised until it covered that table" in new.derivation_note()
    assert "covers the table" not in " ".join(texts(admin, new))
    old.refresh_from_db()
    assert old.specification == SHORT["specification"]
    history = texts(admin, old)[0]
    assert WARNING in history
    assert "Supersede it" not in history


def test_an_admin_mends_it_from_the_start_page(page, admin):
    old = stored_by_1_0_0(admin)
    log_in(page, admin)
    for url in (old.get_absolute_url(), old.instrument.get_absolute_url(), "/"):
        page.goto(url)
        assert_accessible(page)
    press(page, "Supersede it with a formula")
    page.locator("[name=reason]").fill("The formula was below the table")
    press(page, "Preview")
    press(page, "Save the certificate")
    assert "was raised until it covered" in page.locator("main").inner_text()
