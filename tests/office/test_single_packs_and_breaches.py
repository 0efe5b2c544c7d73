from datetime import date

import pytest
from django.urls import reverse

from inspections.services.outcomes import calls_for_measure, record_outcome
from office.follow_ups import due_follow_ups
from office.statistics import Statistics, Tally
from tests.office.rows import by_heading, csv_rows, listed, screening
from tests.support.people import client_of

SINGLE = {"test": "single-packs", "mean_fill": None, "batch_size": None, "rules": "gb-2006"}
UNLAWFUL = SINGLE | {"verdict": "unlawful", "below_twice_tne": 2}
SHORT_PACK = {"test": "screening", "verdict": "follow-up", "below_twice_tne": 1}


@pytest.fixture
def rows(inspector):
    return [
        listed(inspector, **UNLAWFUL),
        listed(inspector, **SINGLE, verdict="lawful"),
        screening(inspector, verdict="inconclusive"),
        listed(inspector, label_breach=True),
    ]


@pytest.mark.parametrize(
    ("fields", "called_for"),
    [
        (UNLAWFUL, True),
        (SINGLE | {"verdict": "lawful"}, False),
        ({"test": "screening", "verdict": "inconclusive"}, False),
        ({"label_breach": True}, True),
        (SHORT_PACK, True),
        (SHORT_PACK | {"e_mark": False, "rules": "de-fpackv"}, True),
        (SHORT_PACK | {"e_mark": False}, False),
        (SHORT_PACK | {"e_mark": False, "edition": 1}, True),
    ],
)
def test_a_measure_is_called_for_where_the_law_is_broken(inspector, fields, called_for):
    assert calls_for_measure(listed(inspector, **{"edition": 2} | fields)) is called_for


def test_single_packs_are_counted_apart(rows, inspector):
    page = client_of(inspector).get(reverse("statistics"), {"since": ""}).text

    assert Statistics().total == Tally(
        tests=1, screenings=1, inconclusive=1, single_packs=2, unlawful=1, label_breaches=1
    )
    assert "verdict=unlawful" in page
    assert "label_breach=on" in page


def test_the_register_finds_each(rows, inspector):
    queries = ("verdict=unlawful", "verdict=lawful", "verdict=inconclusive", "label_breach=on")
    pages = [client_of(inspector).get(f"{reverse('register')}?{query}") for query in queries]

    assert [page.context["page"].rows for page in pages] == [[row] for row in rows]


def test_the_export_counts_short_packs_without_a_mean(rows, inspector):
    table = csv_rows(client_of(inspector).get(reverse("register-export", args=["csv"])))
    found = {row["Verdict"]: row for row in by_heading(table)}

    assert table[0][18:22] == ["Inspector", "Breach on the label", "Kind of goods", "Category"]
    assert found["Unlawful"]["Packs short by more than twice the TNE"] == "2"
    assert (found["Unlawful"]["Mean fill, %"], found["Accepted"]["Breach on the label"]) == (
        "",
        "yes",
    )


def test_a_traders_chart_leaves_out_single_packs(rows, inspector):
    context = client_of(inspector).get(rows[0].trader.get_absolute_url()).context

    assert set(context["charted"]) == set(rows[2:])
    assert (context["summary"].unlawful, context["summary"].label_breaches) == (1, 1)


def test_a_follow_up_falls_due_for_an_unlawful_pack_and_a_label(rows, inspector):
    day = date(2025, 4, 1)
    for row in (rows[0], rows[3]):
        record_outcome(inspection=row, by=inspector, measure="other", note="Told", follow_up_on=day)

    assert [due.inspection for due in due_follow_ups(day)] == [rows[0], rows[3]]
