"""Readings that are queried at the balance, and packs that must be confirmed."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.integrity import faults
from tests.inspections.bench_work import Work
from tests.inspections.making import hand_in

SHORT_BATCH = ["508.00", "509.00", "510.00"] * 10  # nets of 496, 497 and 498 g


def test_a_mistyped_pack_is_queried_and_confirming_it_there_counts(inspector):
    work = Work(inspector)
    work.imports("gross", SHORT_BATCH[:16])

    answer = work.types("559")
    assert (answer["status"], answer["code"]) == ("queried", "queried")
    assert "559 is far from the expected 509" in answer["message"]
    assert work.types("559", confirmed="559")["status"] == "saved"
    work.imports("gross", SHORT_BATCH[17:])

    assert (work.evaluation.verdict, work.findings["outlier-decides"]) == ("accepted", "warning")
    assert work.evaluation.record.gross.confirmed == [17]


@pytest.mark.parametrize(
    ("text", "status"), [("524", "saved"), ("524.01", "queried"), ("493.99", "queried")]
)
def test_an_outlier_is_queried_once_it_is_off_by_more_than_the_tne(inspector, text, status):
    work = Work(inspector)
    work.imports("gross", SHORT_BATCH[:9])

    assert work.types(text)["status"] == status


def test_packs_that_scatter_widely_are_not_queried_for_it(inspector):
    work = Work(inspector)
    work.imports("gross", ["500", "525", "512", "504", "521", "509"])

    assert work.types("532")["status"] == "saved"


@pytest.mark.parametrize(("text", "status"), [("482", "saved"), ("481.99", "queried")])
def test_a_first_pack_beyond_the_absolute_limit_is_queried(inspector, text, status):
    assert Work(inspector).types(text)["status"] == status


def test_an_own_tare_that_puts_its_pack_beyond_the_limit_is_queried(inspector):
    work = Work(inspector, tares=(), tare_method="individual", test="destructive")
    work.imports("gross", ["700", "680"])

    assert work.types("200", "own-tare")["status"] == "saved"
    assert "short by more than twice" in work.types("211", "own-tare")["message"]


def test_net_weights_typed_as_gross_are_queried_once(inspector):
    work = Work(inspector)

    answers = [work.types(text) for text in ("502", "501", "503")]

    assert [answer["status"] for answer in answers] == ["saved", "saved", "queried"]
    assert "Are they gross weights" in answers[2]["message"]
    assert work.types("503", confirmed="503")["status"] == work.types("502")["status"] == "saved"


def test_a_net_weight_under_a_heavy_tare_is_queried_at_once(inspector):
    answer = Work(inspector, tares=["300.00"] * 10).types("502")

    assert (answer["status"], "with the packaging" in answer["message"]) == ("queried", True)


@pytest.mark.parametrize(("tares", "text"), [(10, "0.514"), (10, "0,51"), (0, "0.51")])
def test_kilograms_get_a_hint(inspector, tares, text):
    answer = Work(inspector, tares=["12.00"] * tares).types(text)

    assert answer["status"] != "saved"
    assert f"type “{text.replace(',', '.')} kg” or 51" in answer["message"]


@pytest.fixture
def imported(inspector):
    """An import is not queried pack by pack."""
    work = Work(inspector)
    work.imports("gross", [*SHORT_BATCH[:16], "559.00", *SHORT_BATCH[17:]])
    return work


def test_a_pack_that_decides_blocks_submitting_and_the_page_leads_to_it(imported, inspector):
    with pytest.raises(ValidationError, match="Pack 17 lies far from the others"):
        hand_in(imported.inspection, inspector)

    response = imported.client.get(imported.inspection.get_absolute_url(), follow=True)

    assert response.redirect_chain[-1][0].endswith("/readings/gross/17/")
    assert "Weigh it again" in response.text


@pytest.mark.parametrize(("text", "verdict"), [("559", "accepted"), ("509", "rejected")])
def test_weighing_it_again_confirms_or_corrects_it(imported, inspector, text, verdict):
    url = reverse("reading", args=[imported.inspection.pk, "gross", 17])

    imported.client.post(url, {"version": 1, "text": text, "reason": "Weighed again"})

    assert hand_in(imported.inspection, inspector).verdict == verdict
    page = imported.page("result")
    marks = [f'"pack-mark">{mark}<' in page for mark in ("Confirmed", "Corrected")]
    assert marks == [verdict == "accepted", verdict == "rejected"]
    assert list(faults()) == []
