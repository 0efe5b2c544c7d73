"""News of an instrument reaches every signed report that relied on it."""

import re

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from accounts.audit.revisions import revision_of
from inspections import integrity
from inspections.models import Inspection
from inspections.records import evaluation_of
from inspections.services import reassessments
from inspections.services.reassessments import doubts_about
from inspections.services.review import amend
from inspections.services.upholding import uphold
from instruments.models import Instrument
from instruments.registry import edit_instrument, take_out_of_service, withdraw_certificate
from instruments.validity import standing_certificates
from tests.inspections.bench_work import Work
from tests.inspections.making import (
    approve,
    check,
    equipped,
    hand_in,
    kilogram,
    pdf_of,
    public_page,
    signed,
    status_on,
    submitted,
    weighed,
)
from tests.instruments.registry import (
    GUIDE_CALIBRATED,
    GUIDE_PYCNOMETER,
    make_certificate,
    make_instrument,
)
from tests.support.pdf import pdf_text
from tests.support.people import client_of, make_user

# At 258 g this is U = 2.5 g, and a fifth of the TNE of 250 g is 1.8 g.
FAR_LARGER = GUIDE_CALIBRATED | {
    "intervals": [{"max": "5100", "d": "0.01", "a": "1.5", "b": "0.0039"}]
}


@pytest.fixture
def balance(admin):
    return make_instrument(admin, "balance", GUIDE_CALIBRATED)


@pytest.fixture
def report(inspector, supervisor, balance):
    return signed(inspector, supervisor, "mean-too-low", balance=balance)


@pytest.fixture
def supersede(admin):
    def with_figures(instrument, specification, **fields):
        [old] = standing_certificates(instrument)
        return make_certificate(
            admin, instrument, specification, supersedes=old, reason="Mistyped", **fields
        )

    return with_figures


def page(user, name, *arguments):
    return client_of(user).get(reverse(name, args=arguments)).text


def test_a_larger_formula_puts_the_report_in_doubt_wherever_it_is_shown(
    report, balance, supersede, supervisor, inspector, admin
):
    elsewhere = signed(inspector, supervisor, "mean-too-low")
    supersede(balance, FAR_LARGER)

    assert "wait for a decision: 1" in page(supervisor, "home")
    assert re.findall(r'data-report="(.*?)"', page(supervisor, "reassessments")) == [report.number]
    for name in ("inspection-result", "inspection-outcome"):
        assert "This report is in doubt" in page(inspector, name, report.pk)
    recalled = page(admin, "recall", balance.pk)
    assert report.number in recalled and "In doubt" in recalled
    assert page(inspector, "register").count("In doubt") == 1
    assert [status_on(public_page(each)) for each in (report, elsewhere)] == ["in-doubt", "current"]
    assert [doubt.verdict for doubt in doubts_about(report)] == ["invalid"]
    assert list(integrity.faults()) == []


def test_the_public_page_does_not_wait_for_any_list_and_repeats_no_reason(report, balance, admin):
    withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="A rumour")

    text = public_page(report)

    assert status_on(text) == "in-doubt" and "A rumour" not in text


def test_a_correction_that_changes_nothing_is_told_and_is_no_doubt(
    report, balance, supersede, supervisor
):
    supersede(balance, GUIDE_CALIBRATED, issuer="Example Laboratory, spelt rightly")
    edit_instrument(
        by=supervisor, instrument=balance, seen_revision=revision_of(balance), name="Renamed"
    )

    assert "the result holds" in page(supervisor, "inspection-result", report.pk)
    assert status_on(public_page(report)) == "current"
    assert report.number in page(supervisor, "recall", balance.pk)


def test_withdrawing_the_last_of_a_line_finds_the_reports_on_its_first(
    report, balance, supersede, admin, inspector, supervisor
):
    supersede(balance, GUIDE_CALIBRATED)
    last = supersede(balance, GUIDE_CALIBRATED)
    assert reassessments.catch_up(seconds=60) and not reassessments.undecided()

    withdraw_certificate(by=admin, certificate=last, reason="Forged")

    assert reassessments.catch_up(seconds=60)
    assert [each.inspection for each in reassessments.undecided()] == [report]
    amendment = amend(inspection=report, by=supervisor, reason="Recall", hand_over=True)
    assert approve(hand_in(amendment, inspector), supervisor).verdict == "invalid"
    assert (status_on(public_page(report)), list(reassessments.undecided())) == ("superseded", [])


def test_a_new_certificate_in_place_of_a_withdrawn_one_clears_the_doubt(report, balance, admin):
    withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="Reissued")
    assert doubts_about(report)

    make_certificate(admin, balance, GUIDE_CALIBRATED)

    assert reassessments.catch_up(seconds=60) and not reassessments.undecided()


def test_a_supervisors_amendment_takes_the_new_formula_and_lists_it(
    report, balance, supersede, supervisor, inspector
):
    supersede(balance, FAR_LARGER)
    url = reverse("amend-hand-over", args=[report.pk])
    assert url in page(supervisor, "inspection-result", report.pk)

    client_of(supervisor).post(url, {"reason": "The certificate was corrected."})

    assert status_on(public_page(report)) == "in-doubt"
    amendment = approve(hand_in(Inspection.objects.get(amends=report), inspector), supervisor)
    changes = pdf_text(pdf_of(amendment)).partition("What changed")[2].partition("Rules and")[0]
    assert "U = 0.0047 g + 0.000039·m" in changes and "U = 1.5 g + 0.0039·m" in changes
    assert (amendment.verdict, doubts_about(amendment)) == ("invalid", [])
    assert list(integrity.faults()) == []


def test_a_reason_holds_until_more_becomes_known(report, balance, supersede, supervisor, admin):
    supersede(balance, FAR_LARGER)
    seen = doubts_about(report)
    uphold(doubts=seen, by=supervisor, reason="The correction is itself mistaken.")
    make_instrument(admin, "balance", GUIDE_CALIBRATED)
    assert status_on(public_page(report)) == "current"

    take_out_of_service(by=admin, instrument=balance, reason="It drifts")

    assert status_on(public_page(report)) == "in-doubt"
    with pytest.raises(ValidationError, match="more has become known"):
        uphold(doubts=seen, by=supervisor, reason="Again")
    assert list(integrity.faults()) == []


def test_several_stand_for_one_reason_but_none_by_its_own_inspector(
    report, balance, supersede, supervisor
):
    both = make_user("both", "inspector", "supervisor")
    second = signed(both, supervisor, "mean-too-low", balance=balance)
    supersede(balance, FAR_LARGER)
    ticked = "&".join(f"doubt={doubts_about(each)[0].pk}" for each in (report, second))
    url, reason = f"{reverse('uphold')}?{ticked}", {"reason": "Short by far more than U."}

    assert "another must decide" in client_of(both).post(url, reason).text
    assert reassessments.undecided().count() == 2
    client_of(supervisor).post(url, reason)

    assert reassessments.undecided().count() == 0


def test_a_failed_check_reaches_the_reports_since_the_last_good_one(
    inspector, supervisor, admin, balance
):
    weights = make_instrument(admin, "weights", kilogram())
    covered = weighed(inspector, "mean-too-low", balance=balance)
    check(covered, balance, weights, "1000.00")
    covered = approve(hand_in(covered, inspector), supervisor)
    later = signed(inspector, supervisor, "mean-too-low", balance=balance)

    check(equipped(inspector, "mean-too-low", balance=balance), balance, weights, "1000.40")

    assert reassessments.catch_up(seconds=60)
    assert [each.inspection for each in reassessments.undecided()] == [later]
    withdraw_certificate(by=admin, certificate=weights.certificates.get(), reason="Forged")
    assert reassessments.catch_up(seconds=60)
    assert {each.inspection for each in reassessments.undecided()} == {covered, later}
    amendment = approve(
        hand_in(amend(inspection=later, by=inspector, reason="x"), inspector), supervisor
    )
    assert "failed its check in case" in pdf_text(pdf_of(amendment))
    assert doubts_about(amendment) == []


def test_retiring_a_sound_balance_puts_nothing_in_doubt(report, balance, admin):
    url = reverse("instrument-out-of-service", args=[balance.pk])

    client_of(admin).post(url, {"reason": "Sold", "was_sound": "on"})

    assert Instrument.objects.get(pk=balance.pk).out_of_service == "Sold"
    assert doubts_about(report) == []


def test_corrected_weights_can_turn_a_passed_check(
    inspector, supervisor, admin, balance, supersede
):
    weights = make_instrument(admin, "weights", kilogram())
    drafts = [weighed(inspector, "mean-too-low", balance=balance) for _ in range(2)]
    for draft in drafts:
        assert check(draft, balance, weights, "1000.04").passed  # its tolerance is 0.0437 g
        hand_in(draft, inspector)
    report = approve(drafts[0], supervisor)

    supersede(weights, kilogram("999.9960"))

    [doubt] = doubts_about(report)
    assert "it read 1000.04 g for 999.996" in str(doubt.why)
    with pytest.raises(ValidationError, match="does not say this yet"):
        approve(drafts[1], supervisor)


def test_a_pycnometers_corrected_volume_is_judged_again_and_listed(
    inspector, supervisor, supersede
):
    report = signed(inspector, supervisor)
    pycnometer = report.uses.get(use="density").certificate.instrument

    supersede(pycnometer, GUIDE_PYCNOMETER | {"volume": "98.027"})  # 2 % less in every pack

    assert [doubt.verdict for doubt in doubts_about(report)] == ["rejected"]
    draft = amend(inspection=report, by=inspector, reason="Recall")
    changes = evaluation_of(draft).record.details.amendment.changes
    assert any("100.027" in each.before and "98.027" in each.after for each in changes)


def test_a_certificate_that_the_readings_contradict_leaves_no_verdict(
    report, balance, supersede, inspector
):
    coarser = {"max": "5100", "d": "1", "a": "1", "b": "0"}
    supersede(balance, GUIDE_CALIBRATED | {"intervals": [coarser]})

    assert [doubt.verdict for doubt in doubts_about(report)] == ["invalid"]
    assert (
        hand_in(amend(inspection=report, by=inspector, reason="x"), inspector).verdict == "invalid"
    )


def test_a_long_list_is_judged_in_parts_and_says_so(
    report, balance, supersede, inspector, supervisor, monkeypatch
):
    signed(inspector, supervisor, "mean-too-low", balance=balance)
    reassessments.catch_up(seconds=60)
    supersede(balance, FAR_LARGER)
    monkeypatch.setattr(reassessments, "AT_ONCE", 1)
    with monkeypatch.context() as patch:
        patch.setattr(reassessments, "monotonic", iter([0, 0, 9]).__next__)
        assert not reassessments.catch_up()

    assert (reassessments.undecided().count(), reassessments.is_behind()) == (1, True)
    assert reassessments.catch_up(seconds=60) and reassessments.undecided().count() == 2


def test_the_queue_shows_no_plain_green_for_a_batch_with_a_breach(inspector, supervisor):
    work = Work(inspector)
    work.imports("gross", ["520.00", "521.00", "522.00"] * 9 + ["520.00", "521.00"])
    work.types("480.00", confirmed="480.00")
    assert hand_in(work.inspection, inspector).verdict == "accepted"

    for user, name in ((supervisor, "home"), (inspector, "home"), (supervisor, "register")):
        text = page(user, name)
        assert 'tag-caution">Accepted' in text and "Pack short by over 2 TNE" in text
    submitted(inspector)
    assert 'tag-good">Accepted' in page(supervisor, "home")
