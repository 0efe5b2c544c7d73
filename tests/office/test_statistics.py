from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Department
from office.statistics import Statistics, Tally
from tests.office.rows import listed, rejected, screening
from tests.support.people import client_of


def test_rejections_are_counted_by_reason_and_screenings_apart(inspector):
    listed(inspector)
    listed(inspector, below_twice_tne=2)
    rejected(inspector)
    rejected(inspector)
    rejected(inspector, mean_failed=False, defectives_failed=True)
    rejected(inspector, defectives_failed=True)
    screening(inspector, mean_failed=True, below_twice_tne=1)
    screening(inspector, verdict="no-concern")
    rejected(inspector, state="submitted")
    total = Statistics().total
    assert total == Tally(
        tests=6, mean_only=2, defectives_only=1, both=1, below_twice=1, screenings=2, advised=1
    )
    assert (total.rejected, total.percent_rejected) == (4, Decimal("66.7"))


def test_an_amended_inspection_counts_once_as_its_newest_signed_report_has_it(inspector):
    second = rejected(inspector, amends=rejected(inspector))
    third = listed(inspector, amends=second, measured_on=date(2025, 4, 1))
    rejected(inspector, amends=third, state="submitted")
    listed(inspector, verdict="invalid", amends=rejected(inspector))
    assert Statistics().total == Tally(tests=1, withdrawn=1)
    assert Statistics(until=date(2025, 3, 31)).total == Tally(withdrawn=1)


def test_both_ends_of_the_period_count_and_an_empty_month_is_shown(inspector):
    for day in ("2024-11-29", "2024-11-30", "2025-01-01", "2025-01-01", "2025-01-02"):
        listed(inspector, measured_on=day)
    months = Statistics(date(2024, 11, 30), date(2025, 1, 1)).months
    assert [(month.label, month.tally.tests) for month in months] == [
        ("November 2024", 1),
        ("December 2024", 0),
        ("January 2025", 2),
    ]


def test_groups_and_traders_come_with_the_most_rejected_first(inspector):
    for group in ("Käse", "Käse", "KASE"):
        listed(inspector, product_group=group)
    rejected(inspector, trader="Example <Shop>")
    page = client_of(inspector).get("/statistics/?since=&until=")
    figures = page.context["statistics"]
    assert [(g.label, g.tally.tests) for g in figures.groups] == [("No group", 1), ("Käse", 3)]
    assert [row.label for row in figures.traders] == ["Example <Shop>", "Example Packer"]
    assert "<Shop>" not in page.text


@pytest.mark.parametrize(
    ("today", "since"),
    [(date(2025, 12, 31), date(2025, 1, 1)), (date(2024, 2, 29), date(2023, 3, 1))],
)
def test_it_opens_on_the_last_twelve_months(inspector, monkeypatch, today, since):
    monkeypatch.setattr(Department, "today", lambda _: today)
    figures = client_of(inspector).get("/statistics/").context["statistics"]
    assert (figures.since, figures.until) == (since, today)


def test_a_period_of_screenings_alone_has_no_share(inspector):
    screening(inspector)
    page = client_of(inspector).get("/statistics/?since=0001-01-01&until=9999-12-31")
    assert page.context["statistics"].total.percent_rejected is None
    assert "No batch was rejected" in page.text


@pytest.mark.parametrize("query", ["since=2025-02-30", "since=2025-02-01&until=2025-01-01"])
def test_a_period_that_cannot_be_read_says_so(inspector, query):
    for address in ("/statistics/", "/statistics/months.csv"):
        assert "cannot be read" in client_of(inspector).get(f"{address}?{query}", follow=True).text
