import re
from datetime import date

from accounts import audit
from accounts.audit.revisions import revision_of
from inspections.records import evaluation_of
from tests.inspections.making import fresh, started, submitted
from tests.office.rows import listed, rejected
from tests.support.people import client_of


def edit(user, trader, **fields):
    data = {"name": trader.name, "seen_revision": revision_of(trader)} | fields
    return client_of(user).post(f"/traders/{trader.pk}/edit/", data)


def test_the_list_finds_a_trader_and_counts_an_amended_batch_once(inspector):
    listed(inspector, "Müller", amends=rejected(inspector, trader="Müller"))
    last = rejected(inspector, trader="Müller", measured_on=date(2025, 6, 1))
    listed(inspector, "Müller", state="draft")
    listed(inspector)
    page = client_of(inspector).get("/traders/?q=MULLER&page=nonsense")
    assert page.context["summaries"] == [(last.trader, 2, 1, date(2025, 6, 1), 0, 0)]


def test_the_page_shows_sites_and_charts_the_reports_that_stand(inspector):
    amendment = listed(inspector, place="Halle Süd", amends=rejected(inspector, place="Wrong"))
    low = rejected(inspector, place="halle sud", measured_on=date(2025, 1, 2))
    last = listed(inspector, state="draft", place="Shop", measured_on=date(2025, 5, 5))
    listed(inspector, state="abandoned", place="Nowhere", measured_on=date(2025, 6, 6))
    page = client_of(inspector).get(last.trader.get_absolute_url())
    sites = [("Shop", 1, date(2025, 5, 5)), ("Halle Süd", 2, date(2025, 3, 14))]
    assert page.context["sites"] == sites
    assert page.context["charted"] == [amendment, low]
    assert f'href="/inspections/{last.pk}/again/"' in page.text
    (x_high, y_high), (x_low, y_low) = re.findall(r'<svg x="(.+?)%" y="(.+?)"', page.text)
    nominal = re.search(r'y1="([\d.]+)"[^>]+dasharray', page.text)[1]
    assert float(x_low) < float(x_high)
    above, below = float(nominal) - float(y_high), float(y_low) - float(nominal)
    assert round(below / above) == 6  # 1.5 % short, and 0.25 % over


def test_open_inspections_follow_a_new_name_and_the_others_keep_theirs(inspector):
    draft, waiting, signed = started(inspector), submitted(inspector), listed(inspector)
    edit(inspector, draft.trader, name="Example Söhne", address="1 Road\r\nTown", reason="Sold")
    assert fresh(draft).trader_name == "Example Söhne"
    assert fresh(draft).search_text == f"example sohne shampoo {draft.reference.lower()}"
    assert fresh(draft).revision > draft.revision
    assert fresh(waiting).trader_name == fresh(signed).trader_name == "Example Packer"
    assert evaluation_of(fresh(waiting)).record.details.trader.name == "Example Packer"
    entry = audit.history(draft.trader).last()
    assert (entry.user, entry.reason) == (inspector, "Sold")
    assert entry.before == {"name": "Example Packer", "address": ""}
    assert entry.after == {"name": "Example Söhne", "address": "1 Road\nTown"}


def test_saving_without_a_change_logs_nothing(inspector):
    trader, head = started(inspector).trader, audit.head()
    assert edit(inspector, trader).status_code == 302
    assert audit.head() == head


def test_another_traders_name_and_a_stale_form_are_refused(inspector, colleague):
    trader = started(inspector).trader
    listed(inspector, "Example Dairy")
    assert "Another trader has that name" in edit(inspector, trader, name="EXAMPLE dairy").text
    seen = revision_of(trader)
    edit(colleague, trader, address="Town")
    assert "Nothing was saved" in edit(inspector, trader, name="New", seen_revision=seen).text
    trader.refresh_from_db()
    assert (trader.name, trader.address) == ("Example Packer", "Town")
