"""What the server hands out to a device."""

import gzip
import io
import json
import zipfile

from django.test import Client

from fillcheck.device import kit
from tests.inspections.field_work import SHORT, Field, equip, known_product
from tests.inspections.making import approve
from tests.support.examples import ROOT
from tests.support.people import client_of


def tables_for(user):
    copy = client_of(user).get("/field/copy/").json()
    tables = {}
    for table in json.loads(copy["data"])["tables"]:
        rows = (
            dict(zip(table["fields"], row, strict=True)) | table["given"] for row in table["rows"]
        )
        tables.setdefault(table["table"].partition("_")[2], []).extend(rows)
    return tables


def test_a_copy_has_its_users_open_visits_and_nobodys_results(
    transactional_db, emptied_afterwards, inspector, colleague, supervisor
):
    balance, _weights = equip(inspector)
    known_product(inspector, balance, 1)
    done = Field(inspector).start("Example Shop").screen_product(1, SHORT).hand_in().visit
    report = approve(done.tests.get(), supervisor)
    Field(colleague).start("Another Market").screen_product(1, ["514.4"])
    own = Field(inspector).start("Third Stall").screen_product(1, ["514.7"])

    tables = tables_for(inspector)

    assert [row["value"] for row in tables["reading"]] == ["514.7"]
    assert [row["id"] for row in tables["visit"] if row["state"] == "open"] == [own.visit.pk]
    assert {row["id"]: len(row) < 12 for row in tables["inspection"]} == {
        report.pk: True,  # only that a follow-up is due
        own.test.pk: False,
    }
    assert {name for row in tables["user"] for name in row} == {
        "id",
        "name",
        "is_inspector",
        "is_active",
    }
    assert {row["subject"] for row in tables["auditentry"]} == {
        *(f"visit:{own.visit.pk}", f"inspection:{own.test.pk}")
    }
    assert tables["submission"] == [] and "seal" not in tables and len(tables["trader"]) == 4


def test_only_the_two_workers_may_run_webassembly(db):
    policies = {
        name: Client().get(kit.address() + name)["Content-Security-Policy"]
        for name in kit.names()
        if name.startswith("js/")
    }
    allowed = [name for name, policy in policies.items() if "wasm-unsafe-eval" in policy]
    assert allowed == ["js/barcode-worker.js", "js/device-worker.js"]
    assert "unsafe" not in Client().get("/login/")["Content-Security-Policy"]


def test_a_file_is_given_only_under_its_own_release(db):
    assert Client().get("/field/kit/0123456789abcdef/js/field.js").status_code == 404
    assert Client().get(f"{kit.address()}../../pyproject.toml").status_code == 404


def test_the_program_is_our_own_calculation_and_the_kit_is_within_its_size():
    program = zipfile.ZipFile(io.BytesIO(gzip.decompress(kit.compressed(kit.PROGRAM))))
    assert (
        program.read("metrology/evaluation.py") == (ROOT / "metrology/evaluation.py").read_bytes()
    )
    assert sum(len(kit.compressed(name)) for name in kit.names()) < 12_000_000
