import json
import os
import subprocess
import sys

import pytest
from cryptography.hazmat.primitives.serialization import Encoding
from django.core.management import call_command

from budgets.sealing import seals
from metrology.messages import BadInput
from tests.budgets.seal_examples import issue, pem
from tests.budgets.signed_examples import page_with, signed, small_report
from tests.support.examples import EXPECTED, ROOT, example

KEY = issue()

SIGN_WITH_A_NEW_INSTALLATION = """
from pathlib import Path
from django.core.management import call_command
from accounts.models import User
from budgets.sealing import seals
from tests.budgets.signed_examples import signed

call_command("migrate", verbosity=0)
Path("report.pdf").write_bytes(signed(seals.unlock(seals.seal_for(User.objects.create()))))
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "seal.pem").write_bytes(pem(KEY))
    (tmp_path / "report.pdf").write_bytes(signed(KEY))
    return tmp_path


def fillcheck(folder, *arguments, **environment):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("FILLCHECK", "DJANGO"))}
    return subprocess.run(
        [sys.executable, "-m", "fillcheck", *arguments],
        env=inherited | {"FILLCHECK_DATA": str(folder / "data")} | environment,
        capture_output=True,
        text=True,
    )


@pytest.mark.system
def test_it_needs_no_installation_and_creates_no_file(folder):
    done = fillcheck(folder, "verify", "report.pdf", "--trust", "seal.pem")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("report.pdf: Intact and trusted.")
    assert "Seal: Example Seal (self-issued)" in done.stdout
    (folder / "data").mkdir()
    done = fillcheck(folder, "verify", "report.pdf")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert sorted(path.name for path in folder.rglob("*")) == ["data", "report.pdf", "seal.pem"]


@pytest.mark.system
def test_the_demos_seal_is_trusted_only_on_request(folder):
    demo = {"FILLCHECK_DEMO": "1"}
    made = fillcheck(
        folder, "shell", "-c", SIGN_WITH_A_NEW_INSTALLATION, **demo, PYTHONPATH=str(ROOT)
    )
    assert made.returncode == 0, made.stderr
    assert fillcheck(folder, "verify", "report.pdf", **demo).returncode == 0
    assert "signer is unknown" in fillcheck(folder, "verify", "report.pdf").stderr
    address = f"sqlite:///{folder}/data/demo/fillcheck.sqlite3"
    assert fillcheck(folder, "verify", "report.pdf", DATABASE_URL=address).returncode == 0


@pytest.mark.system
def test_a_broken_installation_does_not_stop_it(folder):
    (folder / "data").mkdir()
    (folder / "data" / "fillcheck.sqlite3").write_text("No database. " * 100)
    done = fillcheck(folder, "verify", "report.pdf", "--trust", "seal.pem")
    assert done.returncode == 0
    assert done.stderr == "The installation's database cannot be read, so only --trust counts.\n"


def test_a_replaced_seal_of_the_installation_is_still_trusted(folder, admin, supervisor, capsys):
    (folder / "report.pdf").write_bytes(signed(seals.unlock(seals.seal_for(supervisor))))
    seals.issue_department_seal(by=admin)
    call_command("verify", "report.pdf", "--json")
    said = json.loads(capsys.readouterr().out)
    assert (said["outcome"], said["seal"]["subject"]) == ("trusted", "Example Department")
    assert said["verdict"] == EXPECTED["shampoo"]["verdict"]
    assert said["record"]["product"]["name"] == example("shampoo")["product"]["name"]


FAILURES = {
    "unknown-signer": (lambda: signed(issue("Two\nlines")), "Intact, but the signer is unknown."),
    "unsigned": (lambda: small_report().pdf, "Unsigned."),
    "changed": (lambda: signed(KEY) + b" ", "Changed after signing."),
    "result-differs": (
        lambda: signed(KEY, page_with({"record.json": example("shampoo"), "result.json": {}})),
        "The result differs on recomputing. verdict is null in the report",
    ),
}


@pytest.mark.parametrize("outcome", FAILURES)
def test_each_failure_is_one_line_and_status_1(db, folder, capsys, outcome):
    make, words = FAILURES[outcome]
    (folder / "report.pdf").write_bytes(make())
    for form in ([], ["--json"]):
        with pytest.raises(SystemExit, match="1"):
            call_command("verify", "report.pdf", "--trust", "seal.pem", *form)
    said = capsys.readouterr()
    [line] = said.err.splitlines()
    assert line.startswith(f"report.pdf: {words}")
    assert json.loads(said.out)["outcome"] == outcome


@pytest.mark.parametrize(
    "content",
    [
        KEY.certificate.public_bytes(Encoding.DER),
        pem(issue()) + pem(KEY),
        pem(KEY).decode().replace("\n", "\r\n").encode("utf-16"),
        ("Schlüssel:\n" + pem(KEY).decode().replace("\n", " \n  ")).encode("utf-8-sig"),
    ],
    ids=["DER", "bundle", "Notepad", "pasted"],
)
def test_trust_takes_certificates_as_people_save_them(db, folder, capsys, content):
    (folder / "saved").write_bytes(content)
    (folder / "other").write_bytes(pem(issue()))
    call_command("verify", "report.pdf", "--trust", "saved", "--trust", "other")
    assert "Intact and trusted." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        (["missing.pdf"], "missing.pdf: The file cannot be read"),
        (["seal.pem"], "seal.pem: This is not a PDF"),
        (["report.pdf", "--trust", "report.pdf"], "report.pdf: This is not a certificate"),
    ],
)
def test_a_wrong_file_is_named(db, folder, arguments, line):
    with pytest.raises(BadInput, match=line):
        call_command("verify", *arguments)
