from datetime import date

import pytest

from office import register
from office.own_rule_sets import load_rule_set, withdraw_rule_set
from tests.inspections.making import equipped, signed
from tests.office.rows import by_heading, csv_rows, listed, rejected
from tests.support.people import client_of, make_user
from tests.support.rule_files import rule_file


def found(user, **query):
    return client_of(user).get("/inspections/", query).context["page"].rows


@pytest.mark.parametrize(
    "words",
    [
        "ŠEĆER",
        "secer млекара",
        "МЛЕКАРА  Đorđe",
        "strasse",
        "l_07%",
        "2025-00001",
        "0036000291452",
        "036000291452",
        "00036000291452",
        "0 36000 29145 2",
    ],
)
def test_every_word_is_found_whatever_its_case_and_accents(inspector, words):
    wanted = listed(
        inspector, "Млекара Đorđe Straße", product_name="Šećer", lot="L_07%", gtin="0036000291452"
    )
    listed(inspector, lot="LX077")
    assert found(inspector, q=words) == [wanted]
    assert found(inspector, q=f"{words} butter") == []


def test_a_short_barcode_is_found_when_padded_to_fourteen_digits(inspector):
    wanted = listed(inspector, gtin="96385074")
    assert found(inspector, q="00000096385074") == [wanted]


def test_each_filter_narrows_the_list(inspector, colleague):
    old = rejected(inspector, measured_on=date(2024, 12, 31))
    other = listed(colleague, "Example Dairy", measured_on=date(2025, 1, 1))
    draft = equipped(inspector)
    balance = draft.uses.get(use="gross").certificate.instrument
    assert found(inspector) == [draft, other, old]
    assert found(inspector, until="2024-12-31") == found(inspector, verdict="rejected") == [old]
    assert found(inspector, since="2025-01-01", state="signed") == [other]
    assert found(inspector, inspector=colleague.pk) == [other]
    assert found(inspector, trader=other.trader_id) == [other]
    assert found(inspector, instrument=balance.pk) == [draft]


def exported(user, query):
    return by_heading(csv_rows(client_of(user).get("/inspections/export.csv", query)))


def test_a_rule_set_is_filtered_and_exported_even_after_its_withdrawal(inspector, admin):
    text = load_rule_set(by=admin, content=rule_file())
    own, european = listed(inspector, rules="own:xx-order"), listed(inspector)
    withdraw_rule_set(text=text, by=admin, reason="Repealed")
    assert found(inspector, rules="own:xx-order") == [own]
    assert found(inspector, rules="eu-76-211") == [european]
    (row,) = exported(inspector, {"rules": "own:xx-order"})
    assert row["Rule set"] == "own:xx-order"


def test_a_signer_is_filtered_and_exported_even_after_they_have_left(inspector, supervisor):
    report, other = signed(inspector, supervisor), make_user("other", "supervisor")
    listed(inspector, state="draft")
    supervisor.name, supervisor.is_active = "Renamed", False
    supervisor.save()
    assert found(inspector, signer=supervisor.pk) == [report]
    assert found(inspector, signer=other.pk) == []
    rows = exported(inspector, {})
    assert list(rows[0])[-3:] == ["Category", "Rule set", "Signed by"]
    assert [row["Signed by"] for row in rows] == ["Example supervisor", ""]


def test_a_report_is_superseded_once_its_amendment_is_signed(inspector):
    old, being_amended = listed(inspector), listed(inspector)
    listed(inspector, amends=old)
    listed(inspector, amends=being_amended, state="draft")
    assert [row for row in found(inspector) if row.superseded] == [old]
    assert client_of(inspector).get("/inspections/").text.count(">Superseded<") == 1
    assert {*found(inspector)} - {*found(inspector, current="on")} == {old}


def test_sorting_leaves_empty_cells_last_either_way(inspector):
    low, high = rejected(inspector, trader="Ćirić"), listed(inspector, "dairy")
    draft = listed(inspector, "Example", state="draft")
    assert found(inspector, sort="trader") == [low, high, draft]
    for key in ("fill", "number"):
        assert found(inspector, sort=key) == [low, high, draft]
        assert found(inspector, sort=f"-{key}") == [high, low, draft]


def test_pages_hold_each_row_once_and_their_links_keep_the_search(inspector, monkeypatch):
    monkeypatch.setattr(register, "COUNTED_AHEAD", 27)
    rows = [listed(inspector) for _ in range(30)]
    client = client_of(inspector)
    first = client.get("/inspections/?q=butter&sort=day")
    second = client.get("/inspections/?q=butter&sort=day&page=2")
    assert first.context["page"].rows + second.context["page"].rows == rows
    assert "1 to 25 of more than 27" in first.text
    assert 'href="?q=butter&amp;sort=day&amp;page=2"' in first.text
    assert "26 to 30 of 30" in second.text
    assert 'rel="next"' not in second.text
    assert 'href="/inspections/export.csv?q=butter&amp;sort=day"' in second.text
    assert "The list ends before this page" in client.get("/inspections/?page=3").text


@pytest.mark.parametrize(
    "query",
    [
        "since=yesterday",
        "since=2025-02-01&until=2025-01-01",
        "verdict=guilty",
        "inspector=1.001",
        f"trader={10**30}",
        "instrument=x",
        "rules=own:none",
        "signer=x",
        "sort=password",
        "page=0",
        f"page={10**30}",
        "q=" + "a+" * 31,
        "q=" + "a" * 301,
    ],
)
def test_a_link_that_cannot_be_read_says_so_and_lists_nothing(inspector, query):
    listed(inspector)
    for address in ("/inspections/", "/inspections/export.csv"):
        page = client_of(inspector).get(f"{address}?{query}", follow=True)
        assert "cannot be read" in page.text
        assert "Butter" not in page.text


def test_more_rows_take_no_more_queries(inspector, colleague, django_assert_num_queries):
    client = client_of(inspector)
    for number in range(10):
        listed(colleague, f"Example {number}", amends=listed(inspector))
        with django_assert_num_queries(10):
            client.get("/inspections/")
