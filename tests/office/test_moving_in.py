"""Lists come in from files as people save them, whole or not at all, and go out again."""

import io
import json
import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from openpyxl import Workbook

from accounts import audit
from accounts.models import User
from inspections.integrity import faults
from inspections.models import Product, Site, Trader
from instruments.models import Instrument
from instruments.registry import take_out_of_service
from metrology.messages import BadInput
from office.moving_in import LISTS
from office.moving_in.lists import move_in
from tests.inspections.field_work import Field, equip, gtin
from tests.inspections.making import kilogram
from tests.instruments.registry import GUIDE_CALIBRATED, GUIDE_PYCNOMETER, make_instrument
from tests.office.rows import client_in
from tests.support.people import client_of, make_user
from tests.support.servers import run_fillcheck

pytestmark = pytest.mark.usefixtures("admin")

FIRMS = [("Müller & Söhne, Molkerei", "Weg 1, 12345 Stadt"), ("Example Oils", "")]
BALANCE = (
    "Name;Kind;Make;Serial number;Certificate number;Issued by;Valid from;Valid until;Class;Max;e\n"
)


def take(key, content, **options):
    content = content.encode() if isinstance(content, str) else content
    return move_in(kind=LISTS[key], content=content, by=None, **{"dry_run": False} | options)


def counts(outcome):
    assert outcome.refused == []
    return tuple(outcome.counts.values())


def as_workbook(rows):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        'Name,Address\n"Müller & Söhne, Molkerei","Weg 1, 12345 Stadt"\nExample Oils,\n'.encode(),
        "Betriebe 2026\r\n\r\nNAME;Anschrift;Telefon\r\n"
        "Müller & Söhne, Molkerei;Weg 1, 12345 Stadt;1"
        "\r\n;;\r\nExample Oils;;\r\n".encode("cp1252"),
        "Адреса\tНазив\nWeg 1, 12345 Stadt\tMüller & Söhne, Molkerei\n\tExample Oils\n".encode(
            "utf-16"
        ),
        as_workbook([["Name"], [], ["Name", "Adresa"], *FIRMS]),
    ],
    ids=["commas", "german", "serbian", "workbook"],
)
def test_traders_come_in_once_however_the_file_was_saved(content):
    assert (
        counts(take("traders", content, dry_run=True)) == (2, 0, 0) and not Trader.objects.exists()
    )
    assert counts(take("traders", content)) == (2, 0, 0)
    head = audit.head()
    assert counts(take("traders", content)) == (0, 0, 2) and audit.head() == head
    assert list(Trader.objects.order_by("pk").values_list("name", "address")) == FIRMS


def test_a_number_decides_a_namesake_is_its_own_and_a_twin_is_pointed_out():
    take("traders", "Name;Address;Registration number\nBakery;North 1;07\nPrimer doo;;\n")
    lines = ["Bakery Ltd;North 2;0-7;Oven", "Bakery Ltd;;07;Shop", "Bakery;South 1;;", "Пример;;;"]
    done = take("traders", "\n".join(["Name;Address;Registration number;Site", *lines]))
    assert counts(done) == (2, 1, 0) and Trader.objects.get(number="07").sites.count() == 2
    assert done.remarks[-1] == (5, "It is added, though it may be the same as Primer doo.")


@pytest.mark.parametrize(
    ("key", "content", "line", "cause"),
    [
        ("traders", "Name,Address\nGood,\nOils,Road 1, Town", 3, "more cells"),
        ("traders", "Name;Address\nGood;\n;Road 1", 3, "Name: This field is required"),
        ("traders", "Name;Kind\nGood;\nOils;mill", 3, "none of packer"),
        ("traders", "Name;Address\nOils;A\nOils;B\nOils;", 4, "Several traders"),
        ("traders", "Name;Registration number\nOils;1\nFats;1", 3, "Line 2 says otherwise"),
        ("traders", 'Name;Address\n"Oils;A\nFats;B\nSoap";C', 2, "quotation mark"),
        ("products", "Product;Nominal quantity\nSalt;500 g ℮\nRice;500 g", 3, "yes or no"),
        ("products", "Product;Nominal quantity\nSalt;500", 2, "Add the unit"),
        ("products", "Product;Nominal quantity;EAN\nSalt;1 kg ℮;9520000000010", 2, "check digit"),
        ("products", "Product;Nominal quantity;Packer\nSalt;1 kg ℮;Mine", 2, "Import them first"),
        (
            "instruments",
            f"{BALANCE}A;balance;;;1;Lab;03/04/2026;2028-01-01;II;5100;0.1",
            2,
            "clear",
        ),
        ("instruments", f"{BALANCE}A;balance;;;1;Lab;2026-01-01;2028-01-01;II;1,500;0.1", 2, "Max"),
        ("instruments", f"{BALANCE}A;balance;M;7\nB;balance;m;7", 3, "same make and serial"),
        ("instruments", f"{BALANCE}A;balance;M;7\nA;balance;M;8", 3, "Line 2 says otherwise"),
        ("traders", "Name;Count\nOils;1\n```\nTotal;1", 4, "looks like a total"),
        ("users", "User name;Full name;Roles\nnew;Example;boss", 2, "none of inspector"),
        ("users", "User name;May log in\nadmin;no", 2, "only admin"),
    ],
)
def test_one_bad_line_is_named_and_nothing_is_stored(key, content, line, cause):
    head = audit.head()
    [refused] = take(key, content).refused
    assert refused.line == line and cause in refused.message and audit.head() == head


@pytest.mark.parametrize("content", ["Address\nRoad 1", "Name;Firma\nA;B", ""])
def test_a_file_without_one_column_of_names_is_refused(content):
    with pytest.raises(BadInput, match=r"column"):
        take("traders", content)


def test_an_imported_product_is_known_at_the_balance(inspector):
    equip(inspector)
    take("traders", "Name\nExample Mills")
    rows = [["Product", "GTIN", "Nominal quantity", "℮", "Packer"]]
    take("products", as_workbook([*rows, ["Flour", int(gtin(1)), "0,5 kg", "ja", "example mills"]]))
    field = Field(inspector).start()
    field.scan(gtin(1))
    assert (field.test.nominal, field.test.e_mark) == (500, True)
    assert field.test.product.packer.name == "Example Mills" and list(faults()) == []


def test_a_certificate_is_read_with_its_intervals_and_never_overwritten():
    rows = [BALANCE.strip().split(";")]
    rows += [
        ["Bench", "Waage", "", "", "E-1", "Lab", date(2026, 3, 4), "31.12.2028.", "iii", *each]
        for each in ([1500, 0.5], ["3 kg", 1])
    ]
    assert counts(take("instruments", as_workbook(rows))) == (1, 0, 0)
    certificate = Instrument.objects.get().certificates.get()
    assert (certificate.valid_from, certificate.valid_until) == (
        date(2026, 3, 4),
        date(2028, 12, 31),
    )
    assert [(i.max, i.e) for i in certificate.stated.intervals] == [
        (1500, Decimal("0.5")),
        (3000, 1),
    ]
    assert "supersede" in take("instruments", as_workbook(rows[:2])).refused[0].message


@pytest.mark.parametrize("day", ["14 Mar 2026", "March 14, 2026", "14. März 2026", "14/03/2026"])
def test_a_day_is_read_in_any_clear_spelling(day):
    take("instruments", f"{BALANCE}A;balance;;;1;Lab;{day};2028-01-01;II;5100;0.1")
    assert Instrument.objects.get().certificates.get().valid_from == date(2026, 3, 14)


def stock():
    traders = Trader.objects.values_list("name", "address", "number", "kind")
    sites = Site.objects.values_list("trader__name", "place", "kind", "closed")
    label = ("product_name", "gtin", "nominal", "unit", "kind", "net_weight", "e_mark", "frozen")
    instruments = [
        (
            i.name,
            i.kind,
            i.make,
            i.out_of_service,
            i.port_settings["options"],
            c.stated,
            c.valid_until,
        )
        for i in Instrument.objects.all()
        for c in i.certificates.all()
    ]
    users = User.objects.order_by("username").values_list(
        "username", "name", "is_inspector", "is_active"
    )
    products = Product.objects.values_list(*label, "packer__address", "shop__name")
    return [list(each) for each in (traders, sites, products, instruments, users)]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("language", ["en", "de", "sr-latn"])
def test_what_is_exported_imports_again(extension, language):
    both = make_user("both", "supervisor", "admin")
    client = client_in(language, both)
    with transaction.atomic():
        sites = ['=Oils;"Road 1\nTown";007;packer;Hall;importer;no', "=Oils;;007;;12/03;;yes"]
        take(
            "traders",
            "\n".join(
                [
                    "Name;Address;Registration number;Kind;Site;Kind of site;Site closed",
                    *sites,
                    "=Oils;Road 2;;",
                    "+381",
                ]
            ),
        )
        goods = [f"Oil;{gtin(1)};1125 ml ℮;;=Oils;Road 2", "Plums;;820 g, drained 480 g ℮"]
        goods += [f"Ham;{gtin(5, '23')};unequal;yes;;;+381", "Tea;;20 bags"]
        take(
            "products",
            "\n".join(
                [
                    "Product;GTIN;Nominal quantity;Frozen;Packer;Packer's address;"
                    "Shop whose own barcode it is",
                    *goods,
                ]
            ),
        )
        take("users", "User name;Full name;Roles;May log in\nleft;Example Leaver;inspector;no")
        equip(both, protocol="mt-sics", baud_rate=1200, make="M", serial_number="1")
        make_instrument(both, "balance", GUIDE_CALIBRATED, make="M", serial_number="1")
        take_out_of_service(
            by=both, instrument=make_instrument(both, "sphere", GUIDE_PYCNOMETER), reason="Lost"
        )
        verified = [{"nominal": "200", "class": "M1", "mark": mark} for mark in ("", "*")]
        make_instrument(both, "weights", {"weights": kilogram("1000.001")["weights"] + verified})
        expected = stock()
        assert list(map(len, expected)) == [3, 2, 4, 5, 3]
        files = {
            key: b"".join(client.get(f"/lists/{key}.{extension}").streaming_content)
            for key in LISTS
        }
        listed = b"".join(client.get(f"/traders/export.{extension}").streaming_content)
        for key, content in (*files.items(), ("traders", listed)):
            assert counts(take(key, content))[:2] == (0, 0), key
        transaction.set_rollback(True)
    for key, content in files.items():
        assert counts(take(key, content))[0], key
    assert stock() == expected


def test_the_page_stores_only_what_its_preview_showed(supervisor):
    client, file = client_of(supervisor), SimpleUploadedFile("list.csv", b"Name\nOils\nFats")
    shown = client.post("/lists/traders/", {"file": file}).context
    assert not Trader.objects.exists()
    take("traders", "Name\nOils")
    again = client.post("/lists/traders/", {"kept": shown["kept"], "seen": shown["seen"]})
    assert "changed since the preview" in again.text and Trader.objects.count() == 1
    done = client.post("/lists/traders/", {"kept": shown["kept"], "seen": again.context["seen"]})
    assert "The list is imported" in done.text and Trader.objects.count() == 2
    assert client.get("/lists/users/").status_code == 403


def test_an_imported_user_chooses_a_password_by_a_link_that_works_once(admin):
    [user] = take("users", "Benutzername;Name;Rolle\nNew.One;Example One;Prüfer, admin").new_users
    page = client_of(admin).get(f"/department/users/{user.pk}/").text
    link, visitor = re.search(r"/welcome/[^<]+", page)[0], Client()
    typed = dict.fromkeys(("password1", "password2"), "three quiet scales")
    assert visitor.post(link, typed).url == "/login/"
    assert visitor.post(link, dict.fromkeys(typed, "another long one")).status_code == 404
    assert (
        visitor.post("/login/", {"username": "new.one", "password": typed["password1"]}).url == "/"
    )
    assert visitor.get("/field/").status_code == 200


def test_the_same_serial_number_is_asked_about_on_the_page(admin):
    make_instrument(admin, "balance", GUIDE_CALIBRATED, make="Example M", serial_number="12-3")
    typed = {"name": "Second", "make": "example m", "serial_number": "123"}
    client, url = client_of(admin), "/instruments/new/balance/"
    assert "same make and serial number" in client.post(url, typed).text
    assert client.post(url, typed | {"confirmed": "example m|123"}).status_code == 302


@pytest.mark.system
def test_the_command_says_what_it_did_as_json(tmp_path):
    (file := tmp_path / "firms.csv").write_text("Name;Address\nOils;Road 1\nFats;\n")

    def run(*options):
        done = run_fillcheck("import", "traders", file, "--json", *options, data=tmp_path / "data")
        told = json.loads(done.stdout)
        return done.returncode, told["added"], told["unchanged"], told["refused"]

    assert [run("--dry-run"), run(), run()] == [(0, 2, 0, []), (0, 2, 0, []), (0, 0, 2, [])]
    file.write_text("Name;Address\nSoap;\n;Road 2\n")
    assert run() == (1, 0, 0, [{"line": 3, "message": "Name: This field is required."}])
