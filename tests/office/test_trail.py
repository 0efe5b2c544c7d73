import html
import re
from datetime import datetime
from decimal import Decimal
from unittest import mock

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts import audit
from common import on_site
from inspections.models import Inspection, Outcome
from office.trail import search, table
from tests.office.rows import by_heading, client_in, csv_rows, listed, workbook
from tests.support.people import client_of

TRAIL = "/department/trail/"


@pytest.fixture
def log(department):
    def logged(at="2026-03-31 12:00:00+00:00", **given):
        defaults = {"by": None, "action": "department.changed", "subject": department}
        with mock.patch("django.utils.timezone.now", return_value=datetime.fromisoformat(at)):
            return audit.log(**defaults | given)

    return logged


def found(admin, **query):
    """The page and the export must find the same."""
    client = client_of(admin)
    entries = list(client.get(TRAIL, query).context["found"])
    _, *rows = csv_rows(client.get(f"{TRAIL}export.csv", query))
    assert [int(row[0]) for row in rows] == [entry.number for entry in entries]
    return entries


def pages(client, query):
    while query:
        page = client.get(TRAIL + html.unescape(query))
        yield page
        query = "".join(re.findall(r'rel="next" href="([^"]+)"', page.text))


def test_a_period_holds_whole_days_of_the_department(admin, log):
    times = ("28 22:59:59", "28 23:00:00", "29 21:59:59", "29 22:00:00")  # summer time begins
    before, first, last, after = (log(f"2026-03-{time}+00:00") for time in times)
    assert found(admin, since="2026-03-29", until="2026-03-29") == [last, first]
    assert found(admin, until="2026-03-28") == [before]
    assert found(admin, since="2026-03-30") == [after]
    assert len(found(admin, since="0001-01-01", until="9999-12-31")) == 4


def test_user_and_action_narrow_the_trail_whichever_release_stored_it(admin, inspector, log):
    released = log(by=inspector, action="Settings changed")
    coded, other = log(), log(by=inspector, action="user.changed")
    assert found(admin, action="department.changed") == [coded, released]
    assert found(admin, q="department.changed") == [coded, released]
    assert found(admin, user=inspector.pk) == [other, released]
    assert found(admin, user="system") == [coded]
    assert found(admin, user=inspector.pk, action="department.changed") == [released]


@pytest.mark.parametrize(
    "words",
    ["ŠEĆER", "secer МЛЕКАРА", "strasse", "l_07%", '"a\\b"', "1088,50", "1088.5", "colleague"],
)
def test_words_are_found_whatever_their_case_and_accents(admin, colleague, log, words):
    values = {"name": "Млекара", "more": [{"lot": "L_07%", "value": Decimal("1088.50")}]}
    wanted = log(by=colleague, before={"name": 'Šećer "a\\b"'}, after=values, reason="Straße")
    log(after={"lot": "LX077", "value": "1088"})
    assert found(admin, q=words) == [wanted]
    assert found(admin, q=f"{words} butter") == []


def test_an_action_is_found_in_the_readers_language(admin, log):
    wanted, _ = log(action="Password changed"), log()
    page = client_in("de", admin).get(TRAIL, {"q": "passwort"})
    assert page.context["found"] == [wanted]


def test_a_subject_is_found_by_its_name(admin, inspector, log):
    of_user, of_batch = log(subject=inspector), log(subject=listed(inspector))
    assert found(admin, q="inspector") == [of_user]
    assert found(admin, q="butter") == [of_batch]


def test_a_report_number_or_a_reference_finds_its_entries_however_old(
    admin, inspector, log, monkeypatch
):
    monkeypatch.setattr(search, "READ_FOR_A_PAGE", 5)
    report = listed(inspector, reference="K7QF2-M9XAB")
    amendment = listed(inspector, reference=report.reference, amends=report, state="draft")
    Inspection.objects.filter(pk=amendment.pk).update(search_text="")  # as a release stored it
    own = log(subject=report, reason="Misread")
    measure = log(subject=Outcome.objects.create(inspection=report, measure="fine"))
    amending = log(subject=amendment, after={"replaces": report.number})
    mention = log(reason="See k7qf2-m9xab.")
    for _ in range(6):
        log(subject=listed(inspector))
    assert found(admin, q=report.number) == [amending, measure, own]
    assert found(admin, q="K7QF2-m9xab") == [mention, amending, measure, own]
    assert found(admin, q=f"{report.number} misread") == [own]


@pytest.mark.parametrize("query", ["?q=wanted", "?action=user.changed"])
def test_pages_hold_each_match_once_and_the_export_has_them_all(admin, log, monkeypatch, query):
    monkeypatch.setattr(search, "ENTRIES_ON_A_PAGE", 2)
    monkeypatch.setattr(table, "ENTRIES_AT_ONCE", 3)
    wanted = [(log(), log(action="user.changed", reason="Wanted"))[1] for _ in range(4)][::-1]
    first, second = pages(client_of(admin), query)
    assert (first.context["found"], second.context["found"]) == (wanted[:2], wanted[2:])
    assert f'href="{TRAIL}export.csv{query}"' in second.text
    _, *rows = csv_rows(client_of(admin).get(f"{TRAIL}export.csv{query}&before=3"))
    assert [row[0] for row in rows] == ["8", "6", "4", "2"]


def test_a_page_that_stops_searching_says_so_and_leads_on(admin, log, monkeypatch):
    monkeypatch.setattr(search, "READ_FOR_A_PAGE", 3)
    wanted, *_ = [log(reason=reason) for reason in ("Wanted", "", "", "")]
    first, second = pages(client_of(admin), "?q=wanted")
    assert "searched back to entry 2." in first.text and "No entry matches" not in first.text
    assert second.context["found"] == [wanted]
    assert "searched back" not in second.text
    assert "No entry matches" in client_of(admin).get(TRAIL, {"user": admin.pk}).text


@pytest.mark.parametrize(
    "query",
    [
        "since=yesterday",
        "since=2025-02-01&until=2025-01-01",
        "user=999999",
        "action=Signed",
        "before=0",
        f"before={10**30}",
        "q=%00",
        "q=" + "a+" * 31,
    ],
)
def test_a_link_that_cannot_be_read_says_so_and_lists_nothing(admin, log, query):
    log(reason="Instruction 7")
    for address in (TRAIL, f"{TRAIL}export.xlsx"):
        page = client_of(admin).get(f"{address}?{query}", follow=True)
        assert "cannot be read" in page.text
        assert "Instruction 7" not in page.text


def test_only_admins_export_the_trail(inspector, supervisor):
    for user in (inspector, supervisor):
        assert client_of(user).get(f"{TRAIL}export.csv").status_code == 403


def test_the_export_tells_all_of_an_entry(admin, inspector, log):
    report = listed(inspector)
    changes = {"before": {"lot": "A", "place": "Hall"}, "after": {"lot": "B", "batch_size": 9}}
    with on_site.acting(on_site.Scene(datetime.fromisoformat("2026-01-05 08:00:00.5+00:00"))):
        late = log(by=inspector, action="Signed", subject=report, reason="=1+1", **changes)
    log()
    plain, row = by_heading(workbook(client_of(admin).get(f"{TRAIL}export.xlsx")).active.values)
    assert row == {
        "Number": 1,
        "Time, Europe/Berlin": datetime.fromisoformat("2026-03-31 14:00:00"),
        "Time done, if it arrived later": datetime.fromisoformat("2026-01-05 09:00:00"),
        "User": "Example inspector",
        "Action": "Signed",
        "Code of the action": "inspection.signed",
        "Concerns": "Inspection: 2025-00001, Butter",
        "Changes": "Place of the inspection: Hall →\nLot: A → B\nPacks in the batch: 9",
        "Reason": "=1+1",
        "Hash": late.hash,
    }
    assert (plain["User"], plain["Time done, if it arrived later"]) == ("the system", None)


def test_an_export_keeps_its_language_and_zone_while_it_is_sent(admin, inspector, log):
    log(action="user.password.changed", after={"name": "A"})
    response = client_in("de", admin).get(f"{TRAIL}export.csv")
    _, english = csv_rows(client_in("en", admin).get(f"{TRAIL}export.csv"))
    _, german = csv_rows(response, ";")
    assert german[1:5] == ["2026-03-31 14:00:00+02:00", "", "System", "Passwort geändert"]
    assert english[4] == "Password changed"


@pytest.mark.parametrize("address", ["", "?q=butter", "?q=2025-00001", "export.csv?user=system"])
def test_more_entries_take_no_more_queries_and_none_counts(admin, inspector, log, address):
    client, numbers = client_of(admin), set()
    for count in (1, 60):
        for _ in range(count):
            log(subject=listed(inspector))
        with CaptureQueriesContext(connection) as queries:
            client.get(TRAIL + address).getvalue()
        numbers.add(len(queries))
        assert not any("COUNT(" in query["sql"] for query in queries)
    assert len(numbers) == 1
