"""After a restore no number is issued twice, and a lost report comes back from its PDF."""

import re
from contextlib import contextmanager
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts import audit
from budgets.models import Seal
from budgets.sealing.certificate_files import read_certificates
from budgets.sealing.keys import fingerprint
from inspections import integrity
from inspections.lineage import standing
from inspections.models import Inspection
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from inspections.services.lost_reports import take_in
from inspections.services.numbers import note_restore, unsettled_restore
from inspections.services.reassessments import doubts_about
from inspections.services.review import amend
from instruments.registry import withdraw_certificate
from tests.inspections.making import (
    amended,
    approve,
    check,
    fresh,
    hand_in,
    kilogram,
    pdf_of,
    public_page,
    signed,
    status_on,
    submitted,
    weighed,
)
from tests.instruments.registry import make_instrument
from tests.support.backups import RELEASED
from tests.support.people import client_of

URL = "/inspections/lost/"


@contextmanager
def lost_in_a_restore():
    """Gives a list for what the traders keep."""
    with transaction.atomic():
        yield []
        transaction.set_rollback(True)
    note_restore(made_at=timezone.now() - timedelta(minutes=5), planned_move=False)


def held(report):
    link = reverse("genuine", args=[report.report.token])
    return SimpleNamespace(pdf=pdf_of(report), number=report.number, link=link)


def state(user, later, highest=""):
    client = client_of(user)
    form = client.get(URL).context["statement"]
    fields = {"seen_revision": form["seen_revision"].value(), "later": later}
    return client.post(URL, fields | {f"highest_{form.years[-1]}": highest}, follow=True).text


def upload(user, pdf, **more):
    return (
        client_of(user)
        .post(URL, {"pdf": SimpleUploadedFile("r.pdf", pdf), **more}, follow=True)
        .text
    )


def faults():
    return list(map(str, integrity.faults()))


@pytest.fixture
def first(inspector, supervisor):
    return signed(inspector, supervisor, "mean-too-low")


def test_nothing_is_signed_until_the_gap_is_stated(first, inspector, supervisor, admin, department):
    waiting, year = submitted(inspector, "mean-too-low"), first.report.year
    with lost_in_a_restore():
        pass

    with pytest.raises(ValidationError, match="restored from a backup"):
        approve(waiting, supervisor)
    assert URL in client_of(supervisor).get(reverse("review", args=[waiting.pk])).text
    assert 'id="restored"' in client_of(admin).get("/").text
    assert status_on(public_page(first)) == "unsettled"
    assert "Give a highest number" in state(admin, "yes")
    assert "Give a highest number" in state(admin, "no", "4")
    assert "a number of that year" in state(admin, "yes", f"{year - 1}-00004")
    assert "reports can be signed" in state(supervisor, "yes", f"{year}-00004")

    assert approve(waiting, supervisor).number == f"{year}-00005"
    told = audit.history(department, "numbers.stated").get()
    assert (told.user, told.after) == (
        supervisor,
        {"lost numbers": [f"{year}-00002 – {year}-00004"]},
    )
    assert "is known already" in state(admin, "yes", "3")
    assert [status_on(public_page(fresh(each))) for each in (first, waiting)] == [
        "later-lost",
        "current",
    ]
    assert faults() == []


def test_a_planned_move_settles_itself_but_no_restore_before_it(
    first, inspector, supervisor, admin
):
    note_restore(made_at=timezone.now(), planned_move=True)
    assert not unsettled_restore()
    for planned in (False, True):
        note_restore(made_at=timezone.now(), planned_move=planned)
    assert unsettled_restore()

    state(admin, "no")

    assert signed(inspector, supervisor, "mean-too-low").number.endswith("-00002")


def test_a_lost_amendment_sets_its_page_and_what_it_superseded_right(
    first, inspector, supervisor, admin
):
    with lost_in_a_restore() as kept:
        second = amended(first, inspector, supervisor, "L-2")
        kept[:] = held(second), held(amended(second, inspector, supervisor, "L-3"))
    second, third = kept
    assert "may be among them" in Client().get(second.link).text

    assert f"replaces report {second.number}, which is lost" in upload(admin, third.pdf)
    for each in kept:
        assert f"{each.number} is on file again" in upload(admin, each.pdf)

    state(admin, "no")
    pages = [public_page(first), *(Client().get(each.link).text for each in kept)]
    assert list(map(status_on, pages)) == ["superseded", "superseded", "current"]
    [current] = standing()
    assert (pdf_of(current), current.lot, current.reference) == (third.pdf, "L-3", first.reference)
    assert "on file already" in upload(admin, third.pdf)
    assert signed(inspector, supervisor, "mean-too-low").number.endswith("-00004")
    assert faults() == []


def test_an_amendment_comes_back_without_its_lost_predecessor(first, inspector, supervisor, admin):
    with lost_in_a_restore() as kept:
        second = amended(first, inspector, supervisor, "L-2")
        kept[:] = held(second), held(amended(second, inspector, supervisor, "L-3"))

    take_in(pdf=kept[1].pdf, by=admin, without_predecessor=True)

    assert status_on(public_page(first)) == "superseded"
    assert "has a later report on file" in upload(admin, kept[0].pdf)


@pytest.mark.parametrize(
    "name", ["shampoo", "large-batch-class-iii", "destructive-individual-tare"]
)
def test_a_report_that_is_back_is_not_signed_again_and_can_be_doubted_and_amended(
    first, inspector, supervisor, admin, name
):
    draft = weighed(inspector, name)
    balance = draft.uses.get(use="gross").certificate.instrument
    check(draft, balance, make_instrument(admin, "weights", kilogram()), "1000")
    hand_in(draft, inspector)
    with lost_in_a_restore() as kept:
        kept.append(held(approve(draft, supervisor)))
    state(admin, "yes", "2")

    back = take_in(pdf=kept[0].pdf, by=supervisor).inspection

    assert fresh(draft).state == "abandoned"
    for page in ("result", "readings", "history", "photos"):
        assert (
            client_of(inspector).get(reverse(f"inspection-{page}", args=[back.pk])).status_code
            == 200
        )
    amendment = amend(inspection=back, by=inspector, reason="To see that it is whole")
    assert evaluation_of(amendment).record.details.amendment.changes == []
    change_inspection(inspection=amendment, by=inspector, lot="L-2")
    withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="Forged")
    assert doubts_about(back)
    assert approve(hand_in(amendment, inspector), supervisor).number.endswith("-00003")
    assert faults() == []


def test_only_an_intact_report_under_a_seal_of_ours_is_taken_in(inspector, supervisor, admin):
    with lost_in_a_restore() as kept:
        kept += held(signed(inspector, supervisor, "mean-too-low")), Seal.objects.get()
    report, seal = kept

    assert "Changed after signing" in upload(admin, report.pdf + b" ")
    assert "not a PDF" in upload(admin, b"report")
    assert "does not know the seal" in upload(admin, report.pdf, seal_fingerprint="00")
    assert not Inspection.objects.exists()
    said = upload(admin, report.pdf, seal_fingerprint=seal.grouped_fingerprint)

    assert "on file again" in said and "no recall list will find it" in said
    assert faults() == []


def test_a_number_that_was_given_again_is_named(first, inspector, supervisor, admin):
    with lost_in_a_restore() as kept:
        kept.append(held(signed(inspector, supervisor, "mean-too-low")))
    state(admin, "no")
    signed(inspector, supervisor, "mean-too-low")

    assert "has been given to another report" in upload(admin, kept[0].pdf)


def test_a_report_of_release_1_0_0_is_taken_in(admin):
    [seal] = read_certificates((RELEASED / "seal.pem").read_bytes())
    pdf = (RELEASED / "report.pdf").read_bytes()

    report = take_in(pdf=pdf, by=admin, seal_fingerprint=fingerprint(seal))

    assert (report.number, report.inspection.edition) == ("2026-00001", 1)
    assert re.search("Shampoo.*Accepted", public_page(report.inspection), re.DOTALL)
    assert faults() == []
