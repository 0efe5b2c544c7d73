from datetime import timedelta

import pytest

from inspections.models import Outcome
from inspections.services.review import send_back
from office.follow_ups import due_follow_ups
from office.views.home import MOST_LISTED
from tests.inspections.making import equipped, hand_in, submitted, weighed
from tests.office.rows import listed, rejected, screening
from tests.support.people import client_of, make_user


@pytest.fixture
def today(department):
    return department.today()


def to_follow_up(inspection, day):
    Outcome.objects.create(inspection=inspection, measure="warning", follow_up_on=day)
    return inspection


def due(today):
    return [follow_up.inspection for follow_up in due_follow_ups(today)]


def test_an_inspector_sees_their_own_work_with_the_comments(inspector, colleague, supervisor):
    returned = submitted(inspector)
    send_back(inspection=returned, by=supervisor, comments="Check <the> lot")
    draft, waiting = listed(inspector, state="draft"), listed(inspector, state="submitted")
    listed(colleague, state="draft")
    page = client_of(inspector).get("/")
    shown = [page.context[name]["rows"] for name in ("returned", "drafts", "waiting")]
    assert shown == [[returned], [draft], [waiting]]
    assert "Check &lt;the&gt; lot" in page.text
    assert 'href="/inspections/new/"' in page.text
    assert "To review" not in page.text


def test_a_long_list_links_to_the_register(inspector):
    for _ in range(MOST_LISTED + 1):
        listed(inspector, state="draft")
    page = client_of(inspector).get("/")
    assert f"/inspections/?state=draft&amp;inspector={inspector.pk}" in page.text


def test_the_queue_is_in_the_order_of_submitting_and_marks_own_work(inspector):
    both = make_user("both", "inspector", "supervisor")
    begun_first = weighed(inspector, "small-batch")
    own = submitted(both, "small-batch")
    hand_in(begun_first, inspector)
    page = client_of(both).get("/")
    assert page.context["queue"]["rows"] == [own, begun_first]
    assert page.context["own_work"] == [own]
    assert f'href="/inspections/{own.pk}/review/"' in page.text
    assert page.text.count("another supervisor must sign") == 1


def test_an_admin_is_told_what_to_set_up_until_two_people_can_issue_a_report(admin):
    client, both = client_of(admin), make_user("both", "inspector", "supervisor")
    ready = client.get("/").context["ready"]
    assert ready == {"balance": False, "inspector": True, "supervisor": False}
    equipped(both)
    make_user("second", "supervisor")
    page = client.get("/")
    assert "Before the first inspection" not in page.text
    assert "Instruments that need attention" in page.text
    assert "Shampoo" not in page.text


def test_follow_ups_are_due_two_weeks_ahead_and_the_overdue_come_first(inspector, today):
    _, near, overdue = (
        to_follow_up(rejected(inspector), today + timedelta(days)) for days in (15, 14, -1)
    )
    to_follow_up(rejected(inspector), None)
    assert due(today) == [overdue, near]
    assert client_of(inspector).get("/").text.count("Overdue since") == 1


def test_a_signed_screening_that_advises_it_is_due_at_once(inspector, today):
    advising = screening(inspector)
    screening(inspector, verdict="no-concern")
    screening(inspector, state="submitted")
    to_follow_up(screening(inspector, below_twice_tne=1), today + timedelta(60))
    assert due(today) == [advising]


@pytest.mark.parametrize(("state", "still_due"), [("draft", False), ("abandoned", True)])
def test_a_follow_up_that_is_begun_and_not_abandoned_settles_it(inspector, today, state, still_due):
    batches = [screening(inspector), to_follow_up(rejected(inspector), today)]
    for batch in batches:
        listed(inspector, state=state, follows=batch)
    assert due(today) == (batches if still_due else [])


@pytest.mark.parametrize("followed", [0, 1, 2])
def test_a_twice_amended_batch_is_due_once_and_a_visit_for_any_report_counts(
    inspector, today, followed
):
    reports = [to_follow_up(rejected(inspector), today)]
    for _ in range(2):
        reports.append(rejected(inspector, amends=reports[-1]))
    assert due(today) == [reports[-1]]
    listed(inspector, state="draft", follows=reports[followed])
    assert due(today) == []


def test_only_a_signed_amendment_lifts_the_need(inspector, today):
    listed(inspector, amends=to_follow_up(rejected(inspector), today))
    screening(inspector, verdict="no-concern", amends=screening(inspector))
    being_amended = screening(inspector)
    listed(inspector, state="draft", amends=being_amended)
    assert due(today) == [being_amended]
