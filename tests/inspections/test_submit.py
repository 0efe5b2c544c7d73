import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from inspections.models import Trader
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from inspections.services.review import abandon, send_back, submit, take_back
from tests.inspections.making import enter, fresh, hand_in, submitted, weighed
from tests.support.people import client_of


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("second-sample-needed", "second sample"),
        ("balance-too-coarse", "above a fifth of the TNE"),
        ("tare-too-variable", "own tare is needed"),
    ],
)
def test_an_inspection_without_a_verdict_is_not_submitted(inspector, name, cause):
    with pytest.raises(ValidationError, match=cause):
        submitted(inspector, name)


def test_submitting_stores_what_the_lists_show(inspector):
    inspection = fresh(submitted(inspector, "mean-too-low"))

    assert (inspection.verdict, inspection.mean_failed) == ("rejected", True)
    assert inspection.mean_fill == pytest.approx(100 * 248.880333 / 250)


def test_a_result_that_has_changed_since_it_was_shown_is_not_submitted(inspector, colleague):
    inspection = weighed(inspector)
    enter(inspection, colleague, "gross", "1085.00")

    with pytest.raises(ValidationError, match="changed after you opened"):
        submit(inspection=inspection, by=inspector, seen_revision=inspection.revision)


def submit_with_remarks(by, inspection, meanwhile=lambda: None):
    client = client_of(by)
    seen = client.get(reverse("inspection-result", args=[inspection.pk])).context["form"]["seen"]
    fields = {"seen": seen.value(), "revision": inspection.revision, "conditions": "21 °C"}
    meanwhile()
    return client.post(
        reverse("submit", args=[inspection.pk]), fields | {"remarks": "Damp\r\nbags"}
    )


def test_remarks_that_were_only_typed_are_submitted_too(inspector):
    inspection = weighed(inspector)

    submit_with_remarks(inspector, inspection)

    assert fresh(inspection).state == "submitted"
    details = evaluation_of(fresh(inspection)).record.details
    assert (details.conditions, details.remarks) == ("21 °C", "Damp\nbags")


@pytest.mark.parametrize("change", ["a reading", "their remarks"])
def test_typed_remarks_come_back_when_a_colleague_was_quicker(inspector, colleague, change):
    inspection = weighed(inspector)
    changes = {
        "a reading": lambda: enter(inspection, colleague, "gross", "1085.00"),
        "their remarks": lambda: change_inspection(
            inspection=inspection, by=colleague, remarks="x"
        ),
    }

    page = submit_with_remarks(inspector, inspection, changes[change])

    assert ("changed after you opened" in page.text, "Damp" in page.text) == (True, True)
    assert fresh(inspection).state == "draft"


def test_a_submitted_inspection_takes_readings_only_once_it_is_taken_back(inspector):
    inspection = submitted(inspector)
    with pytest.raises(ValidationError, match="no longer be changed"):
        enter(inspection, inspector, "gross", "1085.00")

    take_back(inspection=inspection, by=inspector)

    assert enter(inspection, inspector, "gross", "1085.00").entry == 51


def test_a_returned_inspection_shows_the_comments_and_goes_in_again(inspector, supervisor):
    inspection = submitted(inspector)
    client_of(supervisor).post(reverse("review", args=[inspection.pk]), {"comments": "Lot <b>?"})

    assert (
        "Lot &lt;b&gt;?"
        in client_of(inspector).get(inspection.get_absolute_url(), follow=True).text
    )
    assert hand_in(inspection, inspector).state == "submitted"


def test_only_a_supervisor_returns_and_only_with_comments(inspector, colleague, supervisor):
    inspection = submitted(inspector)

    with pytest.raises(PermissionDenied):
        send_back(inspection=inspection, by=colleague, comments="No")
    with pytest.raises(ValidationError, match="Give a reason"):
        send_back(inspection=inspection, by=supervisor, comments=" ")


def test_an_abandoned_draft_keeps_its_readings_and_its_reason(inspector):
    inspection = abandon(inspection=weighed(inspector), by=inspector, reason="Wrong batch")

    assert (fresh(inspection).state_note, inspection.readings.count()) == ("Wrong batch", 63)
    with pytest.raises(ValidationError, match="no longer be changed"):
        hand_in(inspection, inspector)


def test_a_returned_inspection_takes_the_traders_new_name(inspector, supervisor):
    inspection = submitted(inspector)
    Trader.objects.update(name="Example Renamed")

    send_back(inspection=inspection, by=supervisor, comments="Name?")

    assert fresh(inspection).trader_name == "Example Renamed"
    assert "renamed" in fresh(inspection).search_text
