import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.recall import recalls
from inspections.records import evaluation_of
from inspections.services.balance_checks import check_balance
from inspections.services.instruments import choose_instruments
from inspections.services.review import take_back
from inspections.worksheet import Worksheet
from instruments.registry import return_to_service, take_out_of_service, withdraw_certificate
from metrology.evaluation import evaluate
from tests.inspections.making import (
    approve,
    enter_all,
    equipped,
    fresh,
    hand_in,
    submitted,
    weighed,
)
from tests.instruments.registry import GUIDE_VERIFIED, make_instrument
from tests.support.examples import example
from tests.support.pdf import pdf_text
from tests.support.people import client_of

PACKS = example("shampoo")["gross"]["readings"]


@pytest.fixture
def balance(inspector):
    return make_instrument(inspector, "balance", GUIDE_VERIFIED)


@pytest.fixture
def weights(inspector):
    pieces = [{"nominal": grams, "class": "F1"} for grams in ("2000", "1000", "500", "100")]
    return make_instrument(inspector, "weights", {"weights": pieces})


@pytest.fixture
def check(inspector, balance, weights):
    def one_kilogram(inspection, reading):
        return check_balance(
            inspection=inspection,
            by=inspector,
            balance=balance,
            weight_set=weights,
            pieces=[1],
            reading=Decimal(reading),
            confirmed=True,
        )

    return one_kilogram


def test_the_page_suggests_weights_and_asks_before_it_records_a_failure(
    inspector, balance, weights
):
    inspection, client = equipped(inspector, balance=balance), client_of(inspector)
    url = reverse("inspection-checks", args=[inspection.pk])
    assert client.get(url).context["form"]["pieces"].value() == [1]
    failing = {"pieces": [1], "reading": "1000,21"}  # the mpe in service is 0.2 g

    queried = client.post(url, failing)
    tick = {"confirmed": re.search(r'name="confirmed" value="([^"]*)"', queried.text)[1]}
    client.post(url, failing | tick | {"reading": "100,02"})
    assert "off by 0.21 g" in queried.text
    assert not inspection.checks.exists()
    for _ in range(2):  # a double click
        client.post(url, failing | tick)

    assert inspection.checks.count() == 1
    balance.refresh_from_db()
    assert "failed its check" in balance.out_of_service


def test_compulsory_checks_are_needed_before_and_after_and_are_reported(
    inspector, department, balance, check
):
    department.checks_required = True
    department.save()
    inspection = weighed(inspector, balance=balance, packs=0)
    assert check(inspection, "1000.20").passed
    enter_all(inspection, inspector, "gross", PACKS)
    with pytest.raises(ValidationError, match="again after the last reading"):
        hand_in(inspection, inspector)

    check(inspection, "999.87")

    assert hand_in(inspection, inspector).verdict == "accepted"
    pdf = client_of(inspector).get(reverse("inspection-pdf", args=[inspection.pk])).content
    assert "1000.20" in pdf_text(pdf)
    assert "999.87" in pdf_text(pdf)


def test_a_check_in_the_middle_does_not_stand_for_the_one_after(
    inspector, department, balance, check
):
    department.checks_required = True
    department.save()
    inspection = weighed(inspector, balance=balance, packs=0)
    check(inspection, "1000.00")
    enter_all(inspection, inspector, "gross", PACKS[:1])
    check(inspection, "1000.00")
    enter_all(inspection, inspector, "gross", PACKS[1:])

    with pytest.raises(ValidationError, match="again after the last reading"):
        hand_in(inspection, inspector)


def test_the_closing_check_is_not_asked_for_before_the_own_tares(
    inspector, department, balance, check
):
    department.checks_required = True
    department.save()
    inspection = equipped(inspector, balance=balance, tare_method="individual")
    check(inspection, "1000.00")
    enter_all(inspection, inspector, "gross", PACKS)

    page = client_of(inspector).get(reverse("inspection-checks", args=[inspection.pk]))

    assert "again after the last reading" not in page.text


def test_a_failed_check_blocks_the_verdict_and_cannot_be_swapped_away(inspector, balance, check):
    inspection = weighed(inspector, "exactly-on-the-limit", balance=balance)
    other = make_instrument(inspector, "balance", GUIDE_VERIFIED)

    check(inspection, "1000.30")

    assert Worksheet(fresh(inspection)).evaluation.verdict == "invalid"
    with pytest.raises(ValidationError, match="cannot pass for"):
        choose_instruments(
            inspection=inspection, by=inspector, chosen={"gross": other, "tare": other}, reason="x"
        )


def test_a_failure_recalls_every_inspection_since_the_last_good_check(
    inspector, admin, balance, check
):
    covered = weighed(inspector, balance=balance)
    check(covered, "1000.00")
    unchecked = weighed(inspector, balance=balance)
    failing = weighed(inspector, balance=balance)
    weighed(inspector)  # on another balance
    check(failing, "1000.50")
    balance.refresh_from_db()

    [recall] = recalls(balance)

    assert set(recall.inspections) == {unchecked, failing}
    assert str(unchecked) in client_of(admin).get(reverse("recall", args=[balance.pk])).text


def test_a_withdrawn_certificate_recalls_all_that_relied_on_it(
    inspector, admin, balance, weights, check
):
    checked = weighed(inspector, balance=balance)
    check(checked, "1000.00")
    unchecked = weighed(inspector, balance=balance)

    for instrument, affected in ((weights, {checked}), (balance, {checked, unchecked})):
        withdraw_certificate(by=admin, certificate=instrument.certificates.get(), reason="Forged")
        [recall] = recalls(instrument)
        assert set(recall.inspections) == affected


def test_a_balance_that_failed_elsewhere_takes_no_more_readings(inspector, balance, check):
    other_work = weighed(inspector, balance=balance, packs=10)
    check(equipped(inspector, balance=balance), "1000.50")

    with pytest.raises(ValidationError, match="out of service: failed its check"):
        enter_all(other_work, inspector, "gross", PACKS[10:])
    result = client_of(inspector).get(reverse("inspection-result", args=[other_work.pk]))
    assert "before another check confirmed it: failed its check" in result.text
    other = make_instrument(inspector, "balance", GUIDE_VERIFIED)
    with pytest.raises(ValidationError, match="cannot pass for"):
        choose_instruments(
            inspection=other_work, by=inspector, chosen={"gross": other, "tare": other}, reason="x"
        )


def test_a_recall_outlasts_the_repair_and_a_later_good_check(inspector, admin, balance, check):
    half_done = weighed(inspector, balance=balance, packs=10)
    take_out_of_service(by=admin, instrument=balance, reason="Dropped")
    return_to_service(by=admin, instrument=balance, reason="Repaired")
    check(half_done, "1000.00")
    weighed(inspector, balance=balance)

    [recall] = recalls(balance)

    assert list(recall.inspections) == [half_done]


def test_a_good_check_typed_in_later_counts_for_its_own_day(inspector, department, balance, check):
    def days_ago(days):
        return weighed(inspector, balance=balance, measured_on=department.today() - timedelta(days))

    days_ago(40)
    between = days_ago(10)
    check(days_ago(30), "1000.00")
    check(equipped(inspector, balance=balance), "1000.50")

    assert list(recalls(balance)[0].inspections) == [between]


def test_a_failure_during_review_must_reach_the_report(inspector, supervisor, balance, check):
    waiting = submitted(inspector, balance=balance)
    check(equipped(inspector, balance=balance), "1000.50")
    with pytest.raises(ValidationError, match="does not say this yet"):
        approve(waiting, supervisor)

    report = approve(hand_in(take_back(inspection=waiting, by=inspector), inspector), supervisor)

    assert "was taken out of service" in pdf_text(bytes(report.report.pdf.content))


def test_a_check_is_void_once_its_weights_lose_their_certificate(
    inspector, admin, balance, weights, check
):
    inspection = weighed(inspector, balance=balance)
    check(inspection, "1000.00")
    withdraw_certificate(by=admin, certificate=weights.certificates.get(), reason="Forged")

    record = evaluation_of(hand_in(inspection, inspector)).record

    assert record.checks == []
    assert "weights" not in [use for used in record.details.instruments for use in used.uses]
    assert "are left out" in str(evaluate(record).finding("caution").message)


def test_compulsory_checks_stop_the_first_pack_and_strand_no_draft(inspector, department, balance):
    begun, fresh_start = weighed(inspector, balance=balance), weighed(inspector, packs=0)
    department.checks_required = True
    department.save()

    with pytest.raises(ValidationError, match="with test weights first"):
        enter_all(fresh_start, inspector, "gross", PACKS)
    assert hand_in(begun, inspector).verdict == "accepted"
