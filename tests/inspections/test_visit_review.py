"""A supervisor reviews a visit on one page."""

import pytest
from django.urls import reverse

from inspections.integrity import faults
from inspections.models import Inspection, Report
from inspections.services.drafts import change_inspection
from inspections.services.review import amend, take_back
from tests.inspections.field_work import SHORT, Field, equip, known_product
from tests.inspections.making import fresh, hand_in, pdf_of
from tests.support.forms import filled_in
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, client_of, make_user
from tests.support.signers import Signer, confirmation_on, full_queue, review_url

pytestmark = pytest.mark.usefixtures("unhurried")


@pytest.fixture
def field(inspector):
    balance, _weights = equip(inspector)
    for number in (1, 2, 3):
        known_product(inspector, balance, number)
    return Field(inspector)


@pytest.fixture
def visit(field):
    field.start().screen_product(1).screen_product(2, SHORT).screen_product(3)
    return field.finish(remarks="The shelf was damp.").do("submit").visit


class Review:
    def __init__(self, visit, user):
        self.client, self.url = client_of(user), reverse("visit-review", args=[visit.pk])
        self.visit, self.tests = visit, list(visit.tests.order_by("pk"))
        self.form = filled_in(self.client, self.url, "password")

    def send(self, returned=None, **typed):
        comments = {f"test-{returned.pk}-comments": "Say why."} if returned else {}
        return self.client.post(self.url, self.form | comments | typed, follow=True)

    @property
    def states(self):
        self.visit.refresh_from_db()
        return [self.visit.state, *(fresh(test).state for test in self.tests)]


def test_one_test_is_returned_and_one_password_signs_the_rest(visit, supervisor, inspector):
    review = Review(visit, supervisor)
    assert review.url in review.client.get("/").text
    assert "The shelf was damp." in review.client.get(review.url).text
    first, second, third = review.tests
    review.send(second, password=PASSWORD)
    assert review.states == ["reviewed", "signed", "returned", "signed"]
    assert (
        "Flour 3" in pdf_text(pdf_of(fresh(third))) and fresh(first).number != fresh(third).number
    )
    hand_in(second, inspector)
    assert reverse("review", args=[second.pk]) in review.client.get("/").text
    assert amend(inspection=fresh(first), by=inspector, reason="Misread").visit is None
    assert list(faults()) == []


def test_a_wrong_password_does_nothing_and_keeps_the_comments(visit, supervisor):
    review = Review(visit, supervisor)
    page = review.send(review.tests[0], password="wrong").text
    assert "not your password" in page and "Say why." in page
    assert review.states == ["submitted"] * 4


def test_returning_alone_needs_no_password(visit, supervisor):
    review = Review(visit, supervisor)
    review.send(review.tests[0], **{"only-return": ""})
    assert review.states == ["submitted", "returned", "submitted", "submitted"]


def test_a_test_that_changed_since_the_page_opened_is_not_signed(visit, supervisor, inspector):
    review = Review(visit, supervisor)
    take_back(inspection=review.tests[1], by=inspector)
    change_inspection(inspection=review.tests[1], by=inspector, remarks="Later")
    hand_in(review.tests[1], inspector)
    assert "Flour 2: This inspection has changed" in review.send(password=PASSWORD).text
    assert review.states == ["submitted", "signed", "submitted", "signed"]


def test_an_approved_visit_leads_on_and_is_closed_once_it_is_signed(visit, supervisor):
    alone = Inspection.objects.filter(state="submitted", visit=None).earliest("pk")
    review, signer = Review(visit, supervisor), Signer(supervisor)
    signer.client = review.client

    page = review.send(review.tests[1], approve="")

    assert page.redirect_chain == [(review_url(alone), 302)]
    assert review.states == ["submitted", "submitted", "returned", "submitted"]
    signer.confirm()
    assert review.states == ["reviewed", "signed", "returned", "signed"]


def test_a_test_that_changed_since_the_page_opened_is_not_approved(visit, supervisor, inspector):
    review = Review(visit, supervisor)
    first, second, third = review.tests
    take_back(inspection=second, by=inspector)
    hand_in(second, inspector)

    page = review.send(approve="")

    assert "Flour 2: This page was out of date" in page.text
    assert page.redirect_chain == [(review.url, 302)]
    assert review.client.get(reverse("signing")).context["rows"] == [(first, True), (third, True)]


def test_a_visit_waits_for_its_turn_to_be_signed(visit, supervisor):
    review = Review(visit, supervisor)
    with full_queue():
        form = confirmation_on(review.send(password=PASSWORD).text)
    assert review.states == ["submitted"] * 4
    review.client.post(reverse("signing"), form)
    assert review.states == ["reviewed", "signed", "signed", "signed"]


def test_whoever_took_part_signs_none_of_it(field):
    both = make_user("both", "inspector", "supervisor")
    field.go("/field/").start(colleagues=both.pk).screen_product(1).hand_in()
    test, client = field.visit.tests.get(), client_of(both)
    form = {f"test-{test.pk}-revision": test.revision, "password": PASSWORD}
    page = client.post(reverse("visit-review", args=[field.visit.pk]), form, follow=True)
    assert "You took part in this visit" in page.text
    alone = client.post(
        reverse("review", args=[test.pk]), {"revision": test.revision, "password": PASSWORD}
    )
    assert (alone.status_code, Report.objects.count()) == (403, 0)


def test_a_visit_without_a_report_is_marked_as_reviewed(field, supervisor):
    field.start("Example Mills", "packer").follow("own control").do(
        "control", rest="holds"
    ).hand_in()
    client_of(supervisor).post(reverse("visit-review", args=[field.visit.pk]))
    assert field.visit.state == "reviewed"


def test_the_list_finds_a_visit_by_its_trader_and_state(visit, supervisor):
    def found(**query):
        return client_of(supervisor).get(reverse("visits"), query).context["rows"]

    assert found(q="example sho", state="submitted") == [(visit, 3)]
    assert found(state="open") == found(q="dairy") == []
