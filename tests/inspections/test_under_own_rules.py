"""An inspection under the department's own rule set, from the draft to the verified report."""

import csv
import io
import json

import openpyxl
import pytest
from django.db import transaction
from django.urls import reverse

from accounts.models import Department
from budgets import rule_sets
from budgets.sealing.seals import current_seal
from fillcheck.backup.file import Reader
from fillcheck.backup.saving import write_backup
from fillcheck.backup.tables import load, tables_after
from inspections.integrity import faults
from inspections.services.drafts import change_inspection
from inspections.services.review import amend
from metrology.law.rule_files import read_rule_set
from office.own_rule_sets import load_rule_set, withdraw_rule_set
from tests.budgets.test_rules_page import words
from tests.inspections import making
from tests.instruments.registry import GUIDE_VERIFIED, make_instrument
from tests.support.pdf import pdf_pages, pdf_text
from tests.support.people import client_of, make_user
from tests.support.routes import ROUTES
from tests.support.rule_files import rule_file
from tests.support.servers import run_fillcheck

KEY = "own:xx-order"
ODD = "=SUM(1) %(x)s %s <b>bold</b> {{ 7 }}"
OF_A_DRAFT = {
    name: arguments[1:]
    for name, (_, *arguments) in ROUTES.items()
    if arguments[:1] == ["DRAFT"] and not {"PHOTO", "FILE"} & set(arguments)
}


@pytest.fixture
def text(admin):
    return load_rule_set(by=admin, content=rule_file())


def scoped(smallest, largest):
    rows = rule_file().decode().partition("rows = [")[2].partition("]")[0]
    row = f"{{ up_to = {largest}, percent = 3 }}"
    return [("smallest = 5", f"smallest = {smallest}"), (rows, row)]


def get(user, route, *arguments):
    return client_of(user).get(reverse(route, args=arguments), follow=True)


def test_a_signed_report_carries_its_rule_set_and_outlives_the_withdrawal(
    text, admin, inspector, supervisor, tmp_path
):
    report = making.signed(inspector, supervisor, rules=KEY)

    def shown():
        routes = ("inspection-pdf", "inspection-record")
        files = [get(inspector, route, report.pk).content for route in routes]
        return *files, words(get(inspector, "inspection-result", report.pk)), list(faults())

    pdf, record, page, found = before = shown()
    assert json.loads(record)["rules"] == read_rule_set(rule_file()).as_json()
    assert "The department's own rule set: Exampleland" in pdf_pages(pdf)[0]
    assert "The department's own rule set: Exampleland" in page
    assert found == []

    withdraw_rule_set(text=text, by=admin, reason="Repealed")
    assert shown() == before
    assert KEY not in rule_sets.offered()
    for route in ("inspect-again", "follow-up", "amend", "inspection-history"):
        assert get(inspector, route, report.pk).status_code == 200

    (tmp_path / "report.pdf").write_bytes(pdf)
    (tmp_path / "seal.pem").write_text(current_seal(None).chain)
    arguments = (tmp_path / "report.pdf", "--trust", tmp_path / "seal.pem")
    done = run_fillcheck("verify", *arguments, data=tmp_path / "none")
    assert (done.returncode, done.stderr) == (0, "")
    assert not (tmp_path / "none").exists()


def pages_that_fail(user, draft):
    client = client_of(user)
    client.raise_request_exception = False
    urls = [reverse(name, args=[draft.pk, *more]) for name, more in OF_A_DRAFT.items()]
    urls += [reverse(name, args=[draft.pk]) for name in ("inspection-pdf", "inspection-record")]
    return [
        (method.__name__, url)
        for url in ["/", *urls]
        for method in (client.get, client.post)
        if method(url).status_code >= 500
    ]


def test_a_draft_under_a_withdrawn_set_gets_advice_and_can_be_moved(
    text, admin, inspector, supervisor
):
    report = making.signed(inspector, supervisor, rules=KEY)
    withdraw_rule_set(text=text, by=admin, reason="Repealed")
    draft = amend(inspection=report, by=inspector, reason="Mistyped")

    assert pages_that_fail(inspector, draft) == []
    assert "has withdrawn its rule set" in words(get(inspector, "inspection", draft.pk))

    change_inspection(inspection=draft, by=inspector, rules="eu-76-211")
    assert making.hand_in(draft, inspector).verdict == "accepted"


@pytest.mark.parametrize(
    "changes",
    [
        scoped(5, 100),
        [("{ n = 50, accept = 2", "{ n = 60, accept = 2")],
        [("largest = 10_000", "largest = 10")],
    ],
    ids=["scope", "sample", "batch"],
)
def test_a_draft_that_a_corrected_text_no_longer_fits_breaks_no_page(
    text, admin, inspector, changes
):
    draft = making.weighed(inspector, rules=KEY)
    load_rule_set(by=admin, content=rule_file(*changes), reason="Mistyped")
    assert pages_that_fail(inspector, draft) == []


@pytest.mark.parametrize("scope", [(0, 4), (0, 50_000), (30_000, 50_000), (500, 501)])
def test_the_planner_takes_a_default_rule_set_of_another_scope(admin, inspector, scope):
    load_rule_set(by=admin, content=rule_file(*scoped(*scope)))
    Department.objects.update(rules=KEY)
    make_instrument(inspector, "balance", GUIDE_VERIFIED)
    for route in ("planner", "rules", "inspection-new"):
        assert get(inspector, route).status_code == 200


def test_the_text_of_a_rule_file_stays_text(admin, inspector, supervisor):
    texts = ("Exampleland, Prepackages Order", "text of 2020", "Sch. 2, 2.2.1", "§ 10 (2)")
    load_rule_set(by=admin, content=rule_file(*((old, ODD) for old in texts)))
    Department.objects.update(rules=KEY)
    report = making.signed(inspector, supervisor, rules=KEY)

    pages = [get(admin, route) for route in ("own-rules", "rules", "department", "trail")]
    pages += [get(inspector, "inspection-new"), get(inspector, "inspection-result", report.pk)]
    for page in pages:
        assert ODD.replace("<", "&lt;").replace(">", "&gt;") in page.text
        assert "<b>bold" not in page.text
    assert ODD in pdf_text(get(inspector, "inspection-pdf", report.pk).content)

    for route, *more in (("inspection-export", report.pk), ("register-export",)):
        book = openpyxl.load_workbook(io.BytesIO(get(inspector, route, *more, "xlsx").getvalue()))
        assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
        rows = csv.reader(io.StringIO(get(inspector, route, *more, "csv").getvalue().decode()))
        assert not [cell for row in rows for cell in row if cell.startswith("=SUM")]


def test_a_backup_carries_the_texts(db):
    with transaction.atomic():
        Department.objects.create(pk=1, name="Example Department")
        admin = make_user("admin", "admin")
        load_rule_set(by=admin, content=rule_file(('"15"', '"14"')))
        load_rule_set(by=admin, content=rule_file(), reason="Mistyped")
        write_backup(file := io.BytesIO())
        transaction.set_rollback(True)
    assert KEY not in rule_sets.offered()

    reader = Reader(io.BytesIO(file.getvalue()))
    load(tables_after(reader.header.migrations), reader)

    assert rule_sets.texts_of(KEY) == [read_rule_set(rule_file())]
    assert list(faults()) == []
