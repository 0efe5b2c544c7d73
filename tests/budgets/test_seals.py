import threading
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from accounts import audit
from accounts.models import AuditEntry
from budgets.models import Seal
from budgets.sealing import seals
from metrology.messages import BadInput
from tests.budgets.seal_examples import PASSPHRASE, authority, issue, p12, rsa_key
from tests.budgets.signed_examples import pdfsig, signed
from tests.support.people import make_user


def load_for_department(admin, key):
    return seals.load_department_seal(by=admin, content=p12(key), passphrase=PASSPHRASE)


def load_own(user, key, passphrase=PASSPHRASE):
    return seals.load_personal_seal(by=user, content=p12(key, passphrase), passphrase=passphrase)


def travel(monkeypatch, days):
    later = timezone.now() + timedelta(days=days)
    monkeypatch.setattr(timezone, "now", lambda: later)


def test_the_first_signing_needs_no_set_up(supervisor, tmp_path):
    seal = seals.seal_for(supervisor)
    assert not seal.needs_passphrase
    assert seal.description().startswith("Self-issued seal of Example Department. No certif")
    assert "Signature is Valid." in pdfsig(tmp_path, signed(seals.unlock(seal)))
    assert seals.seal_for(supervisor) == seal
    assert [entry.action for entry in audit.history(seal)] == ["seal.generated"]


def test_a_long_name_in_cyrillic_fits_the_certificate(department, supervisor):
    department.name = "Пример дирекције за мере и драгоцене метале, сектор за надзор"
    department.save()
    assert seals.seal_for(supervisor).subject.startswith("Пример дирекције за мере")


@pytest.mark.parametrize("renewing", [False, True])
def test_nodes_that_need_a_seal_at_once_get_the_same(
    emptied_afterwards, supervisor, monkeypatch, renewing
):
    if renewing:
        seals.seal_for(supervisor)
        travel(monkeypatch, 4000)
    all_found_none, generate = threading.Barrier(4, timeout=60), seals.self_issued_key

    def together(*args, **kwargs):
        all_found_none.wait()
        return generate(*args, **kwargs)

    def node(_):
        try:
            return seals.seal_for(supervisor).pk
        finally:
            connection.close()

    monkeypatch.setattr(seals, "self_issued_key", together)
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(node, range(4)))) == 1
    assert Seal.objects.count() == 1 + renewing
    assert AuditEntry.objects.count() == 1 + 2 * renewing
    assert list(audit.chain_faults()) == []


def test_a_generated_seal_renews_itself_and_the_old_one_stays_trusted(supervisor, monkeypatch):
    old = seals.seal_for(supervisor)
    travel(monkeypatch, 4000)
    new = seals.seal_for(supervisor)
    assert new != old and not new.expired
    assert seals.sealed_certificates() == [seals.certificate_of(new), seals.certificate_of(old)]


def test_an_expired_loaded_seal_is_not_quietly_swapped(admin, supervisor, monkeypatch):
    load_for_department(admin, issue())
    travel(monkeypatch, 400)
    with pytest.raises(BadInput, match=r"department's seal expired on 20.* An admin must"):
        seals.seal_for(supervisor)


def test_an_expired_personal_seal_blocks_until_it_is_retired(supervisor, monkeypatch):
    load_own(supervisor, issue())
    travel(monkeypatch, 400)
    with pytest.raises(BadInput, match="Your personal seal expired"):
        seals.seal_for(supervisor)
    assert seals.has_personal_seal(supervisor)
    seals.retire_personal_seal(by=supervisor)
    assert not seals.has_personal_seal(supervisor)
    assert seals.seal_for(supervisor).owner is None


def test_a_loaded_seal_says_who_issued_it_and_its_issuer_is_not_trusted(admin, supervisor):
    key = issue(by=authority(), key=rsa_key())
    load_for_department(admin, key)
    seal = seals.seal_for(supervisor)
    assert seal.description().startswith("Seal issued to Example Seal by Example Authority. SHA")
    assert seals.unlock(seal).issuers == key.issuers
    assert seals.sealed_certificates() == [key.certificate]


def test_a_personal_seal_is_its_owners_alone_and_needs_the_passphrase(supervisor):
    key = issue("Example supervisor", by=authority())
    load_own(supervisor, key)
    seal = seals.seal_for(supervisor)
    assert seal.needs_passphrase
    assert seal.description().startswith("Personal certificate issued to Example supervisor by")
    assert seals.seal_for(make_user("deputy", "supervisor")).owner is None
    for wrong in ("", PASSPHRASE.upper()):
        with pytest.raises(BadInput, match="passphrase of your personal seal is wrong"):
            seals.unlock(seal, wrong)
    opened = seals.unlock(seal, unicodedata.normalize("NFD", PASSPHRASE))
    assert opened.private_key.private_numbers() == key.private_key.private_numbers()


def test_a_personal_seal_without_a_passphrase_is_refused(supervisor):
    with pytest.raises(BadInput, match="needs a passphrase"):
        load_own(supervisor, issue(), "")


def test_one_certificate_is_not_two_peoples_seal(admin, supervisor):
    key = issue()
    load_own(supervisor, key)
    with pytest.raises(BadInput, match="somebody else's seal"):
        load_for_department(admin, key)
    load_own(supervisor, key, "a new passphrase")
    assert seals.unlock(seals.seal_for(supervisor), "a new passphrase")


def test_a_changed_secret_is_named_and_a_new_seal_mends_it(admin, supervisor, settings):
    seal = seals.seal_for(supervisor)
    settings.SECRET_KEY = "another secret"
    with pytest.raises(BadInput, match="secret key has changed"):
        seals.unlock(seal)
    seals.issue_department_seal(by=admin)
    assert seals.unlock(seals.seal_for(supervisor))


def test_the_database_holds_no_readable_key_and_none_once_retired(admin):
    key = issue()
    seal = load_for_department(admin, key)
    number = key.private_key.private_numbers().private_value.to_bytes(32)
    assert number not in bytes(Seal.objects.get().encrypted_key)
    seals.issue_department_seal(by=admin)
    seal.refresh_from_db()
    assert bytes(seal.encrypted_key) == b""
    with pytest.raises(BadInput, match="retired"):
        seals.unlock(seal)


def test_the_database_refuses_to_delete_change_or_revive_a_seal(admin):
    old, new = (Seal.objects.filter(pk=seals.issue_department_seal(by=admin).pk) for _ in "12")
    for change in (old.delete, lambda: new.update(chain=""), lambda: old.update(retired_at=None)):
        with pytest.raises(IntegrityError, match="A seal is retired"), transaction.atomic():
            change()


def test_each_change_needs_its_role(admin, supervisor):
    for change in (
        lambda: load_for_department(supervisor, issue()),
        lambda: seals.issue_department_seal(by=supervisor),
        lambda: load_own(admin, issue()),
        lambda: seals.retire_personal_seal(by=admin),
    ):
        with pytest.raises(PermissionDenied):
            change()
