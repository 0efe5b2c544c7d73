"""A queried value is on record at once, and holds the inspection until it has an answer."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.urls import reverse

from inspections import integrity
from inspections.models import Query
from inspections.services.corrections import correct_reading
from inspections.services.instruments import choose_instruments
from inspections.services.locking import Queried
from inspections.services.review import abandon, amend
from inspections.worksheet import Worksheet
from tests.inspections.bench_work import Work
from tests.inspections.making import approve, fresh, hand_in, pdf_of
from tests.instruments.registry import GUIDE_VERIFIED, make_instrument
from tests.support.pdf import pdf_pages, pdf_text
from tests.support.people import client_of

PACKS = ["513.00", "514.00", "515.00"] * 10


@pytest.fixture
def work(inspector):
    pieces = [{"nominal": grams, "class": "F1"} for grams in ("200", "100")]
    make_instrument(inspector, "weights", {"weights": pieces})
    return Work(inspector, balance=GUIDE_VERIFIED)


def check(work, reading):
    return work.client.post(work.url("checks"), {"pieces": [0, 1], "reading": reading})


def answer(work, client=None, **fields):
    [query] = Worksheet(work.inspection).open_queries
    url = reverse("query-answer", args=[work.inspection.pk, query.pk])
    return (client or work.client).post(url, fields, follow=True).text


def test_a_failing_check_that_is_left_unanswered_blocks_every_way_out(work, inspector):
    work.imports("gross", PACKS)
    check(work, "300.40")
    check(work, "300.40")
    check(work, "300.00")  # a good one does not answer it

    assert Query.objects.count() == 1
    with pytest.raises(ValidationError, match=r"read 300\.40 g for 300 g"):
        hand_in(work.inspection, inspector)
    with pytest.raises(ValidationError, match="still queried"):
        abandon(inspection=work.inspection, by=inspector, reason="Late")
    other = make_instrument(inspector, "balance", GUIDE_VERIFIED)
    with pytest.raises(ValidationError, match="still queried"):
        chosen = {"gross": other, "tare": other}
        choose_instruments(inspection=work.inspection, by=inspector, chosen=chosen, reason="x")
    result = work.page("result")
    assert "Submit for review" not in result and "verdict tone-good" not in result
    assert "Value queried" in work.page("history")


def test_a_withdrawn_check_stands_on_page_one_with_its_reason(work, inspector, supervisor):
    check(work, "300.40")
    assert "This field is required" in answer(work, reason=" ")
    answer(work, reason="A coin lay on the pan")
    work.imports("gross", PACKS)

    report = approve(hand_in(work.inspection, inspector), supervisor)

    first = pdf_pages(pdf_of(report))[0]
    assert "read 300.40 g for 300 g" in first and "A coin lay on the pan" in first
    amendment = amend(inspection=report, by=inspector, reason="Again")
    assert amendment.queries.get().reason == "A coin lay on the pan"
    assert list(integrity.faults()) == []
    with pytest.raises(IntegrityError, match="answered only once"), transaction.atomic():
        Query.objects.update(reason="Another")


def test_a_colleague_can_record_the_failure(work, colleague):
    check(work, "300.40")

    answer(work, client_of(colleague), keep="yes")

    work.balance.refresh_from_db()
    assert work.balance.out_of_service and work.findings["check-failed"] == "error"
    assert Query.objects.get().answer == "kept"


def test_a_queried_pack_that_was_replaced_or_discarded_is_in_the_report(
    work, inspector, supervisor
):
    work.imports("gross", PACKS[:16])
    assert work.types("451.00")["status"] == "queried"
    assert work.types("514.00")["status"] == "saved"
    work.imports("gross", PACKS[17:])
    work.types("51.40", key="one-pack-too-many")
    with pytest.raises(ValidationError, match="Gross 31 is queried"):
        hand_in(work.inspection, inspector)
    assert work.types("", key="one-pack-too-many", discarded="true") == {"status": "discarded"}

    text = pdf_text(pdf_of(approve(hand_in(work.inspection, inspector), supervisor)))

    assert "Gross 17 451.00 g 514.00 g" in text
    assert "Gross 31 51.40 g withdrawn" in text


def test_a_colleagues_reading_answers_nothing_and_keeping_saves_once(work, colleague):
    work.types("451.00", key="the-short-pack")
    url = reverse("readings", args=[work.inspection.pk, "gross"])
    client_of(colleague).post(url, {"text": "514.00", "key": "another-pack"})

    answer(work, keep="yes")

    assert work.types("451.00", key="the-short-pack", confirmed="451.00")["status"] == "saved"
    assert Worksheet(work.inspection).values("gross") == [514, 451]
    assert work.evaluation.record.details.not_kept is None


def test_a_queried_correction_is_on_record_too(work, inspector):
    work.imports("gross", PACKS)
    mend = {"kind": "gross", "entry": 3, "version": 1, "reason": "Weighed again"}
    with pytest.raises(Queried):
        correct_reading(inspection=work.inspection, by=inspector, text="415.00", **mend)
    with pytest.raises(ValidationError, match="Gross 3 is queried"):
        hand_in(work.inspection, inspector)

    answer(work, keep="yes")

    assert Worksheet(work.inspection).values("gross")[2] == Decimal("415.00")
    assert Worksheet(work.inspection).open_queries == []


def test_the_closing_check_is_asked_for_once_all_is_weighed(work, inspector, supervisor):
    assert check(work, "300.00").url == work.url("weighing")
    work.imports("gross", PACKS[:28])
    assert "again after the last" not in work.types(PACKS[28], revision=0)["panel"]

    panel = work.types(PACKS[29], revision=0)["panel"]

    assert "again after the last reading" in panel and "Go on without it" in panel
    assert check(work, "300.01").url == work.url("result")
    text = pdf_text(pdf_of(approve(hand_in(work.inspection, inspector), supervisor)))
    assert "Balance checks Made before and after" in text and "No check confirmed" not in text
    at = (
        fresh(work.inspection)
        .checks.last()
        .at.astimezone(Worksheet(work.inspection).department.zone)
    )
    assert f"after the weighings {at:%Y-%m-%d %H:%M}" in text


@pytest.mark.parametrize(
    ("before", "said"),
    [(True, "Not made after the weighings"), (False, "Not made before, nor after")],
)
def test_a_report_says_which_check_was_not_made(work, inspector, before, said):
    if before:
        check(work, "300.00")
    work.imports("gross", PACKS)
    hand_in(work.inspection, inspector)

    first, *others = pdf_pages(work.client.get(work.url("pdf")).content)

    assert said in first
    assert "No check confirmed balance" in " ".join(others)
