import json
from datetime import date
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from accounts import audit
from accounts.audit.revisions import revision_of
from instruments import registry
from instruments.models import Certificate, Instrument
from instruments.validity import certificate_on, why_unusable
from tests.instruments.registry import (
    GUIDE_CALIBRATED,
    GUIDE_VERIFIED,
    TODAY,
    make_certificate,
    make_instrument,
)


@pytest.fixture
def balance(admin):
    return make_instrument(admin, "balance", GUIDE_VERIFIED)


def test_every_change_is_in_the_instruments_trail(admin, balance):
    registry.edit_instrument(
        by=admin, instrument=balance, seen_revision=revision_of(balance), name="Bench", make=""
    )
    registry.take_out_of_service(by=admin, instrument=balance, reason="Dropped")
    assert why_unusable(balance, TODAY) == "out of service: Dropped"
    registry.return_to_service(by=admin, instrument=balance, reason="Repaired")
    assert why_unusable(balance, TODAY) == ""
    registry.withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="Void")

    entries = list(audit.history(balance))
    assert [(entry.action, entry.reason) for entry in entries] == [
        ("instrument.registered", ""),
        ("certificate.added", ""),
        ("instrument.changed", ""),
        ("instrument.out-of-service", "Dropped"),
        ("instrument.in-service", "Repaired"),
        ("certificate.withdrawn", "Void"),
    ]
    assert (entries[2].before, entries[2].after) == ({"name": "Balance 1"}, {"name": "Bench"})
    assert why_unusable(balance, TODAY) == "its certificate was withdrawn"


def test_an_edit_of_a_row_read_earlier_does_not_put_it_back_in_service(admin, balance):
    stale = Instrument.objects.get()
    registry.take_out_of_service(by=admin, instrument=balance, reason="Dropped")
    registry.edit_instrument(
        by=admin, instrument=stale, seen_revision=revision_of(stale), make="Example"
    )
    assert Instrument.objects.get().out_of_service == "Dropped"


def test_a_certificate_is_superseded_once_and_with_a_reason(admin, balance):
    old = balance.certificates.get()
    with pytest.raises(ValidationError, match="Give a reason"):
        make_certificate(admin, balance, GUIDE_CALIBRATED, supersedes=old)
    new = make_certificate(admin, balance, GUIDE_CALIBRATED, supersedes=old, reason="Mistyped")
    assert certificate_on(balance, TODAY) == new
    with pytest.raises(ValidationError, match="superseded or withdrawn already"):
        make_certificate(admin, balance, GUIDE_CALIBRATED, supersedes=old, reason="Again")


@pytest.mark.parametrize(
    ("specification", "fields", "cause"),
    [
        (GUIDE_VERIFIED | {"class": "III"}, {}, "Only classes I and II"),
        (GUIDE_VERIFIED, {"kind": "calibration"}, "A verification states a class"),
        (GUIDE_VERIFIED, {"valid_until": date(2000, 1, 1)}, "cannot be before the first"),
        (GUIDE_VERIFIED, {"number": ""}, "cannot be blank"),
    ],
)
def test_an_impossible_certificate_is_refused(admin, balance, specification, fields, cause):
    with pytest.raises(ValidationError, match=cause):
        make_certificate(admin, balance, specification, **fields)
    assert balance.certificates.count() == 1


def test_a_certificate_sent_twice_is_stored_once(admin, balance):
    with pytest.raises(ValidationError, match="already entered"):
        make_certificate(admin, balance, GUIDE_VERIFIED, number=balance.certificates.get().number)


@pytest.mark.parametrize(
    "change",
    [
        {"number": "other"},
        {"valid_until": date(2099, 1, 1)},
        {"specification": GUIDE_CALIBRATED},
        {"derivation": {"model": "degree-1"}},
    ],
)
def test_the_database_refuses_to_change_a_certificate(balance, change):
    with pytest.raises(IntegrityError, match="never changed"), transaction.atomic():
        Certificate.objects.update(**change)


def test_the_database_refuses_to_delete_a_certificate_or_undo_a_withdrawal(admin, balance):
    registry.withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="Void")
    with pytest.raises(IntegrityError), transaction.atomic():
        Certificate.objects.update(withdrawn_at=None)
    with pytest.raises(IntegrityError), transaction.atomic():
        Certificate.objects.all().delete()


def test_a_derived_formula_says_from_what(admin, balance):
    table = json.loads((Path(__file__).parents[1] / "data/certificate-200g.json").read_text())
    derivation = {"source": "table", "table": table, "model": "through-zero"}
    derived = make_certificate(admin, balance, GUIDE_CALIBRATED, derivation=derivation)
    assert derived.derivation_note() == (
        "The formula was derived by Fillcheck from the certificate's table of errors (5 loads;"
        " model: Line through zero). Conditions of use are included as w = 1.85·10⁻⁶."
    )
    assert balance.certificates.last().derivation_note() == ""
