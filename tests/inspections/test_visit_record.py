"""Checklists, and the record that the trader gets."""

import pytest
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from inspections.integrity import faults
from inspections.models import OwnItem
from tests.inspections.field_work import (
    FULL,
    SHORT,
    STROKE,
    Field,
    equip,
    gtin,
    known_product,
    picture,
)
from tests.support.pdf import pdf_text, pdf_words
from tests.support.people import client_of


@pytest.fixture
def balance(inspector):
    return equip(inspector)[0]


@pytest.fixture
def field(inspector, balance):
    known_product(inspector, balance, 1)
    return Field(inspector)


def record_of(field, **query):
    return field.client.get(reverse("visit-record", args=[field.visit.pk]), query).content


def test_a_failed_item_is_a_finding_with_its_clause_and_photo(field):
    field.start(rules="de-fpackv").screen_product(1).follow("Label")
    assert "at least 4 mm high" in field.text
    assert field.send("label", figures="fails", rest="holds")["code"] == "photo-missing"
    field.do("label", figures="fails", rest="holds", **{"figures-photo": picture()}).hand_in()
    text = pdf_text(record_of(field))
    assert "Not met: The figures of the quantity are at least 4 mm high. § 38 (2)" in text
    assert b"/Image" in record_of(field) and "Label: at fault" in text
    page = field.client.get(field.visit.get_absolute_url()).text
    photo = reverse("visit-photo", args=[field.visit.pk, field.visit.photos.get().file.sha256])
    assert photo in page and 'tag-good">No concern' not in page
    assert (
        "tone-good"
        not in field.client.get(
            reverse("inspection-result", args=[field.visit.tests.get().pk])
        ).text.partition("verdict-shape")[0]
    )
    assert field.client.get(photo)["Content-Type"] == "image/jpeg"
    assert list(faults()) == []


def test_a_label_can_be_checked_without_weighing_and_a_second_list_hides_nothing(field):
    field.start().scan(gtin(1))
    assert field.follow("Label").send("label")["code"] == "required"
    field.do("label", packer="fails", **{"packer-remark": "No name"})
    field.follow("Label").do("label", packer="holds").hand_in()
    assert "Not weighed · Label: no fault found" in pdf_text(record_of(field))
    assert "No name" in field.client.get(field.visit.get_absolute_url()).text


def test_the_department_adds_an_item_and_a_filled_list_keeps_it(field, admin):
    office, item = (
        client_of(admin),
        {"checklist": "control", "text": "A duty <rota> exists.", "clause": "Order 7"},
    )
    assert office.post(reverse("checklists"), item).status_code == 302
    own = OwnItem.objects.get()
    field.start("Example Mills", "packer").follow("own control")
    assert "have not read" in field.text
    field.do("control", **{f"own-{own.pk}": "fails", f"own-{own.pk}-remark": "None seen"})
    office.post(reverse("item-withdraw", args=[own.pk]))
    assert "Not met: A duty <rota> exists. Found: None seen Order 7" in pdf_text(
        record_of(field.finish())
    )
    assert "rota" not in field.show("control").text
    assert list(faults()) == []


@pytest.mark.parametrize("language", ["en", "de", "sr-latn"])
def test_a_usual_visit_fits_two_pages(field, inspector, balance, language):
    for number in range(2, 11):
        known_product(inspector, balance, number)
    field.start(language=language, rules="de-fpackv")
    for number in range(1, 11):
        field.screen_product(number, SHORT if number < 4 else FULL)
        if number < 4:
            photo = {"unit-photo": picture(["red", "green", "blue"][number - 1])}
            field.follow("Label").do("label", unit="fails", rest="holds", **photo)
    words = pdf_words(record_of(field.finish(remarks="We dispute the first result. " * 10)))
    assert max(word[0] for word in words) <= 1


def test_the_record_tells_the_results_what_follows_and_the_remarks(field):
    field.start().screen_product(1, SHORT).finish(
        remarks="{{ 7|add:7 }} <i>old stock", signing="declined"
    )
    text = pdf_text(record_of(field))
    for told in (
        "Example Shop",
        "Flour 1, 500",
        "Follow-up advised",
        "Mean 495.5",
        "are provisional",
    ):
        assert told in text
    assert "a further test is advised at its packer" in text and "Declined to sign" in text
    assert (
        "{{ 7|add:7 }} <i>old stock" in text and field.visit.records.get().told["signature"] == ""
    )


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ({"representative": "Manager"}, "signature-missing"),
        ({"signature": STROKE}, "required"),
        ({"representative": "Manager", "signature": 'M1 1L2 2"/><script>'}, "invalid"),
    ],
)
def test_a_record_needs_a_name_and_a_real_signature(field, typed, code):
    assert field.start().show("finish").send("hand-over", **typed)["code"] == code


def test_nobody_signs_for_results_that_changed_meanwhile(field, inspector):
    field.start().screen_product(1).show("finish", "unchecked")
    Field(inspector).go(field.visit.work_url).screen_product(1, SHORT)
    assert field.send("hand-over", representative="Manager", signature=STROKE)["code"] == "stale"
    assert field.html.xpath("//input[@name='signature']/@value") == [""]
    assert "Packs: 10" in field.text


def test_the_record_stays_as_handed_over_and_a_later_change_shows(field):
    first = record_of(field.start().screen_product(1).finish())
    field.screen_product(1, SHORT).show("finish", "unchecked")
    assert "have changed since the record" in field.text and record_of(field) == first
    result = reverse("inspection-result", args=[field.visit.tests.get().pk])
    for url in (field.visit.get_absolute_url(), result):
        told = field.client.get(url).text.partition("changed-since")[2][:500]
        assert "The record says: Flour 1" in told and "No concern · Packs: 5" in told
    field.follow("Hand over a new record").do("hand-over", signing="absent")
    assert "This is record 2" in pdf_text(record_of(field)) and record_of(field, number=1) == first
    assert "changed-since" not in field.do("submit").client.get(field.visit.get_absolute_url()).text
    assert "changed-since" not in field.client.get(result).text
    for change in ({"content": "{}"}, {"pdf": None}):
        with pytest.raises(IntegrityError), transaction.atomic():
            field.visit.records.update(**change)


def test_the_record_clears_only_what_was_judged(field):
    assert "No breach was found" in field.start().screen_product(1).show("finish", "x").text
    field.show("overview").scan("Rice")
    field.do("new", nominal="500 g").weigh(["12.0"]).show("finish", "x")
    assert "not every test has a result" in field.text and "No breach was found." not in field.text


def test_the_record_says_once_why_good_results_are_not_green(field, inspector, balance):
    known_product(inspector, balance, 2)
    field.start(check="1000.90").do("answer-check", reason="Mistyped")
    field.do("check", reading="1000.00").screen_product(1).screen_product(2)
    text = pdf_text(record_of(field.finish()))
    assert text.count("Mistyped") == 1 and "Flour 1, Flour 2: " in text


def test_a_visit_whose_record_is_out_cannot_be_abandoned(field):
    field.start().screen_product(1).finish().show("abandon-visit")
    assert field.send("abandon-visit", reason="Oops")["code"] == "record-handed-over"


@pytest.mark.parametrize(
    ("table", "change", "part"),
    [
        ("visitrecord", "content = replace(content, 'Shop', 'Ship')", "records"),
        ("visitcheck", "reading = '1000.03'", "balance checks"),
        ("filledchecklist", "answers = '[]'", "checklists"),
        ("fact", "day = '2020-01-01'", "facts"),
    ],
)
def test_audit_finds_a_change_past_the_triggers(field, table, change, part):
    field.start().screen_product(1).follow("Label").do("label", rest="holds").finish()
    name = f"inspections_{table}"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            connection.check_constraints()
        cursor.execute(
            f"DROP TRIGGER {name}_no_update" + f" ON {name}" * (connection.vendor != "sqlite")
        )
        cursor.execute(f"UPDATE {name} SET {change}")
    assert any(f"otherwise of its {part}" in str(fault) for fault in faults())
