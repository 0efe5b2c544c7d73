import re
from datetime import date

from accounts import audit
from accounts.audit.revisions import revision_of
from inspections.integrity import faults
from inspections.models import Inspection, Trader
from inspections.records import evaluation_of
from inspections.services.traders import note_site
from office.statistics import Statistics
from tests.inspections.device_work import on_a_device
from tests.inspections.field_work import Field, equip, known_product
from tests.inspections.making import fresh, pdf_of, signed, started, submitted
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
    for place in ("Halle Süd", "Shop", "Cellar"):
        note_site(last.trader, place, by=inspector)
    page = client_of(inspector).get(last.trader.get_absolute_url())
    sites = [
        ("Cellar", 0, None),
        ("Halle Süd", 2, date(2025, 3, 14)),
        ("Shop", 1, date(2025, 5, 5)),
    ]
    assert [(site.place, *rest) for site, *rest in page.context["sites"]] == sites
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


def add(user, name, **fields):
    return client_of(user).post("/traders/new/", {"name": name} | fields)


def merge(user, twin, into):
    url = f"/traders/{twin.pk}/merge/?q={into.name}"
    return client_of(user).post(url, {"into": into.pk, "reason": "One firm"})


def test_a_trader_exists_without_an_inspection_and_is_found_in_either_script(supervisor, inspector):
    add(supervisor, "Пример Млекара", number="0712 34", kind="packer", place="Погон 1")
    for typed in ("primer mlekara", "МЛЕКАРА", "0712"):
        [found] = client_of(inspector).get("/traders/", {"q": typed}).context["summaries"]
    known = client_of(inspector).get("/inspections/new/suggestions/?trader=пример млекара").json()
    assert (known["places"], known["premises"]) == (["Погон 1"], "packer")
    assert (found.signed, known["in_full"]) == (0, "Пример Млекара, 0712 34")
    assert "has that registration number" in add(supervisor, "Other", number="071234").text


def test_a_likely_twin_is_offered_and_never_assumed(inspector):
    equip(inspector)
    add(inspector, "Primer Šećerana d.o.o.", address="Ulica 1")
    assert "similar name" in add(inspector, "Пример Шећерана").text
    field, typed = Field(inspector), {"place": "Pogon", "premises": "packer"}
    assert field.send("start", trader_name="Пример Шећерана", **typed)["code"] == "similar-trader"
    field.do("start", same_trader=Trader.objects.get().pk)
    assert field.visit.trader.name == "Primer Šećerana d.o.o."


def test_a_namesake_is_not_filed_under_the_first_firms_address(inspector):
    equip(inspector)
    add(inspector, "Example Bakery", address="1 North Road")
    typed = {"trader_name": "Example Bakery", "place": "Shop", "premises": "shop"}
    field = Field(inspector)
    assert field.send("start", trader_address="2 South Road", **typed)["code"] == "similar-trader"
    assert field.do("start", same_trader="new").visit.trader.address == "2 South Road"

    assert field.go("/field/").send("start", **typed)["code"] == "similar-trader"
    assert "1 North Road" in field.text and "2 South Road" in field.text
    assert "tells them apart" in add(inspector, "Example Bakery", unlike="on").text


def test_a_merger_gathers_all_and_leaves_signed_reports_as_they_are(inspector, supervisor):
    report, other = (
        signed(inspector, supervisor, trader="Пример"),
        submitted(inspector, trader="Primer"),
    )
    twin, into, pdf = report.trader, other.trader, pdf_of(report)
    edit(inspector, twin, number="7", kind="packer")
    note_site(twin, "Cellar", by=inspector)
    row = list(Inspection.objects.filter(pk=report.pk).values())
    assert merge(inspector, twin, into).status_code == 403

    merge(supervisor, twin, into)

    client = client_of(supervisor)
    page = client.get(twin.get_absolute_url(), follow=True).context
    assert (page["trader"], page["trader"].number, page["summary"].signed) == (into, "7", 1)
    assert [(s.site.place, s.inspections) for s in page["sites"]] == [
        ("Cellar", 0),
        ("Example warehouse", 2),
    ]
    assert len(client.get(f"/inspections/?trader={into.pk}").context["page"].rows) == 2
    assert [s.trader for s in client.get("/traders/?q=Пример").context["summaries"]] == [into]
    assert [row.label for row in Statistics().traders] == ["Primer"]
    assert list(Inspection.objects.filter(pk=report.pk).values()) == row
    assert pdf_of(fresh(report)) == pdf and list(faults()) == []
    Trader.objects.update(merged_into=None)
    assert "merger of Trader" in " ".join(map(str, faults()))


def test_traders_with_different_numbers_are_not_merged(supervisor):
    add(supervisor, "Example Oils", number="1")
    add(supervisor, "Example Oils", number="2", unlike="on")
    assert "do not differ" in merge(supervisor, *Trader.objects.all()).text


def test_work_from_a_device_goes_to_the_trader_that_stands(inspector, supervisor):
    balance, _weights = equip(inspector)
    twin = known_product(inspector, balance, 1, trader="Example Shop").trader
    add(supervisor, "Example Stores")
    with on_a_device(inspector) as device:
        device.start("Example Shop").screen_product(1).finish()
    merge(supervisor, twin, Trader.objects.get(name="Example Stores"))
    assert not device.deliver().json()["kept"]
    assert device.visit.trader.name == "Example Stores"
    assert device.visit.records.get().told["trader"]["name"] == "Example Shop"


def test_a_site_is_added_once_and_a_closed_one_is_not_offered(inspector):
    trader, client = submitted(inspector).trader, client_of(inspector)

    def save(which, **fields):
        data = {"seen_revision": revision_of(trader)} | fields
        return client.post(f"/traders/{trader.pk}/sites/{which}/", data)

    assert "has that site already" in save("new", place="EXAMPLE warehouse").text
    save(trader.sites.get().pk, place="Example warehouse", closed="on")
    save("new", place="Example hall", kind="importer")
    known = client.get("/inspections/new/suggestions/?trader=Example Packer").json()
    assert known["places"] == ["Example hall"]
