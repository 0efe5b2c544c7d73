import pytest
from django.urls import reverse

from instruments.models import Instrument
from tests.instruments.registry import GUIDE_VERIFIED, make_instrument
from tests.support.people import client_of

NEW_BALANCE = "/instruments/new/balance/"


@pytest.fixture
def balance(admin):
    return make_instrument(admin, "balance", GUIDE_VERIFIED)


def writing_pages(balance):
    of_instrument = ("instrument-edit", "instrument-out-of-service", "instrument-return")
    certificate = balance.certificates.get()
    return [
        NEW_BALANCE,
        *(reverse(name, args=[balance.pk]) for name in (*of_instrument, "certificate-new")),
        *(reverse(f"certificate-{a}", args=[certificate.pk]) for a in ("supersede", "withdraw")),
    ]


def test_everyone_reads_and_only_admins_write(client, admin, inspector, supervisor, balance):
    reading = ["/instruments/", "/planner/", "/rules/", balance.get_absolute_url()]
    reading.append(balance.certificates.get().get_absolute_url())
    for other in map(client_of, (inspector, supervisor)):
        assert {other.get(url).status_code for url in reading} == {200}
        for url in writing_pages(balance):
            assert other.get(url).status_code == other.post(url, {"reason": "x"}).status_code == 403
            assert all(url not in other.get(page).text for page in reading)
    assert {client_of(admin).get(url).status_code for url in writing_pages(balance)} == {200}
    for url in reading + writing_pages(balance):
        assert client.get(url).url.startswith("/login/")


def test_registering_leads_to_the_first_certificate_and_takes_the_makers_port(admin):
    response = client_of(admin).post(NEW_BALANCE, {"name": "B1", "protocol": "sbi"})
    made = Instrument.objects.get()
    assert response.url == reverse("certificate-new", args=[made.pk])
    assert (made.baud_rate, made.data_bits, made.parity, made.stop_bits) == (1200, 7, "odd", 1)


def test_only_port_settings_of_ones_own_outlast_a_change_of_protocol(admin):
    client = client_of(admin)
    client.post(NEW_BALANCE, {"name": "B1", "protocol": "sbi", "baud_rate": 19200})
    url = reverse("instrument-edit", args=[Instrument.objects.get().pk])
    client.post(url, client.get(url).context["form"].initial | {"protocol": "and"})
    edited = Instrument.objects.get()
    assert (edited.baud_rate, edited.parity) == (19200, "even")


def test_an_edit_from_a_stale_page_does_not_undo_a_colleagues(admin, balance):
    client, url = client_of(admin), reverse("instrument-edit", args=[balance.pk])
    opened = client.get(url)
    shown = opened.context["form"].initial
    assert f'name="seen_revision" value="{shown["seen_revision"]}"' in opened.text
    client.post(url, shown | {"serial_number": "SN-7"})

    page = client.post(url, shown | {"make": "Typed meanwhile"})

    assert "changed after you opened the page" in page.text
    assert 'value="Typed meanwhile"' in page.text
    assert Instrument.objects.get().serial_number == "SN-7"


def test_a_name_in_use_is_refused_at_its_field(admin, balance):
    response = client_of(admin).post(NEW_BALANCE, {"name": balance.name, "make": "Kept"})
    assert list(response.context["form"].errors) == ["name"]
    assert 'value="Kept"' in response.text


def test_an_unknown_kind_is_not_found(admin):
    assert client_of(admin).get("/instruments/new/ruler/").status_code == 404


def test_the_list_says_why_an_instrument_cannot_be_used(admin, balance):
    client = client_of(admin)
    out = reverse("instrument-out-of-service", args=[balance.pk])
    assert client.post(out, {"reason": " "}).context["form"].errors["reason"]
    client.post(out, {"reason": "<b>Dropped</b>"})
    assert "out of service: &lt;b&gt;Dropped" in client.get("/instruments/").text

    back = reverse("instrument-return", args=[balance.pk])
    client.post(back, {"reason": "Repaired"})
    assert "Cannot be used" not in client.get("/instruments/").text
    assert "in service already" in client.post(back, {"reason": "Again"}).text

    withdraw = reverse("certificate-withdraw", args=[balance.certificates.get().pk])
    client.post(withdraw, {"reason": "Void"})
    assert "its certificate was withdrawn" in client.get("/instruments/").text
    assert "already been withdrawn" in client.post(withdraw, {"reason": "Again"}).text


def test_the_history_words_a_certificate_in_the_readers_language(admin, balance):
    page = client_of(admin).get(balance.get_absolute_url(), headers={"Accept-Language": "de"}).text
    history = page[page.index('class="history') :]
    assert ("Klasse II" in history, "Teilbereiche (" in history) == (True, True)
    assert not any(word in history for word in ("pecification", "intervals", "verified"))
