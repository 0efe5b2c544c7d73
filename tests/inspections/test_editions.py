"""What becomes of stored work when a later release brings another edition."""

import json
import re

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from budgets.sealing.seals import sealed_certificates
from budgets.verifying.verification import verify
from inspections import integrity
from inspections.models import Inspection, Reassessment, Upholding
from inspections.records import evaluation_of
from inspections.services import reassessments
from inspections.services.drafts import change_inspection
from inspections.services.review import amend, send_back
from inspections.services.upholding import uphold
from metrology import evaluation
from metrology.editions import newest
from metrology.law import library
from tests.inspections.making import (
    approve,
    enter,
    equipped,
    fresh,
    hand_in,
    signed,
    submitted,
    weighed,
)
from tests.support.pdf import pdf_text
from tests.support.people import client_of

NEWEST = newest().number
TIGHTER = {"largest = 10_000": "largest = 120"}


def page(user, name, *arguments):
    response = client_of(user).get(reverse(name, args=arguments), follow=True)
    assert response.status_code == 200
    return response.getvalue().decode()


def verdict_on(text):
    return re.search(r'data-verdict="([\w-]+)"', text)[1]


def shown(user, inspection):
    """All that is shown of it, less the one warning that a newer edition may add."""
    result = page(user, "inspection-result", inspection.pk)
    result = re.sub(
        r'<div class="alert alert-warning" data-doubt>.*?</div>', "", result, flags=re.S
    )
    result = re.sub(r'<li [^>]*"newer-edition-differs">.*?</li>', "", result, flags=re.S)
    result = re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", result)
    others = [
        page(user, "inspection-export", inspection.pk, "csv"),
        page(user, "inspection-record", inspection.pk),
        page(user, "register-export", "csv"),
    ]
    return result.split(), others


def faults():
    return [str(fault) for fault in integrity.faults()]


@pytest.mark.parametrize(
    "changes",
    [{'factor = "0.503"': 'factor = "2.5"', 'factor = "0.379"': 'factor = "2.5"'}, TIGHTER],
)
def test_old_pages_verify_and_audit_are_unchanged(inspector, supervisor, later_edition, changes):
    report = signed(inspector, supervisor, "mean-too-low")
    before = shown(supervisor, report)

    later_edition(changes)

    assert shown(supervisor, report) == before
    text = page(supervisor, "inspection-result", report.pk)
    assert (verdict_on(text), "data-doubt" in text) == ("rejected", True)
    found = verify(bytes(report.report.pdf.content), sealed_certificates())
    assert (found.outcome, found.verdict) == ("trusted", "rejected")
    assert faults() == []


def test_submitted_work_shows_what_was_stored_and_computes_nothing(
    inspector, supervisor, monkeypatch
):
    waiting = submitted(inspector, "mean-too-low")
    monkeypatch.setattr(evaluation, "_evaluate", None)
    monkeypatch.setattr(library, "texts_of", None)

    assert verdict_on(page(supervisor, "review", waiting.pk)) == "rejected"
    assert "Not met" in page(supervisor, "inspection-export", waiting.pk, "csv")
    assert "Rejected" in pdf_text(bytes(approve(waiting, supervisor).report.pdf.content))


def test_a_stored_result_is_read_in_each_readers_language(inspector):
    waiting, client = submitted(inspector, "mean-too-low"), client_of(inspector)
    client.cookies["django_language"] = "de"

    text = client.get(reverse("inspection-result", args=[waiting.pk])).text

    assert re.search(r"Der Mittelwert von \d+,\d+ g", text)
    assert "Richtlinie 76/211/EWG" in text and "Anhang II, 2.3.3.1" in text


def test_waiting_work_is_signed_with_one_verdict_everywhere(inspector, supervisor, later_edition):
    waiting = submitted(inspector, "mean-too-low")
    number = later_edition()

    assert "returned and submitted again" in page(supervisor, "review", waiting.pk)
    report = approve(waiting, supervisor)

    pdf = bytes(report.report.pdf.content)
    text = " ".join(pdf_text(pdf).split())
    assert (report.verdict, verify(pdf).verdict, report.edition) == ("rejected", "rejected", NEWEST)
    assert f"Edition {NEWEST}, in Fillcheck release " in text
    assert f"Edition {number} gives “Accepted”" in text
    assert [each.inspection for each in reassessments.undecided()] == [report]
    assert faults() == []


def test_returned_work_takes_the_newest_edition_and_says_so(inspector, supervisor, later_edition):
    waiting = submitted(inspector, "mean-too-low")
    number = later_edition()

    send_back(inspection=waiting, by=supervisor, comments="A new edition has come.")

    text = page(inspector, "inspection-result", waiting.pk)
    assert verdict_on(text) == "accepted"
    assert f"now judged under edition {number}. That changes: Verdict: Rejected → Accepted" in text
    again = fresh(hand_in(waiting, inspector))
    assert (again.edition, again.verdict, faults()) == (number, "accepted", [])


def test_a_draft_is_told_nothing_where_the_edition_changes_nothing(inspector, later_edition):
    draft = weighed(inspector, "mean-too-low")
    later_edition({'factor = "0.640"': 'factor = "0.7"'})

    assert "edition-notice" not in page(inspector, "inspection-result", draft.pk)


def test_a_draft_that_a_tighter_rule_refuses_is_led_to_its_product(inspector, later_edition):
    draft = weighed(inspector, "mean-too-low", packs=5)
    later_edition(TIGHTER)

    for step in ("product", "instruments", "checks", "tare", "weighing", "result", "readings"):
        page(inspector, f"inspection-{step}", draft.pk)
    assert "A batch has at most 120 packs" in page(inspector, "inspection-result", draft.pk)
    assert "A batch has at most 120 packs" in page(inspector, "inspection", draft.pk)
    page(inspector, "inspection-export", draft.pk, "csv")
    for refused in (
        lambda: enter(draft, inspector, "gross", "512"),
        lambda: hand_in(draft, inspector),
    ):
        with pytest.raises(ValidationError, match="at most 120 packs"):
            refused()

    change_inspection(
        inspection=draft, by=inspector, end_of_line=True, reason="It was at the line."
    )

    assert evaluation_of(fresh(draft)).test.counted == 5


def test_packs_are_drawn_again_for_a_plan_that_has_changed(inspector, later_edition):
    draft = equipped(inspector, "mean-too-low", batch_size=400)
    later_edition(
        {"[{ n = 30, accept = 1": "[{ n = 40, accept = 1", "{ n = 30, factor": "{ factor"}
    )

    assert "The sampling plan has changed" in page(inspector, "inspection-result", draft.pk)
    change_inspection(inspection=draft, by=inspector, batch_size=400)

    assert len(fresh(draft).draw["first"]) == 40
    assert "The sampling plan has changed" not in page(inspector, "inspection-result", draft.pk)


@pytest.fixture
def disputed(inspector, supervisor, later_edition):
    """One signed report would be judged differently, and one alike."""
    signed(inspector, supervisor, "shampoo")
    report = signed(inspector, supervisor, "mean-too-low")
    later_edition()
    return report


def test_supervisors_get_the_reports_that_would_be_judged_differently(disputed, supervisor):
    listed = page(supervisor, "reassessments")

    assert re.findall(r'data-report="([\d-]+)"', listed) == [disputed.number]
    assert re.search(r"Mean quantity: [\d.]+ g; required: at least", listed)
    assert "wait for a decision: 1" in page(supervisor, "home")
    with CaptureQueriesContext(connection) as queries:
        page(supervisor, "reassessments")
    assert not any("inspections_submission" in query["sql"] for query in queries)


def test_an_unfinished_comparison_is_never_shown_as_an_empty_list(
    disputed, supervisor, monkeypatch
):
    monkeypatch.setitem(reassessments.catch_up.__kwdefaults__, "seconds", 0)

    for name in ("home", "reassessments"):
        assert "still being judged again" in page(supervisor, name)
    assert "No report waits" not in page(supervisor, "reassessments")
    assert "data-doubt" in page(supervisor, "inspection-result", disputed.pk)


def test_a_supervisor_records_why_a_report_stands(disputed, supervisor, inspector):
    [doubt] = reassessments.doubts_about(disputed)
    client, url = client_of(supervisor), f"{reverse('uphold')}?doubt={doubt.pk}"

    assert client.post(url, {"reason": " "}).status_code == 200
    text = client.post(url, {"reason": "The <b>court</b> confirmed it."}, follow=True).text

    assert "why this report stands: The &lt;b&gt;court" in text
    assert "has been decided" in client.post(url, {"reason": "Again"}).text
    assert 'id="in-doubt"' not in page(supervisor, "home")
    assert disputed.number in client.get(reverse("reassessments") + "?upheld").text
    assert "left standing despite a doubt" in page(inspector, "inspection-history", disputed.pk)
    assert faults() == []
    with pytest.raises(PermissionDenied):
        uphold(doubts=[doubt], by=inspector, reason="Mine")
    for model in (Upholding, Reassessment):
        with pytest.raises(IntegrityError, match="never changed"), transaction.atomic():
            model.objects.update(id=99)


def test_a_supervisor_starts_an_amendment_and_may_sign_it(disputed, supervisor, inspector):
    [doubt] = reassessments.doubts_about(disputed)
    url = reverse("amend-hand-over", args=[disputed.pk])

    client_of(supervisor).post(url, {"reason": "The method was corrected."})

    amendment = Inspection.objects.get(amends=disputed)
    assert (amendment.inspector, amendment.uuid != disputed.uuid) == (inspector, True)
    assert "being prepared" in page(supervisor, "reassessments")
    with pytest.raises(ValidationError, match="amendment already"):
        uphold(doubts=[doubt], by=supervisor, reason="It stands.")
    report = approve(hand_in(amendment, inspector), supervisor)
    changes = json.loads(report.submissions.get().record)["details"]["amendment"]["changes"]
    assert {"what": "Verdict", "before": "Rejected", "after": "Accepted"} in changes
    assert {
        "what": "Edition of the method",
        "before": f"{NEWEST}",
        "after": f"{NEWEST + 1}",
    } in changes
    assert (list(reassessments.differing()), faults()) == ([], [])


def test_a_new_edition_alone_is_no_reason_for_an_amendment(disputed, inspector, supervisor):
    alike = Inspection.objects.get(product_name=Inspection.objects.earliest("pk").product_name)

    with pytest.raises(ValidationError, match="changes nothing yet"):
        hand_in(amend(inspection=alike, by=inspector, reason="No reason."), inspector)
