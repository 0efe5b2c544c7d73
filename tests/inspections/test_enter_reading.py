from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from inspections.services.readings import import_readings
from inspections.worksheet import Worksheet
from tests.inspections.making import enter, enter_all, equipped, fresh, hand_in, weighed
from tests.instruments.registry import GUIDE_VERIFIED, make_instrument
from tests.support.people import client_of


@pytest.fixture
def shampoo(inspector):
    balance = make_instrument(inspector, "balance", GUIDE_VERIFIED, protocol="mt-sics")
    return weighed(inspector, packs=0, balance=balance)


def send(client, inspection, text, kind="gross", **more):
    data = {"text": text, "key": uuid4().hex, "revision": fresh(inspection).revision} | more
    url = reverse("readings", args=[inspection.pk, kind])
    return client.post(url, data, headers={"Accept": "application/json"}).json()


def gross(inspection):
    return [str(value) for value in Worksheet(inspection).values("gross")]


@pytest.mark.parametrize("language", ["en", "de", "sr-latn"])
def test_numbers_are_read_as_typed_in_every_language(inspector, shampoo, language):
    inspector.language = language
    inspector.save()
    client = client_of(inspector)

    for text in ("1.085,76", "1,085.76", "1 085,76", "1'085.76", "1,08576 kg", "+ 1085.7[6] g"):
        assert send(client, shampoo, text)["status"] == "saved"

    assert gross(shampoo) == ["1085.76"] * 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10857.6", "above this balance's Max of 5100 g"),
        ("1085.7612", "steps of 0.01 g"),
        ("1.080", "1080"),
        ("NaN", "NaN"),
        ("1e999", "1e999"),
        ("-498.5", "498.5"),
        ("17.6 oz", "oz"),
        ("50.00", "tare is above the gross"),
        ("1085\0", "Null characters"),
        ("1" * 400, "at most 300"),
    ],
)
def test_an_impossible_reading_is_refused_with_its_cause(inspector, shampoo, text, cause):
    reply = send(client_of(inspector), shampoo, text)

    assert reply["status"] == "refused"
    assert cause in reply["message"]
    assert gross(shampoo) == []


def test_a_far_value_is_queried_and_kept_once_confirmed(inspector, shampoo):
    client = client_of(inspector)

    assert send(client, shampoo, "108.57")["status"] == "queried"
    assert send(client, shampoo, "108.57", confirmed="108.75")["status"] == "queried"
    assert gross(shampoo) == []
    assert send(client, shampoo, "108.57", confirmed="108.57")["status"] == "saved"
    assert shampoo.readings.get(kind="gross").confirmed


def test_a_repeat_is_saved_once_even_after_submitting(inspector):
    inspection, client = weighed(inspector, packs=49), client_of(inspector)
    send(client, inspection, "1085.00", key="the-last-pack")
    hand_in(inspection, inspector)

    assert send(client, inspection, "1085.00", key="the-last-pack")["status"] == "saved"
    assert "no longer be changed" in send(client, inspection, "1085.00")["message"]
    assert len(gross(inspection)) == 50


def test_the_same_key_with_another_value_is_a_conflict(inspector, shampoo):
    client, url = client_of(inspector), reverse("readings", args=[shampoo.pk, "gross"])
    send(client, shampoo, "1085.00", key="the-first-pack")

    other = {"text": "1086.00", "key": "the-first-pack"}
    response = client.post(url, other, headers={"Accept": "application/json"})

    assert (response.status_code, response.json()["code"]) == (409, "conflict")
    assert send(client, shampoo, "1085.00", "tare", key="the-first-pack")["status"] == "refused"
    assert send(client, shampoo, "1085,0", key="the-first-pack")["status"] == "saved"
    assert gross(shampoo) == ["1085.00"]


def test_the_same_key_with_other_rows_is_a_conflict_in_an_import(inspector, shampoo):
    def imported(*values):
        rows = [(value, Decimal(value)) for value in values]
        return import_readings(inspection=shampoo, by=inspector, kind="gross", rows=rows, key="k")

    assert [imported("1085", "1086"), imported("1085", "1086")] == [2, 0]
    with pytest.raises(ValidationError, match="Another value has been saved"):
        imported("1085", "1086", "1087")


def test_a_reading_for_the_inspection_that_had_this_key_before_a_restore_is_refused(
    inspector, shampoo
):
    client = client_of(inspector)

    assert send(client, shampoo, "1085", begun=shampoo.begun - 60)["code"] == "other-inspection"
    assert send(client, shampoo, "1085", begun=shampoo.begun)["status"] == "saved"


def test_two_inspectors_never_overwrite_each_other(inspector, colleague, shampoo):
    send(client_of(colleague), shampoo, "1085.01")

    reply = send(client_of(inspector), shampoo, "1085.02", revision=shampoo.revision)

    assert gross(shampoo) == ["1085.01", "1085.02"]
    assert (reply["position"], reply["rows"].count("<tr>"), "append" in reply) == (2, 2, False)


def test_a_reading_is_not_put_down_to_whoever_logged_in_since(inspector, colleague, shampoo):
    url = reverse("readings", args=[shampoo.pk, "gross"])
    data = {"text": "1085", "key": uuid4().hex, "user": inspector.pk}

    assert client_of(colleague).post(url, data).status_code == 401


def test_a_reading_knows_its_time_its_author_and_its_line(inspector, shampoo):
    send(client_of(inspector), shampoo, "S S    1.08576 kg", source="balance", waited=600)

    reading = shampoo.readings.get(kind="gross")
    assert (reading.value, reading.raw) == (Decimal("1085.76"), "S S    1.08576 kg")
    assert (reading.author, reading.source) == (inspector, "balance")
    assert timedelta(minutes=10) <= reading.saved_at - reading.taken_at < timedelta(minutes=11)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("S D    1085.70 g", "stable"),
        ("S +", "verload"),
        ("T S      60.10 g", "are"),
        ("S S       0.00 g", "0.00 g"),
    ],
)
def test_a_line_that_is_no_weighing_is_named_and_left(inspector, shampoo, line, name):
    reply = send(client_of(inspector), shampoo, line, source="balance")

    assert reply["status"] == "ignored"
    assert name in reply["message"]


def test_the_live_result_asks_for_the_second_sample(inspector):
    inspection = weighed(inspector, "second-sample-rejects", packs=29)

    reply = send(client_of(inspector), inspection, "531.00")

    assert "Take the second sample; packs to go: 30" in reply["panel"]
    assert "30 / 60" in reply["panel"]
    assert f"<span>{inspection.draw['second'][-1]}</span>" in reply["panel"]


def test_the_page_asks_for_own_tares_when_the_average_is_not_allowed(inspector):
    inspection = weighed(inspector, "tare-too-variable", packs=0)

    response = client_of(inspector).get(inspection.get_absolute_url(), follow=True)

    assert response.request["PATH_INFO"].endswith("/tare/")
    assert "own tare is needed" in response.text


def test_pack_160_takes_as_many_queries_as_pack_1(inspector):
    inspection = weighed(inspector, "large-batch-class-iii", packs=0)
    client = client_of(inspector)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert send(client, inspection, "1284")["status"] == "saved"
        return len(captured)

    first = queries()
    enter_all(inspection, inspector, "gross", ["1284"] * 158)
    assert queries() == first


def test_the_plain_form_saves_keeps_what_was_refused_and_confirms(inspector, shampoo):
    client, url = client_of(inspector), reverse("readings", args=[shampoo.pk, "gross"])

    for text in ("1085.10", "1085.10", "1085.20"):  # sent twice, then again after Back
        client.post(url, {"text": text, "key": "one-and-the-same"})
    queried = client.post(url, {"text": "108.57", "key": "another-key"})
    client.post(url, {"text": "108.57", "key": "another-key", "confirmed": "108.57"})

    assert 'name="confirmed" value="108.57"' in queried.text
    assert gross(shampoo) == ["1085.10", "1085.20", "108.57"]


def test_a_wrapper_lighter_than_one_step_may_weigh_zero(inspector):
    inspection = equipped(inspector, "balance-too-coarse")

    assert enter(inspection, inspector, "tare", "0").sheet.values("tare") == [0]
