import io
import random
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.signers import pdf_signer

from budgets.report.approval import Approval
from budgets.report.pdf import render_report
from budgets.sealing import pades
from budgets.verifying.verification import verify
from metrology.evaluation import evaluate
from metrology.messages import BadInput
from metrology.record.parsing import parse_record
from tests.budgets.seal_examples import authority, issue, rsa_key
from tests.budgets.signed_examples import page_with, pdfsig, result_for, signed, small_report
from tests.support.examples import EXAMPLES, EXPECTED, example
from tests.support.timestamps import timestamp_server as timestamp_server

KEY = issue()


def outcome(pdf, *trusted):
    return verify(pdf, [key.certificate for key in trusted or [KEY]]).outcome


def with_result(change):
    result = result_for("shampoo")
    change(result)
    return signed(KEY, page_with({"record.json": example("shampoo"), "result.json": result}))


def signed_days_ago(monkeypatch, key, days):
    then = datetime.now(UTC) - timedelta(days=days)
    monkeypatch.setattr(pdf_signer, "datetime", SimpleNamespace(now=lambda tz: then))
    return pades.append_signature(
        small_report(), key, signer="Example supervisor", meaning="Approved", timestamp_url=""
    )


def test_a_whole_report_is_trusted_and_gives_its_record_back(tmp_path):
    record = parse_record(example("shampoo"))
    approval = Approval("2026-00001", "Пример", datetime.now(UTC), "Approved", "Seal", "", "0")
    pdf = signed(KEY, render_report(evaluate(record), approval=approval), signer="Пример")
    found = verify(pdf, [KEY.certificate])
    assert (found.outcome, found.signer, found.timestamp) == ("trusted", "Пример", None)
    assert (found.record, found.verdict) == (record, EXPECTED["shampoo"]["verdict"])
    assert "Signature is Valid." in pdfsig(tmp_path, pdf)


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_every_example_agrees_with_itself(name):
    assert outcome(signed(KEY, small_report(name))) == "trusted"


def test_a_seal_of_the_same_name_is_an_unknown_signer():
    found = verify(signed(issue()), [KEY.certificate])
    assert (found.outcome, found.signer_trusted) == ("unknown-signer", False)


def test_a_draft_is_unsigned():
    assert outcome(small_report().pdf) == "unsigned"


def test_the_seal_or_any_authority_above_it_may_be_trusted():
    root = authority()
    branch = authority("Example Branch", by=root)
    seal = issue(by=branch, key=rsa_key())
    pdf = signed(seal)
    assert {outcome(pdf, key) for key in (root, branch, seal)} == {"trusted"}
    assert outcome(pdf, authority()) == "unknown-signer"


def test_a_trusted_seal_vouches_for_nobody_else():
    assert outcome(signed(issue("Another", by=KEY))) == "unknown-signer"
    root = authority()
    assert outcome(signed(issue("Another", by=issue(by=root))), root) == "unknown-signer"


def test_a_report_outlives_its_seal_and_the_authority(monkeypatch):
    root = authority(days=(-900, -50))
    seal = issue(by=root, days=(-400, -100))
    pdf = signed_days_ago(monkeypatch, seal, 200)
    assert outcome(pdf, seal) == outcome(pdf, root) == "trusted"


def test_a_signature_made_after_expiry_is_not_trusted(monkeypatch):
    seal = issue(days=(-400, -100))
    found = verify(signed_days_ago(monkeypatch, seal, 50), [seal.certificate])
    assert found.outcome == "unknown-signer"
    assert "expired on" in str(found.sentence)


@pytest.mark.parametrize(
    "change",
    [
        lambda pdf: pdf + b"\n",
        lambda pdf: pdf + b"\0",
        lambda pdf: pdf + pdf,
        lambda pdf: b"\n" + pdf,
        lambda pdf: pdf[:-1],
        lambda pdf: pdf.replace(b"\n", b"\r\n"),
        lambda pdf: pdf.replace(b"/ByteRange", b"/ByteRangE"),
        lambda pdf: pdf.replace(b"000000>", b"000001>"),
        lambda pdf: pdf.replace(b"supervisor", b"Supervisor"),
    ],
)
def test_any_edit_is_a_change(change):
    assert outcome(change(signed(KEY))) == "changed"


def test_one_wrong_bit_anywhere_in_the_signed_part_is_a_change():
    pdf, chance = signed(KEY), random.Random(3)
    start = pdf.index(b"<3082")
    signed_part = [*range(start + 1), *range(pdf.index(b">", start), len(pdf))]
    for position in {*chance.sample(signed_part, 300), *signed_part[start - 20 : start + 100]}:
        damaged = bytearray(pdf)
        damaged[position] ^= 1 << chance.randrange(8)
        assert outcome(bytes(damaged)) == "changed", position


def test_an_appended_revision_is_a_change(tmp_path):
    writer, revised = IncrementalPdfFileWriter(io.BytesIO(signed(KEY))), io.BytesIO()
    writer.root["/Lang"] = generic.TextStringObject("de")
    writer.update_root()
    writer.write(revised)
    assert "Signature is Valid." in pdfsig(tmp_path, revised.getvalue())
    assert outcome(revised.getvalue()) == "changed"


def test_a_second_signature_is_a_change_even_by_a_trusted_seal(monkeypatch):
    once = SimpleNamespace(**vars(small_report()) | {"pdf": signed(KEY)})
    monkeypatch.setattr(pades, "FIELD_NAME", "Second")
    assert outcome(signed(KEY, once)) == "changed"


def test_a_time_stamp_is_shown_and_an_altered_one_is_a_change(timestamp_server):
    before = datetime.now(UTC).replace(microsecond=0)
    pdf = signed(KEY, timestamp_url=timestamp_server.url)
    stamp = verify(pdf, [KEY.certificate]).timestamp
    assert before <= stamp.time <= datetime.now(UTC)
    time, earlier = (
        f"{moment:%Y%m%d%H%M%SZ}".encode().hex().upper().encode()
        for moment in (stamp.time, stamp.time - timedelta(days=1))
    )
    assert outcome(pdf.replace(time, earlier)) == "changed"


@pytest.mark.parametrize(
    ("field", "change"),
    [
        ("verdict", lambda result: result.update(verdict="follow-up")),
        ("tne", lambda result: result.update(tne=1)),
        ("test.defectives", lambda result: result["test"].update(defectives=9)),
        ("test.defectives", lambda result: result.pop("test")),
        ("test.mean", lambda result: result["test"].update(mean=result["test"]["mean"] + 1e-5)),
        ("budget.U", lambda result: result["budget"].update(U=float("nan"))),
        ("budget.U_reported", lambda result: result["budget"].update(U_reported="0.1")),
        ("budget.fit", lambda result: result["budget"].update(fit=1)),
    ],
)
def test_a_result_that_the_record_does_not_give_is_named(field, change):
    found = verify(with_result(change), [KEY.certificate])
    assert (found.outcome, found.signer_trusted) == ("result-differs", True)
    assert found.differences[0].field == field


def test_wording_last_digits_and_other_fields_may_differ():
    def as_another_version(result):
        result["budget"]["U"] *= 1 + 1e-13
        result["budget"]["lines"] = []
        result.update(findings=[{"message": "Other words"}], novelty=1)
        del result["firmness"]

    assert outcome(with_result(as_another_version)) == "trusted"


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "it is no report: it lacks record.json"),
        ({"record.json": example("shampoo")}, "lacks result.json"),
        ({"record.json": example("shampoo") | {"new": 2}}, "record.json: new: This field"),
        ({"record.json": example("shampoo") | {"rules": "xx"}}, "record.json: rules: “xx” is none"),
        ({"record.json": example("shampoo"), "result.json": b"[" * 99}, "result.json: .* nested"),
        ({"record.json": bytes(30_000_000)}, "unpacks to more than 4 MB"),
    ],
)
def test_a_signed_file_without_a_readable_record_is_refused(files, cause):
    with pytest.raises(BadInput, match=cause):
        verify(signed(KEY, page_with(files)), [KEY.certificate])


def pdf_with_trailer(entry):
    return b"%PDF-1.7\nxref\n0 1\n0000000000 65535 f \ntrailer\n<</Size 1 " + (
        entry + b">>\nstartxref\n9\n%%EOF\n"
    )


BROKEN = {
    "empty": (lambda: b"", "not a PDF"),
    "a picture": (lambda: b"\x89PNG" + bytes(500), "not a PDF"),
    "cut off": (lambda: small_report().pdf[:900], "damaged or cut off"),
    "nested": (lambda: pdf_with_trailer(b"/A " + b"[" * 100_000), "damaged"),
    "circular": (lambda: pdf_with_trailer(b"/Prev 9"), "damaged|intricate"),
    "long-winded": (lambda: pdf_with_trailer(b"/A [" + b"1 " * 2_000_000 + b"]"), "intricate"),
    "huge": (lambda: bytes(100_000_001), "larger than 100 MB"),
}


@pytest.mark.parametrize("kind", BROKEN)
def test_a_broken_file_is_refused_in_one_line_and_nothing_is_logged(kind, caplog):
    make, cause = BROKEN[kind]
    pdf = make()
    caplog.clear()
    with pytest.raises(BadInput, match=cause):
        verify(pdf)
    assert caplog.records == []


def test_a_damaged_draft_is_unsigned_or_refused():
    pdf, chance, seen = small_report().pdf, random.Random(8), set()
    for _ in range(150):
        damaged = bytearray(pdf)
        damaged[-chance.randrange(1, 1500)] = chance.randrange(256)
        try:
            seen.add(outcome(bytes(damaged)))
        except BadInput:
            seen.add("refused")
    assert seen == {"unsigned", "refused"}
