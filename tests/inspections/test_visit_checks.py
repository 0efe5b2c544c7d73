"""Two balance checks serve all tests of a visit, and a doubt about the balance reaches each."""

import pytest
from django.db import IntegrityError, transaction

from accounts.models import Department
from inspections.integrity import faults
from inspections.records import evaluation_of
from tests.inspections.field_work import FULL, Field, equip, gtin, known_product


@pytest.fixture
def field(inspector):
    balance, _weights = equip(inspector)
    for number in (1, 2):
        known_product(inspector, balance, number)
    return Field(inspector)


def results(field):
    return [evaluation_of(test) for test in field.visit.tests.order_by("pk")]


def test_compulsory_checks_do_not_hold_back_the_result_between_two_tests(field):
    Department.objects.update(checks_required=True)
    field.start().screen_product(1)
    assert "no cause for concern" in field.text
    field.show("finish", "unchecked")
    assert "Check balance Bench again" in field.text
    field.hand_in()
    assert [each.verdict for each in results(field)] == ["no-concern"]


def test_a_compulsory_opening_check_that_was_skipped_is_asked_for(field):
    Department.objects.update(checks_required=True)
    field.start(check=None).scan(gtin(1))
    assert field.screen == "check"
    assert field.do("check", reading="1000.00").screen == "weighing"


def test_a_pack_after_the_closing_check_calls_for_another(field):
    field.start().screen_product(1).screen_product(2).show("finish").do(
        "closing", reading="1000.00"
    )
    field.screen_product(2, FULL[:1])
    assert field.show("finish").screen == "closing"
    field.do("closing", reading="1000.02")
    moments = [[check.moment for check in each.record.checks] for each in results(field)]
    assert moments == [["before", "after"], ["before", "during", "after"]]


def test_a_queried_check_blocks_submitting_and_its_withdrawal_is_in_every_report(field):
    field.start(check="1000.90")
    assert "off by 0.9" in field.text
    field.show("overview").screen_product(1).finish()
    assert "still queried" in field.text and not field.html.xpath("//form[@data-do='submit']")
    field.show("check")
    assert field.send("answer-check")["code"] == "reason-missing"
    field.do("answer-check", reason="Mistyped").do("check", reading="1000.00").screen_product(2)
    for each in results(field):
        assert "Reason: Mistyped" in each.record.cautions[0]
        assert [str(value.value) for value in each.record.details.not_kept] == ["1000.90"]
    assert list(faults()) == []


def test_a_failure_voids_the_tests_since_the_last_good_check(field):
    field.start().screen_product(1).show("check").do("check", reading="1000.00").screen_product(2)
    field.show("finish").do("closing", reading="1000.90").do("answer-check", keep="yes")
    sound, void = results(field)
    assert (sound.verdict, sound.record.cautions, void.verdict) == ("no-concern", [], "invalid")
    assert field.visit.checks.last().balance_certificate.instrument.out_of_service
    assert "did not pass a check" in field.show("finish").text
    assert list(faults()) == []


def test_a_visit_without_checks_says_so_to_the_trader(field):
    field.start(check=None).screen_product(1).show("finish")
    assert "Balance Bench was not checked both before and after" in field.text


def test_the_database_keeps_a_check_as_it_was_entered(field):
    field.start()
    with pytest.raises(IntegrityError), transaction.atomic():
        field.visit.checks.update(reading="1000.5")
