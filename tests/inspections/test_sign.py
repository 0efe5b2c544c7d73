import hashlib
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction
from django.test import Client
from django.urls import reverse

from accounts import audit
from accounts.models import Department
from budgets.report import typesetter
from budgets.report.typesetter_process import Worker
from inspections.models import Report, Trader
from inspections.records import evaluation_of
from inspections.services.corrections import correct_reading
from inspections.services.drafts import change_inspection
from inspections.services.review import amend, send_back, take_back
from instruments.models import Instrument
from instruments.registry import withdraw_certificate
from tests.inspections.making import approve, enter, fresh, hand_in, signed, submitted, weighed
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, client_of, make_user
from tests.support.servers import free_port
from tests.support.signers import full_queue


def post_signature(by, inspection, password=PASSWORD):
    data = {"password": password, "revision": inspection.revision}
    return client_of(by).post(reverse("review", args=[inspection.pk]), data)


def pdf_of(inspection, by):
    return client_of(by).get(reverse("inspection-pdf", args=[inspection.pk])).content


def test_a_signed_report_has_its_number_its_link_and_the_chains_head(
    inspector, supervisor, department
):
    inspection = submitted(inspector)

    post_signature(supervisor, inspection)

    report, pdf = Report.objects.get(), pdf_of(inspection, inspector)
    text = pdf_text(pdf)
    assert report.number == f"{department.today().year}-00001"
    assert hashlib.sha256(pdf).hexdigest() == audit.history(inspection).last().after["sha256"]
    assert report.chain_hash == audit.history(inspection).last().previous_hash
    for printed in (report.number, "Example supervisor", "Self-issued"):
        assert printed in text
    for printed in (report.token, report.chain_hash):
        assert printed in text.replace(" ", "")


def test_signing_asks_for_the_password_again(inspector, supervisor):
    response = post_signature(supervisor, submitted(inspector), password="wrong")

    assert "not your password" in response.text
    assert not Report.objects.exists()


def test_nobody_signs_what_they_measured_or_edited(inspector):
    both = make_user("both", "inspector", "supervisor", "admin")
    edited = weighed(inspector)
    change_inspection(inspection=edited, by=both, lot="7", reason="Read off the case")

    for inspection in (submitted(both), hand_in(edited, inspector)):
        with pytest.raises(PermissionDenied, match="another must sign"):
            approve(inspection, both)


def test_having_returned_it_does_not_bar_a_supervisor(inspector, supervisor):
    inspection = send_back(inspection=submitted(inspector), by=supervisor, comments="Lot?")

    assert approve(hand_in(inspection, inspector), supervisor).state == "signed"


def test_a_change_since_the_page_was_opened_is_refused_and_shown(inspector, supervisor):
    reviewed = submitted(inspector)
    take_back(inspection=reviewed, by=inspector)
    correct_reading(
        inspection=reviewed,
        by=inspector,
        kind="gross",
        entry=2,
        version=1,
        text="1058.11",
        confirmed=True,
        reason="x",
    )
    hand_in(reviewed, inspector)

    response = post_signature(supervisor, reviewed)

    changes = [tuple(map(str, change)) for change in response.context["differences"]]
    assert changes == [("Confirmed packs", "–", "2"), ("Gross 2", "1085.11", "1058.11")]
    assert not Report.objects.exists()


def test_a_certificate_withdrawn_during_review_stops_the_signature(inspector, supervisor, admin):
    inspection = submitted(inspector)
    withdraw_certificate(by=admin, certificate=inspection.uses.first().certificate, reason="Forged")

    with pytest.raises(ValidationError, match="was withdrawn: Forged"):
        approve(inspection, supervisor)


def test_a_time_stamp_service_that_is_down_signs_nothing_and_leaves_no_gap(inspector, supervisor):
    inspection = submitted(inspector)
    Department.objects.update(timestamp_url=f"http://127.0.0.1:{free_port()}/")

    assert "time-stamp" in post_signature(supervisor, inspection).text
    assert (fresh(inspection).state, Report.objects.count()) == ("submitted", 0)

    Department.objects.update(timestamp_url="")
    assert approve(inspection, supervisor).number.endswith("-00001")


def test_numbers_run_without_gaps_when_several_sign_at_once(
    emptied_afterwards, inspector, supervisor
):
    first, second = submitted(inspector, "mean-too-low"), submitted(inspector, "mean-too-low")

    def attempt(inspection):
        try:
            return approve(inspection, supervisor).number[-5:]
        except ValidationError:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(attempt, [first, second, first])) == ["00001", "00002", "refused"]
    assert list(audit.chain_faults()) == []


def test_a_signed_inspection_is_out_of_reach_of_the_registry_and_of_sql(inspector, supervisor):
    inspection, draft = signed(inspector, supervisor), weighed(inspector, "mean-too-low")
    record, pdf, pk = evaluation_of(inspection).record, pdf_of(inspection, inspector), inspection.pk
    Instrument.objects.filter(kind="pycnometer").update(name="Renamed")
    Trader.objects.update(name="Renamed")
    Department.objects.update(name="Renamed", buoyancy=True)
    assert (evaluation_of(fresh(inspection)).record, pdf_of(inspection, inspector)) == (record, pdf)

    for statement in (
        f"UPDATE inspections_inspection SET verdict = 'rejected' WHERE id = {pk}",
        "UPDATE inspections_reading SET value = '1'",
        "DELETE FROM inspections_reading",
        "UPDATE inspections_submission SET record = '{}'",
        "UPDATE inspections_report SET sequence = 7",
        "DELETE FROM inspections_report",
        f"DELETE FROM inspections_instrumentuse WHERE inspection_id = {pk}",
        f"UPDATE inspections_instrumentuse SET inspection_id = {pk}, use = 'glassware' "
        f"WHERE inspection_id = {draft.pk} AND use = 'gross'",
        "UPDATE accounts_storedfile SET content = content",
        "UPDATE accounts_auditentry SET reason = 'x'",
        "DELETE FROM accounts_auditentry",
    ):
        with pytest.raises(DatabaseError, match="never changed"), transaction.atomic():
            connection.cursor().execute(statement)
    extra = inspection.readings.first()
    extra.pk, extra.key, extra.entry = None, "smuggled", 99
    with pytest.raises(DatabaseError, match="never changed"), transaction.atomic():
        extra.save()


def test_an_amendment_says_what_changed_and_supersedes_the_report(inspector, colleague, supervisor):
    original = signed(inspector, supervisor, lot="A1")
    pdf, link = pdf_of(original, inspector), reverse("genuine", args=[original.report.token])
    Department.objects.update(buoyancy=True, checks_required=True)
    amendment = amend(inspection=original, by=colleague, reason="The lot was misread")
    with pytest.raises(ValidationError, match="changes nothing"):
        hand_in(amendment, colleague)
    with pytest.raises(ValidationError, match="already"):
        amend(inspection=original, by=inspector, reason="Again")
    change_inspection(inspection=amendment, by=colleague, lot="A7")
    assert "genuine and current" in Client().get(link).text

    amendment = approve(hand_in(amendment, colleague), supervisor)

    stated = evaluation_of(amendment).record.details.amendment
    assert [(c.what, c.before, c.after) for c in stated.changes] == [("Lot", "A1", "A7")]
    assert original.number in pdf_text(pdf_of(amendment, inspector))
    assert "superseded" in Client().get(link).text
    assert pdf_of(original, inspector) == pdf


def test_who_measured_the_original_does_not_sign_its_amendment(inspector, supervisor):
    both = make_user("both", "inspector", "supervisor")
    amendment = amend(inspection=signed(both, supervisor), by=inspector, reason="One more pack")
    enter(amendment, inspector, "gross", "1085.00")

    with pytest.raises(PermissionDenied):
        approve(hand_in(amendment, inspector), both)


def test_an_amendment_takes_back_a_verdict_whose_certificate_was_withdrawn(
    inspector, supervisor, admin
):
    original = signed(inspector, supervisor, "mean-too-low")
    withdraw_certificate(by=admin, certificate=original.uses.first().certificate, reason="Forged")

    amendment = amend(inspection=original, by=inspector, reason="Recall")
    text = pdf_text(pdf_of(approve(hand_in(amendment, inspector), supervisor), inspector))

    assert "There is no verdict" in text
    assert "was withdrawn: Forged" in text


def test_an_amendment_lists_a_corrected_serial_number(inspector, supervisor):
    amendment = amend(
        inspection=signed(inspector, supervisor, "mean-too-low"), by=inspector, reason="x"
    )
    Instrument.objects.update(serial_number="SN-7")

    [change] = evaluation_of(amendment).record.details.amendment.changes

    assert ("SN-7" in change.before, "SN-7" in change.after) == (False, True)


def test_a_signer_too_many_waits_and_a_preview_is_asked_to_try_again(inspector, supervisor):
    inspection = submitted(inspector, "mean-too-low")
    with full_queue():
        assert "Others are signing" in post_signature(supervisor, inspection).text
        assert "Too many reports" in preview(supervisor, inspection).text

    assert approve(inspection, supervisor).number.endswith("-00001")


def preview(user, inspection):
    return client_of(user).get(f"/inspections/{inspection.pk}/report.pdf", follow=True)


def test_a_preview_whose_typesetter_dies_gets_a_clear_message(inspector, settings, monkeypatch):
    settings.TYPESET_APART = True
    monkeypatch.setattr(typesetter, "_worker", Worker("os"))  # a module that ends with no answer
    page = preview(inspector, submitted(inspector, "mean-too-low"))
    assert (page.status_code, "The PDF could not be made" in page.text) == (200, True)
