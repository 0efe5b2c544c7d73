import base64
import logging

import pytest
from cryptography.hazmat.primitives import hashes
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from accounts.models import AuditEntry
from budgets.models import Seal
from budgets.sealing import seals
from tests.budgets.seal_examples import PASSPHRASE, authority, issue, p12, pem
from tests.support.chromium import assert_accessible, log_in
from tests.support.people import client_of, make_user


def upload(user, route, key, passphrase=PASSPHRASE):
    data = {"file": SimpleUploadedFile("seal.p12", p12(key)), "passphrase": passphrase}
    return client_of(user).post(reverse(route), data, follow=True)


@pytest.mark.parametrize(("route", "role"), [("seal", "admin"), ("personal-seal", "supervisor")])
def test_each_page_is_for_one_role_and_looking_makes_no_seal(department, route, role):
    for other in {"inspector", "supervisor", "admin"} - {role}:
        user = make_user(other, other)
        assert client_of(user).get(reverse(route)).status_code == 403
        assert upload(user, route, issue()).status_code == 403
    assert Client().get(reverse(route)).status_code == 302
    assert client_of(make_user(role, role)).get(reverse(route)).status_code == 200
    assert not Seal.objects.exists()


def test_any_login_downloads_a_certificate_without_its_issuers(admin, inspector):
    key = issue(by=authority())
    upload(admin, "seal", key)
    address = reverse("seal-certificate", args=[Seal.objects.get().pk])
    assert client_of(inspector).get(address).content == pem(key)
    assert Client().get(address).status_code == 302


def test_a_refused_file_leaves_the_present_seal_in_use(admin, supervisor):
    present = seals.seal_for(supervisor)
    assert "certificate expired on" in upload(admin, "seal", issue(days=(-9, -1))).text
    client_of(admin).post(reverse("seal"), {"retire": ""})  # the box is not ticked
    assert seals.seal_for(supervisor) == present


def test_the_first_seal_can_be_made_ahead_of_the_first_report(admin):
    client_of(admin).post(reverse("seal"), {"retire": ""})
    assert Seal.objects.get().generated


def test_a_supervisor_sees_and_retires_only_their_own(supervisor):
    deputy = make_user("deputy", "supervisor")
    upload(deputy, "personal-seal", issue("Deputy's certificate"))
    data = {"retire": "", "understood": "on"}
    page = client_of(supervisor).post(reverse("personal-seal"), data, follow=True)
    assert "Deputy" not in page.text
    assert seals.seal_for(deputy).owner == deputy


def test_a_name_in_a_certificate_stays_text(admin):
    assert "&lt;b&gt;%(x)s" in upload(admin, "seal", issue("<b>%(x)s")).text
    assert "<b>%(x)s" in Seal.objects.get().description()


def test_the_page_warns_of_a_changed_secret(admin, settings):
    assert "secret key has changed" not in upload(admin, "seal", issue()).text
    settings.SECRET_KEY = "another secret"
    assert "secret key has changed" in client_of(admin).get(reverse("seal")).text


@pytest.mark.parametrize(("route", "role"), [("seal", "admin"), ("personal-seal", "supervisor")])
def test_no_key_or_passphrase_reaches_a_page_the_log_or_the_trail(department, caplog, route, role):
    caplog.set_level(logging.DEBUG)
    user, key = make_user(role, role), issue()
    pages = [upload(user, route, key, typed).text for typed in (PASSPHRASE + "x", PASSPHRASE)]
    trail = str(list(AuditEntry.objects.values()))
    assert key.certificate.fingerprint(hashes.SHA256()).hex() in trail
    number = key.private_key.private_numbers().private_value
    stored = bytes(Seal.objects.get().encrypted_key)
    secrets = [
        "Kennwort",
        str(number),
        f"{number:x}",
        str(stored),
        base64.b64encode(stored).decode(),
    ]
    for text in (*pages, caplog.text, trail):
        assert [secret for secret in secrets if secret in text] == []


def load_in_browser(page, key, passphrase=PASSPHRASE):
    file = {"name": "seal.p12", "mimeType": "application/x-pkcs12", "buffer": p12(key)}
    page.get_by_label("PKCS#12 file").set_input_files(file)
    page.get_by_label("Passphrase of the file").fill(passphrase)
    page.get_by_role("button", name="Load the seal").click()


@pytest.mark.browser
def test_seals_are_loaded_downloaded_and_retired_in_a_browser(page, admin, supervisor):
    log_in(page, supervisor)
    page.goto(reverse("personal-seal"))
    load_in_browser(page, issue("Example supervisor", by=authority()))
    expect(page.get_by_role("status")).to_contain_text("The seal is loaded")
    assert_accessible(page)
    page.get_by_label("I understand").check()
    page.get_by_role("button", name="Retire the seal").click()
    expect(page.get_by_text("You have none")).to_be_visible()

    log_in(page, admin)
    page.goto(reverse("seal"))
    key = issue(by=authority())
    load_in_browser(page, key, "mistyped")
    expect(page.get_by_text("The passphrase is wrong")).to_be_visible()
    assert_accessible(page)
    load_in_browser(page, key)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the certificate").click()
    assert download.value.path().read_bytes() == pem(key)
    page.get_by_label("I understand").check()
    page.get_by_role("button", name="Make a self-issued seal").click()
    expect(page.get_by_text("No certification authority vouches for it.")).to_be_visible()
    expect(page.get_by_role("listitem").filter(has_text="Example Seal")).to_contain_text("Retired")
    assert_accessible(page)
