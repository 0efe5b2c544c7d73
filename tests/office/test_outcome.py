from datetime import date

import pytest

from accounts import audit
from accounts.audit.revisions import revision_of
from inspections.models import Outcome
from inspections.services.outcomes import outcome_of
from tests.office.rows import listed, rejected
from tests.support.people import client_of


def record(user, inspection, **fields):
    data = {"measure": "warning", "seen_revision": 0} | fields
    return client_of(user).post(f"/inspections/{inspection.pk}/outcome/", data, follow=True)


def test_a_measure_and_its_change_are_audited_and_shown(inspector, supervisor):
    inspection = rejected(inspector)
    record(inspector, inspection, follow_up_on="2025-04-01")
    outcome = Outcome.objects.get(inspection=inspection, follow_up_on=date(2025, 4, 1))
    page = record(
        supervisor, inspection, measure="fine", reason="Again", seen_revision=revision_of(outcome)
    )
    first, second = audit.history(outcome)
    assert (first.user, second.user, second.reason) == (inspector, supervisor, "Again")
    assert second.before == {"measure": "warning", "follow_up_on": "2025-04-01"}
    assert second.after == {"measure": "fine", "follow_up_on": None}
    assert "<del>Warning</del>" in page.text
    assert not audit.history(inspection).exists()


@pytest.mark.parametrize(
    ("fields", "allowed"),
    [
        ({"below_twice_tne": 1}, True),
        ({}, False),
        ({"state": "submitted", "verdict": "rejected"}, False),
    ],
)
def test_it_takes_a_signed_batch_that_is_at_fault(inspector, fields, allowed):
    page = record(inspector, listed(inspector, **fields))
    assert Outcome.objects.exists() == allowed
    assert ("A measure is recorded for a signed batch" in page.text) != allowed


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"measure": "other"}, "Say in the note"),
        ({"follow_up_on": "2025-03-13"}, "after the measurement"),
        ({"follow_up_on": "9999-12-31"}, "within 5 years"),
        ({"follow_up_on": "soon"}, "valid date"),
    ],
)
def test_what_does_not_fit_is_refused(inspector, fields, message):
    assert message in record(inspector, rejected(inspector), **fields).text
    assert not Outcome.objects.exists()


def test_a_form_opened_before_a_colleagues_entry_does_not_overwrite_it(inspector, colleague):
    inspection = rejected(inspector)
    record(colleague, inspection, measure="seizure")
    assert "Nothing was saved" in record(inspector, inspection).text
    assert Outcome.objects.get().measure == "seizure"


def test_an_amended_batch_keeps_its_one_measure(inspector):
    original = rejected(inspector)
    record(inspector, original)
    amendment = rejected(inspector, amends=original)
    page = client_of(inspector).get(f"/inspections/{original.pk}/outcome/", follow=True)
    assert page.context["inspection"] == amendment
    record(inspector, amendment, measure="fine", seen_revision=revision_of(outcome_of(amendment)))
    assert Outcome.objects.get().measure == "fine"
    cleared = listed(inspector, amends=amendment)
    assert "no longer calls for it" in record(inspector, cleared).text
