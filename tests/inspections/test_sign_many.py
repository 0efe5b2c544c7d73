"""A supervisor approves one inspection after another, and signs them with one password."""

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse

from accounts import audit
from budgets.sealing import seals
from inspections import confirmation
from inspections.models import Report
from inspections.services import pdf_queue
from inspections.services.drafts import change_inspection
from inspections.services.review import take_back
from inspections.views import signing_progress
from instruments.registry import withdraw_certificate
from tests.budgets.seal_examples import PASSPHRASE, issue, p12
from tests.inspections.making import approve, fresh, hand_in, pdf_of, submitted
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_user
from tests.support.signers import Signer, confirmation_on, full_queue, review_url

pytestmark = pytest.mark.usefixtures("unhurried")


@pytest.fixture
def three(inspector):
    return [submitted(inspector, "screening", product_name=n) for n in ("Oats", "Rice", "Salt")]


@pytest.fixture
def signer(supervisor):
    return Signer(supervisor)


def states(inspections):
    return [fresh(each).state for each in inspections]


def change(inspection):
    by = inspection.inspector
    take_back(inspection=inspection, by=by)
    change_inspection(inspection=inspection, by=by, remarks="Later")
    hand_in(inspection, by)


def test_approving_and_returning_lead_round_the_queue_and_past_own_work(three):
    both = make_user("both", "inspector", "supervisor")
    submitted(both, "screening")
    signer, (oats, rice, salt) = Signer(both), three

    assert signer.approve(rice).url == review_url(salt)
    assert signer.client.post(review_url(salt), {"comments": "Lot?"}).url == review_url(oats)
    assert signer.approve(oats).url == signer.url

    assert signer.listed == [rice, oats]
    assert states(three) == ["submitted", "submitted", "returned"]
    assert signer.client.get("/").text.count("Approved, not signed") == 2
    assert Signer(both).listed == []


def test_only_what_this_login_opened_is_approved(three, signer, supervisor):
    oats, rice, _salt = three
    for form in ({"approve": ""}, signer.open(rice), Signer(supervisor).open(oats)):
        form["revision"] = oats.revision
        assert "out of date" in signer.client.post(review_url(oats), form, follow=True).text

    form = signer.open(oats)
    change(oats)
    assert "Since you opened it" in signer.client.post(review_url(oats), form).text
    assert signer.listed == []


def test_one_that_changed_or_was_taken_off_holds_up_no_other(three, signer):
    oats, rice, salt = three
    signer.approve(*three)
    signer.send({"take-off": rice.pk})
    change(oats)
    assert "Changed since" in signer.client.get(signer.url).text

    page = signer.confirm()

    assert states(three) == ["submitted", "submitted", "signed"]
    assert "Oats: This inspection has changed" in page
    assert f"Signed: {fresh(salt).number}." in page
    assert signer.listed == []
    assert list(audit.chain_faults()) == []


def test_a_refused_one_is_named_and_stays_approved(three, signer, admin):
    oats, rice, _salt = three
    signer.approve(oats, rice)
    withdraw_certificate(by=admin, certificate=oats.uses.first().certificate, reason="Forged")

    assert "was withdrawn: Forged" in signer.confirm()
    assert (states([oats, rice]), signer.listed) == (["submitted", "signed"], [oats])


def test_the_password_confirms_only_what_was_listed_and_is_still_approved(three, signer):
    oats, rice, salt = three
    signer.approve(oats, rice)
    form = signer.open_list()
    change(oats)
    signer.approve(oats, salt)
    signer.send({"take-off": rice.pk})

    assert "You have withdrawn this approval" in signer.send(form)
    assert (Report.objects.count(), signer.listed) == (0, [oats, salt])


def test_a_wrong_password_confirms_nothing(three, signer):
    signer.approve(three[0])
    page = signer.confirm(password="wrong", stepwise="")
    assert "not your password" in page and 'name="confirmation"' not in page


def test_a_step_signs_one_and_may_be_sent_again(three, signer):
    signer.approve(*three[:2])
    form = confirmation_on(signer.confirm(stepwise=""))
    assert not Report.objects.exists()

    for _ in range(2):
        html = signer.step(form)["html"]
        assert "Done: 1 of 2." in html and fresh(three[0]).number in html
        assert states(three) == ["signed", "submitted", "submitted"]


def test_a_confirmation_serves_one_login_for_a_short_time(three, signer, supervisor, monkeypatch):
    other = Signer(supervisor)
    for each in (signer, other):
        each.approve(three[0])
    form = confirmation_on(signer.confirm(stepwise=""))

    assert "Confirm again" in other.send(form)
    assert "Confirm again" in signer.send({"confirmation": "ä"})
    monkeypatch.setattr(confirmation, "VALID_SECONDS", -1)
    assert "Confirm again" in signer.send(form)
    assert (Report.objects.count(), signer.listed) == (0, three[:1])


def test_a_passphrase_is_asked_once_and_not_stored(three, signer, supervisor, monkeypatch):
    monkeypatch.setattr(signing_progress, "SECONDS_PER_REQUEST", 0)
    seals.load_personal_seal(by=supervisor, content=p12(issue("Own Seal")), passphrase=PASSPHRASE)
    signer.approve(*three[:2])
    assert "personal seal is wrong" in signer.confirm(passphrase="wrong", stepwise="")
    stored = Session.objects.get().get_decoded()

    page = signer.confirm(passphrase=PASSPHRASE)

    assert "Done: 1 of 2." in page and PASSPHRASE not in page and PASSWORD not in page
    assert Session.objects.get().get_decoded() == stored
    signer.send(confirmation_on(page))
    assert all("Own Seal" in pdf_text(pdf_of(fresh(each))) for each in three[:2])


def test_a_single_signer_waits_for_a_place_without_a_second_password(three, signer):
    oats = three[0]
    with full_queue():
        page = signer.client.post(
            review_url(oats), {"revision": oats.revision, "password": PASSWORD}
        )
        form = confirmation_on(page.text)
        assert "until it is your turn" in signer.step(form)["html"]

    assert signer.step(form) == {"url": reverse("inspection-result", args=[oats.pk])}
    assert fresh(oats).state == "signed"


def test_what_a_colleague_has_signed_leaves_the_list(three, signer):
    signer.approve(*three[:2])
    approve(three[0], make_user("other", "supervisor"))
    assert signer.listed == [three[1]]


def test_a_free_place_goes_to_the_signer_who_has_waited_longest(monkeypatch):
    monkeypatch.setattr(pdf_queue, "MOST_WAITING", 1)
    monkeypatch.setattr(pdf_queue, "KEPT_IN_LINE_SECONDS", float("inf"))
    places = pdf_queue._Places()
    assert [places.take(signer) for signer in (1, 2, 3)] == [True, False, False]
    places.release()
    assert [places.take(signer) for signer in (1, 3, 2)] == [False, False, True]

    places.release()
    monkeypatch.setattr(pdf_queue, "KEPT_IN_LINE_SECONDS", 0)
    assert places.take(1), "whoever has stopped asking holds up nobody"
