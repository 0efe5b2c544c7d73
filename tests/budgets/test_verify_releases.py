"""What `verify` says of the reports of this release, of the first one, and of later ones."""

import json
import re
import tomllib

import pytest
from django.core.management import call_command

from budgets.report.pdf import render_report
from budgets.verifying.verification import verify
from metrology.evaluation import evaluate
from metrology.messages import BadInput
from metrology.record.parsing import parse_record
from tests.budgets.reports import APPROVAL
from tests.budgets.seal_examples import issue, pem
from tests.budgets.signed_examples import page_with, poppler, result_for, signed
from tests.support.backups import RELEASED
from tests.support.examples import ROOT, example

KEY = issue()
RELEASE = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
SHAMPOO = example("shampoo") | {"edition": 2}
SHAMPOO["product"]["e_mark"] = True
STATED = ("number", "edition", "release", "status_url")

NEW_TO_US = {
    "a field": SHAMPOO | {"humidity": "40"},
    "goods": SHAMPOO | {"product": SHAMPOO["product"] | {"unit": "m"}},
    "a rule set": SHAMPOO | {"rules": "xx-2040"},
}


@pytest.fixture
def run(db, tmp_path, capsys):
    """The command gives its exit status, its output and its errors."""
    (tmp_path / "seal.pem").write_bytes(pem(KEY) + (RELEASED / "seal.pem").read_bytes())

    def command(pdf, *options):
        (tmp_path / "report.pdf").write_bytes(pdf)
        status = 0
        try:
            call_command(
                "verify", tmp_path / "report.pdf", "--trust", tmp_path / "seal.pem", *options
            )
        except SystemExit as end:
            status = end.code
        return status, *capsys.readouterr()

    return command


def stated(run, pdf):
    said = json.loads(run(pdf, "--json")[1])
    return [said[name] for name in STATED]


def report_of(record, release="99.0.0", key=KEY):
    files = {"record.json": record, "result.json": result_for("shampoo")}
    imprint = {"Release": release, "Number": "2040-00007", "StatusUrl": "https://example.org/7/"}
    return signed(key, page_with(files, **imprint))


def test_a_new_report_states_what_it_is_to_any_reader_of_pdf(run, tmp_path):
    rendered = render_report(evaluate(parse_record(SHAMPOO)), approval=APPROVAL)
    pdf = signed(KEY, rendered)

    info = poppler(tmp_path, pdf, "pdfinfo", "-custom")
    assert dict(re.findall(r"^Fillcheck(\w+): *(.*)$", info, re.MULTILINE)) == {
        "Release": RELEASE,
        "Number": APPROVAL.number,
        "StatusUrl": APPROVAL.verification_url,
        "AuditHead": APPROVAL.chain_head,
    }
    assert poppler(tmp_path, pdf, "pdfdetach", "-list").startswith("2 embedded files")
    assert stated(run, pdf) == [APPROVAL.number, 2, RELEASE, APPROVAL.verification_url]
    assert f"number: {APPROVAL.number}\nEdition: 2\nFillcheck release: {RELEASE}\n" in run(pdf)[1]
    assert stated(run, rendered.pdf) == stated(run, pdf + b" ") == [None] * 4


def test_the_first_releases_report_states_the_same_in_its_title_and_link(run, tmp_path):
    pdf = (RELEASED / "report.pdf").read_bytes()
    link = poppler(tmp_path, pdf, "pdfinfo", "-url").split()[-1]
    assert stated(run, pdf) == ["2026-00001", 1, "1.0.0", link]


@pytest.mark.parametrize(
    ("record", "release", "edition"),
    [
        (SHAMPOO | {"edition": 99, "humidity": "40"}, "", 99),
        ({"format": 2}, "", None),
        *((record, "99.0.0", 2) for record in NEW_TO_US.values()),
    ],
    ids=["an edition", "a format", *NEW_TO_US],
)
def test_what_only_a_later_release_knows_is_not_recomputed(run, record, release, edition):
    status, out, _ = run(report_of(record, release), "--json")

    said = json.loads(out)
    assert (status, said["outcome"], said["signer_trusted"]) == (1, "later-release", True)
    assert (said["verdict"], said["record"], said["differences"]) == (None, None, [])
    assert (said["signer"], said["seal"]["subject"]) == ("Example supervisor", "Example Seal")
    expected = ["2040-00007", edition, release or None, "https://example.org/7/"]
    assert [said[name] for name in STATED] == expected


def test_a_later_releases_report_has_its_signature_and_signer_checked(run):
    pdf = report_of(NEW_TO_US["a field"])

    status, out, err = run(pdf)

    assert status == 1
    assert re.fullmatch(r".*: Intact, but from a later release .* The signer is trusted\.\n", err)
    assert out.startswith("Verdict: not recomputed (record.json: humidity: This field is unknown.)")
    assert "Fillcheck release: 99.0.0\n" in out and "Seal: Example Seal" in out
    assert verify(pdf + b" ", [KEY.certificate]).outcome == "changed"
    stranger = verify(report_of(NEW_TO_US["a field"], key=issue()), [KEY.certificate])
    assert (stranger.outcome, stranger.signer_trusted) == ("later-release", False)
    assert "The signer is unknown." in str(stranger.sentence)


def test_a_later_releases_record_that_is_understood_is_recomputed():
    assert verify(report_of(example("shampoo")), [KEY.certificate]).outcome == "trusted"
    assert verify(report_of(example("mean-too-low")), [KEY.certificate]).outcome == "result-differs"


@pytest.mark.parametrize("release", ["1.0.0", RELEASE, "", "soon", "9" * 5000], ids=range(5))
def test_an_unknown_field_from_no_later_release_is_a_mistake(release):
    with pytest.raises(BadInput, match="humidity: This field is unknown"):
        verify(report_of(NEW_TO_US["a field"], release))
