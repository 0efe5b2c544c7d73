"""A balance's history: whom it recalls, and what it costs the pages of an inspection."""

from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from inspections.models import BalanceCheck, Reading
from inspections.objections import cautions
from inspections.recall import failures_recalling, recalls
from inspections.worksheet import Worksheet
from instruments.registry import return_to_service, take_out_of_service, withdraw_certificate
from tests.inspections.making import equipped, hand_in, weighed
from tests.instruments.registry import GUIDE_VERIFIED, make_certificate, make_instrument
from tests.support.people import client_of


@pytest.fixture
def balance(inspector):
    return make_instrument(inspector, "balance", GUIDE_VERIFIED)


@pytest.fixture
def good_check(inspector, balance):
    pieces = [{"nominal": "1000", "class": "F1"}]
    weights = make_instrument(inspector, "weights", {"weights": pieces})
    fields = {
        "balance_certificate": balance.certificates.get(),
        "weights_certificate": weights.certificates.get(),
        **{"moment": "after", "entries_before": 0, "mass": 1000, "u": 0, "reading": 1000},
        **{"passed": True, "weights_suitable": True, "author": inspector},
    }
    return lambda inspection, at: BalanceCheck.objects.create(
        inspection=inspection, at=at, **fields
    )


def fail(balance, admin, reason="Dropped"):
    take_out_of_service(by=admin, instrument=balance, reason=reason)
    return_to_service(by=admin, instrument=balance, reason="Repaired")


def queries(user, page, inspection):
    client, url = client_of(user), reverse(page, args=[inspection.pk])
    client.get(url)
    with CaptureQueriesContext(connection) as made:
        assert client.get(url).status_code == 200
    return len(made)


def test_no_page_asks_more_of_the_database_for_a_longer_history(
    inspector, supervisor, admin, balance
):
    recalled = weighed(inspector, balance=balance)
    hand_in(weighed(inspector, balance=balance), inspector)  # a review then always leads to another
    counts = []
    for failures in (0, 10, 10):
        for _ in range(failures):
            fail(balance, admin)
            mistaken = make_certificate(admin, balance, GUIDE_VERIFIED)
            withdraw_certificate(by=admin, certificate=mistaken, reason="Another balance's")
        draft = weighed(inspector, balance=balance)
        waiting = hand_in(weighed(inspector, balance=balance), inspector)
        counts.append(
            [
                queries(inspector, "inspection-result", recalled),
                queries(inspector, "inspection-result", draft),
                queries(inspector, "inspection-result", waiting),
                queries(supervisor, "review", waiting),
            ]
        )

    assert counts[0] == counts[1] == counts[2]
    assert (len(cautions(Worksheet(recalled))), cautions(Worksheet(draft))) == (20, [])


def test_more_than_a_thousand_failures_are_all_counted(inspector, admin, balance):
    draft = weighed(inspector, balance=balance)
    for number in range(1100):
        take_out_of_service(by=admin, instrument=balance, reason=f"Fault {number}")

    assert len(failures_recalling(draft, [balance])) == 1100
    assert [recall.inspection_ids for recall in recalls(balance)] == [[draft.pk]] * 1100
    page = client_of(inspector).get(reverse("inspection-result", args=[draft.pk]))
    assert "confirmed it: Fault 1099" in page.text


def test_an_inspection_is_warned_of_just_the_failures_that_list_it(
    inspector, admin, department, balance, good_check, monkeypatch
):
    department.time_zone = "Europe/Berlin"
    department.save()
    first = department.today() - timedelta(10)

    def at(day, hour):
        midnight = datetime.combine(first + timedelta(day), datetime.min.time(), department.zone)
        return (midnight + timedelta(hours=hour)).astimezone(UTC)

    def measured(day, *moments):
        inspection = equipped(inspector, balance=balance, measured_on=first + timedelta(day))
        for entry, moment in enumerate(moments, 1):
            place = {"kind": "tare", "entry": entry, "key": entry, "value": 27}
            Reading.objects.create(
                inspection=inspection, author=inspector, taken_at=moment, **place
            )
        return inspection

    expected = [
        (before_any_check := measured(0, at(0, 9)), ["no check yet"]),
        (checked := measured(1, at(1, 9)), []),
        (measured(1, at(1, 8), at(1, 11)), ["after a check"]),
        (measured(2), []),  # no reading, so it may begin after the failure of its day
        (measured(2, at(2, 13)), []),
        (checked_on_paper := measured(3, at(3, 9)), []),
        (measured(3, at(3, 8)), ["after a late check"]),
        (measured(4), ["after a late check"]),  # the failure is on the next day in Berlin only
    ]
    good_check(checked, at(1, 10))
    good_check(checked_on_paper, at(4, 10))
    good_check(before_any_check, at(4, 11))  # saved last, but of an earlier day
    failures = {"no check yet": (0, 12), "after a check": (2, 12), "after a late check": (5, 0.5)}
    for reason, when in failures.items():
        with monkeypatch.context() as patch:
            patch.setattr(timezone, "now", lambda when=when: at(*when))
            fail(balance, admin, reason)

    lists = recalls(balance)
    for inspection, reasons in expected:
        warned = [failure.reason for _, failure in failures_recalling(inspection, [balance])]
        listed = [each.failure.reason for each in lists if inspection.pk in each.inspection_ids]
        assert warned == listed == reasons, inspection
