"""What people read is in their own words: dates, quantities, places, history and letters."""

import json
import re
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags

from accounts.audit.descriptions import describe
from accounts.models import AuditEntry
from budgets.report import fonts
from budgets.report.pdf import render_report
from common.localising import as_validation_error
from fillcheck.demo.department import found_department
from fillcheck.demo.year import Year
from inspections.models import Inspection
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from inspections.services.instruments import choose_instruments
from metrology.evaluation import evaluate
from metrology.labels import as_labelled
from metrology.reading.numbers import read_nominal
from metrology.record.parsing import parse_record
from tests.inspections.making import fresh, hand_in, submitted, weighed
from tests.instruments.registry import make_instrument
from tests.office.rows import client_in
from tests.support.examples import example
from tests.support.pdf import pdf_text, pdf_words

NO_FONT_HAS = "\U00016a40"  # a letter of the Mro script


@pytest.mark.parametrize(("language", "form"), [("de", "%d.%m.%Y"), ("sr", "%d.%m.%Y.")])
def test_a_report_has_its_readers_dates(inspector, language, form):
    draft = weighed(inspector, "mean-too-low")

    text = pdf_text(render_report(evaluation_of(draft), language=language).pdf)

    assert draft.measured_on.strftime(form) in text
    assert not re.search(r"\d{4}-\d\d-\d\d", text)


def test_the_longest_label_of_a_finding_keeps_clear_of_its_text():
    pdf = render_report(evaluate(parse_record(example("mean-too-low"))), language="sr").pdf

    words = [word for word in pdf_words(pdf) if word[0] == 0]

    *_, top, right, _bottom = next(word for word in words if word[1] == "propisa")
    same_line = [word for word in words if abs(word[3] - top) < 3]
    assert next(word[2] for word in same_line if word[1] == "Srednja") > right + 5


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("10 kg", "10 kg"), ("75cl ℮", "75 cl"), ("1000 g", "1000 g"), ("0,5 Liter", "0.5 l")],
)
def test_a_quantity_is_shown_as_its_label_has_it(typed, shown):
    nominal = read_nominal(typed)

    labelled = as_labelled(nominal.quantity, nominal.unit, nominal.label_unit)

    assert str(labelled) == shown.replace(" ", "\N{NBSP}")


def test_the_label_reaches_the_pages_the_form_and_the_report(inspector):
    draft = weighed(inspector, label_unit="cl")
    client = client_in("en", inspector)

    assert "Shampoo, 100\N{NBSP}cl" in client.get("/").text
    assert 'value="100 cl"' in client.get(reverse("inspection-product", args=[draft.pk])).text
    assert "Nominal quantity 100 cl" in pdf_text(render_report(evaluation_of(draft)).pdf)
    assert str(as_labelled(Decimal(10000), "g")) == "10\N{NBSP}kg"


def test_a_refusal_names_its_place_as_the_pages_do(inspector):
    draft = weighed(inspector, "mean-too-low")
    coarse = {
        "status": "verified",
        "class": "III",
        "intervals": [{"max": "3000", "e": "1", "d": "1"}],
    }
    balance = make_instrument(inspector, "balance", coarse)

    with pytest.raises(ValidationError, match=r"Tare 1: 9\.13 g cannot") as refusal:
        chosen = {"gross": balance, "tare": balance}
        choose_instruments(inspection=draft, by=inspector, chosen=chosen, reason="Swapped")

    assert "readings[" not in str(refusal.value)


@pytest.mark.parametrize("wrong", [{"in_progress": "yes"}, {"checks": 3}, {"format": 1.5}])
def test_a_value_of_the_wrong_type_is_refused_in_german(wrong):
    with (
        translation.override("de"),
        pytest.raises(ValidationError) as refusal,
        as_validation_error(),
    ):
        parse_record(example("shampoo") | wrong)

    assert re.search("Hier |Schreiben Sie", refusal.value.messages[0])


def test_a_caution_is_read_in_each_readers_language(inspector):
    draft = weighed(inspector, "mean-too-low", language="de")
    change_inspection(inspection=draft, by=inspector, lot="100 %", reason="Misread")
    url = reverse("inspection-result", args=[hand_in(draft, inspector).pk])

    english, serbian = (
        client_in(language, inspector).get(url).text for language in ("en", "sr-latn")
    )

    assert "Changed after measuring: lot – → 100 %" in english
    assert "100 %" in serbian and "Changed after" not in serbian and "geändert" not in serbian
    [stored] = json.loads(fresh(draft).submissions.get().record)["cautions"]
    assert "geändert" in stored


def test_the_history_shows_no_raw_key_and_names_its_subjects(db):
    found_department()
    Year("https://fillcheck.example").make_this_week()
    admin = AuditEntry.objects.get(action="department.set-up").user

    def labels(language):
        with translation.override(language):
            changes = [c for entry in AuditEntry.objects.all() for c in describe(entry).changes]
        nested = (re.findall(r"[(;] ?([a-z_ ]{4,}) ", change.after or "") for change in changes)
        return {change.label for change in changes}.union(*nested)

    same = {label for label in labels("en") & labels("sr-latn") if re.search("[a-z]{3}", label)}
    assert same <= {"lot", "Min", "Max"}
    pages = [client_in("en", admin).get(reverse("trail"), {"page": n}).text for n in (1, 99)]
    text = strip_tags(" ".join(pages))
    assert "User: Admin" in text and Inspection.objects.latest("pk").reference in text
    assert not re.search(r"(user|inspection|instrument) \d", text)


def test_a_letter_without_a_font_is_announced_before_signing_and_in_the_report(
    inspector, supervisor
):
    waiting = submitted(inspector, "mean-too-low", trader=f"Example {NO_FONT_HAS} Šećer Ж")

    page = client_in("en", supervisor).get(reverse("review", args=[waiting.pk])).text
    text = pdf_text(render_report(evaluation_of(waiting)).pdf)

    assert f"like [U+16A40]: {NO_FONT_HAS}. Have the font Noto Sans" in page
    assert "[U+16A40]" in text and "by its Unicode number" in text
    assert "by its Unicode number" not in pdf_text(
        render_report(evaluate(parse_record(example("shampoo")))).pdf
    )
    assert "fonts-noto-cjk" in fonts._font_for("草")
