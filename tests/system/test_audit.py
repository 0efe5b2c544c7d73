"""Somebody with the keys to the database changes it past the triggers."""

import hashlib
import io
import re
from contextlib import suppress

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.db.models import Value
from django.db.models.functions import Replace

from accounts import audit
from accounts.audit import chain
from accounts.department import set_up
from accounts.models import AuditEntry, Department, StoredFile, User
from accounts.stored_files import unsaved_file
from accounts.users import create_user
from budgets.models import OwnRuleSet, Seal
from budgets.sealing import seals
from budgets.verifying.verification import verify
from fillcheck.backup.file import Reader
from fillcheck.backup.saving import write_backup
from fillcheck.backup.tables import load, tables_after
from inspections.integrity import faults
from inspections.integrity.printed_head import printed_head
from inspections.integrity.rows import TOLD_BY
from inspections.models import (
    Arrival,
    ArrivedFile,
    BalanceCheck,
    Fact,
    FilledChecklist,
    ImportedFile,
    Inspection,
    InstrumentUse,
    Operation,
    Outcome,
    Photo,
    Query,
    Reading,
    Reassessment,
    Report,
    ShopCode,
    Site,
    Submission,
    Sweep,
    Trader,
    Upholding,
    VisitCheck,
    VisitPhoto,
    VisitRecord,
)
from inspections.services.corrections import correct_reading
from inspections.services.drafts import change_inspection
from inspections.services.locking import Queried
from inspections.services.outcomes import record_outcome
from inspections.services.reassessments import catch_up, doubts_about
from inspections.services.review import amend
from inspections.services.upholding import uphold
from instruments.models import Certificate, Instrument
from instruments.registry import register_instrument, take_out_of_service, withdraw_certificate
from metrology.editions import newest
from tests.budgets.signed_examples import page_with, signed
from tests.inspections import making
from tests.instruments.registry import (
    GUIDE_CALIBRATED,
    GUIDE_VERIFIED,
    make_certificate,
    make_instrument,
)
from tests.support.backups import RELEASED
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_user
from tests.support.servers import run_fillcheck
from tests.system.released import copy_released, query, refusal, succeed


def work():
    """Report 1, its amendment as report 2, and a draft."""
    named = {"department_name": "Example Department", "time_zone": "UTC", "language": "en"}
    admin = set_up(**named, username="admin", name="Admin", roles=[], password=PASSWORD)
    inspector, supervisor = (
        create_user(by=None, username=role, name=role, roles=[role], password=PASSWORD)
        for role in ("inspector", "supervisor")
    )
    first = making.weighed(inspector, "mean-too-low")
    change_inspection(inspection=first, by=inspector, remarks=f"Quoting 1:{'f' * 64}")
    making.approve(making.hand_in(first, inspector), supervisor)
    second = amend(inspection=first, by=inspector, reason="Mistyped")
    for version, text in enumerate(["9.1", None], 1):
        mend = {"kind": "tare", "entry": 2, "version": version, "text": text, "reason": "Mistyped"}
        correct_reading(inspection=second, by=inspector, **mend)
    making.enter(second, inspector, "tare", making.example("mean-too-low")["tare"]["readings"][1])
    making.approve(making.hand_in(second, inspector), supervisor)
    draft = making.equipped(inspector, "mean-too-low")
    making.enter(draft, inspector, "tare", "27.0")
    balance = register_instrument(by=inspector, kind="balance", name="Spare balance")
    scan = unsaved_file("scan.pdf", b"%PDF-1.4", "application/pdf")
    spare = make_certificate(inspector, balance, GUIDE_VERIFIED, scan=scan)
    withdraw_certificate(by=admin, certificate=spare, reason="Another balance's")
    take_out_of_service(by=admin, instrument=balance, reason="Dropped")
    record_outcome(inspection=making.fresh(second), by=inspector, measure="fine")
    weights = make_instrument(admin, "weights", making.kilogram())
    making.check(draft, draft.uses.first().certificate.instrument, weights, "1000.00")
    with suppress(Queried):
        making.enter(draft, inspector, "gross", "125.70")
    signed_on = first.uses.first().certificate
    withdraw_certificate(by=admin, certificate=signed_on, reason="Forged")
    uphold(doubts=doubts_about(making.fresh(second)), by=supervisor, reason="It was not.")
    catch_up(seconds=60)


@pytest.fixture(scope="module")
def backup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        work()
        write_backup(file := io.BytesIO())
        transaction.set_rollback(True)
    return file.getvalue()


@pytest.fixture
def unguarded(db, backup):
    reader = Reader(io.BytesIO(backup))
    load(tables_after(reader.header.migrations), reader)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL session_replication_role = replica")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
            for (name,) in cursor.fetchall():
                cursor.execute(f"DROP TRIGGER {name}")
    yield
    transaction.set_rollback(True)


def report(sequence):
    return Report.objects.get(sequence=sequence)


def readings(inspection):
    return Reading.objects.filter(inspection=inspection, kind="tare", entry=1)


def draft():
    return Inspection.objects.get(state="draft")


def rehash_the_trail():
    previous = chain.GENESIS
    for entry in AuditEntry.objects.all():
        entry.previous_hash = previous
        entry.hash = previous = chain.hash_of(entry)
        entry.save()
        Report.objects.filter(chain_number=entry.number).update(chain_hash=entry.hash)


def put(file, content, *, with_hash=True):
    sha256 = hashlib.sha256(content).hexdigest() if with_hash else file.sha256
    StoredFile.objects.filter(pk=file.pk).update(content=content, sha256=sha256)
    return sha256


def replace_last_pdf(content):
    """With its hash, and the trail after the last anchor made to fit."""
    entry = AuditEntry.objects.filter(action="inspection.signed").last()
    entry.after["sha256"] = put(report(2).pdf, content)
    entry.save()
    rehash_the_trail()


def rewrite_the_trail():
    AuditEntry.objects.filter(number=1).update(reason="Rewritten")
    rehash_the_trail()


def change_a_signed_reading_everywhere():
    second = report(2)
    old = str(readings(second.inspection).get().value)
    readings(second.inspection).update(value="26.9")
    record = second.submission.record.replace(f'["{old}"', '["26.9"')
    Submission.objects.filter(pk=second.submission_id).update(record=record)


def write_text_for_a_reading():
    with connection.cursor() as cursor:
        cursor.execute("UPDATE inspections_reading SET value = 'many' WHERE entry = 1")


def forge_an_upholding():
    signed = report(2)
    listed = Reassessment.objects.create(
        inspection=signed.inspection, edition=newest().number, verdict="accepted", differs=True
    )
    Upholding.objects.create(reassessment=listed, by=signed.signed_by, reason="Forged")


TAMPERING = {
    "an altered entry": (
        lambda: AuditEntry.objects.filter(number=1).update(user_name="Nobody"),
        ["Audit entry 1 was altered"],
    ),
    "a removed entry": (lambda: AuditEntry.objects.filter(number=2).delete(), ["2 to 2 were rem"]),
    "a trail cut before a report": (
        lambda: AuditEntry.objects.filter(number__gte=report(2).chain_number).delete(),
        ["00002: The trail was cut short", "00002: The trail does not tell of its signing"],
    ),
    "a trail cut after the last report": (
        lambda: AuditEntry.objects.filter(
            number__gte=audit.history(draft(), "reading.entered").get().number
        ).delete(),
        ["its last change, is missing", "tare 1 is not in the trail"],
    ),
    "a trail rewritten whole, with the heads in the reports' rows": (
        rewrite_the_trail,
        ["00001: The trail was rewritten", "00002: The trail was rewritten"],
    ),
    "an altered PDF": (
        lambda: put(report(1).pdf, bytes(report(1).pdf.content) + b" ", with_hash=False),
        ["00001.pdf”, was altered", "whose hash is in the trail", "Changed after signing"],
    ),
    "an altered PDF whose hashes fit": (
        lambda: replace_last_pdf(bytes(report(2).pdf.content).replace(b"%PDF-1", b"%PDF-2")),
        ["00002: The stored PDF: Changed after signing"],
    ),
    "a PDF under another seal": (
        lambda: replace_last_pdf((RELEASED / "report.pdf").read_bytes()),
        ["a seal that the trail does not know"],
    ),
    "another report's PDF": (
        lambda: replace_last_pdf(bytes(report(1).pdf.content)),
        ["00002: The stored record is not the one in the PDF"],
    ),
    "no PDF at all": (lambda: replace_last_pdf(b"gone"), ["00002: .*not a PDF"]),
    "a removed report": (lambda: report(1).delete(), ["gap before .*00002", "00001” was signed"]),
    "the last report removed": (lambda: report(2).delete(), ["00002” was signed"]),
    "a renumbered report": (
        lambda: Report.objects.filter(sequence=2).update(sequence=3),
        ["gap before .*00003", "Its number or its signer"],
    ),
    "another verdict in the register": (
        lambda: Inspection.objects.update(verdict="accepted"),
        ["00001: The verdict in the register"],
    ),
    "a signed reading, also in the stored record": (
        change_a_signed_reading_everywhere,
        ["tare 1 is “26.9”", "tare readings are not the signed", "record is not the one"],
    ),
    "another verdict in a stored result": (
        lambda: Submission.objects.update(
            result=Replace("result", Value('"rejected"'), Value('"accepted"'))
        ),
        ["Inspection .*: A submitted record or its result is not the one in the trail"],
    ),
    "a removed result": (
        lambda: Submission.objects.update(result=None),
        ["A submitted record or its result is not the one in the trail"],
    ),
    "another cause of rejection in the register": (
        lambda: Inspection.objects.update(mean_failed=False),
        ["The register does not show the stored result"],
    ),
    "a forged decision that a report stands": (
        forge_an_upholding,
        ["under the newest edition is not the one", "why it stands is not the one in the trail"],
    ),
    "a draft's reading": (
        lambda: readings(draft()).update(value="27.5"),
        ["tare 1 is “27.5”, but the trail has “27.0"],
    ),
    "a reading's author": (
        lambda: readings(draft()).update(author=report(1).signed_by),
        ["tare 1 has another author"],
    ),
    "a removed reading": (lambda: readings(draft()).delete(), ["tare 1 was removed"]),
    "a reading that is no number": (write_text_for_a_reading, ["is “many”", "cannot be read"]),
    "a replaced scan": (
        lambda: put(Certificate.objects.exclude(scan=None).get().scan, b"%PDF-1.7"),
        ["The scan of certificate"],
    ),
    "a deleted measure": (lambda: Outcome.objects.all().delete(), [r"Measure \d+ was deleted"]),
    "a milder measure": (
        lambda: Outcome.objects.update(measure="warning"),
        ["measure “warning”, but the trail has “fine”"],
    ),
    "a forged measure": (
        lambda: Outcome.objects.create(inspection=report(1).inspection, measure="fine"),
        [r"Measure \d+ is not in the trail"],
    ),
    "a role": (lambda: User.objects.update(is_supervisor=True), ["has is_supervisor “True”"]),
    "a user": (lambda: make_user("stranger", "supervisor"), [r"User \d+ is not in the trail"]),
    "a setting": (lambda: Department.objects.update(buoyancy=False), ["has buoyancy “False”"]),
    "a trader's name": (lambda: Trader.objects.update(name="Other"), ["has name “Other”"]),
    "a report moved to another trader": (
        lambda: Inspection.objects.update(trader=Trader.objects.create(name="Other")),
        ["otherwise of its trader"],
    ),
    "a formula": (
        lambda: Certificate.objects.filter(kind="calibration", instrument__kind="balance").update(
            specification=GUIDE_CALIBRATED | {"k": "3"}
        ),
        ["has specification"],
    ),
    "a withdrawal undone": (
        lambda: Certificate.objects.update(withdrawn_at=None),
        ["withdrawn or put back outside"],
    ),
    "a failure undone": (lambda: Instrument.objects.update(out_of_service=""), ["out of service"]),
    "a seal's certificate": (
        lambda: Seal.objects.update(chain=(RELEASED / "seal.pem").read_text()),
        ["another certificate than its fingerprint"],
    ),
    "a nominal quantity": (lambda: Inspection.objects.update(nominal=200), ["has nominal “200”"]),
    "a draw": (lambda: Inspection.objects.update(draw={"first": [1]}), ["of its draw"]),
    "an amendment cut loose": (lambda: Inspection.objects.update(amends=None), ["amends another"]),
    "another instrument": (
        lambda: draft().uses.update(certificate=Certificate.objects.exclude(scan=None).get()),
        ["of its instruments"],
    ),
    "a deleted check": (lambda: BalanceCheck.objects.all().delete(), ["of its balance checks"]),
    "a query answered": (lambda: Query.objects.update(answer="withdrawn"), ["of its queries"]),
    "a doubt made light of": (
        lambda: Reassessment.objects.update(differs=False),
        ["reports in doubt is not what"],
    ),
    "a decision deleted": (lambda: Upholding.objects.all().delete(), ["why it stands is not"]),
    "another public link": (
        lambda: Report.objects.filter(sequence=1).update(token="x"),
        ["public link"],
    ),
    "an added file": (
        lambda: ImportedFile.objects.create(inspection=draft(), file=report(2).pdf),
        ["of its imported files"],
    ),
    "an added photo": (
        lambda: Photo.objects.create(inspection=report(1).inspection, file=report(2).pdf),
        ["00001: The stored photos"],
    ),
}


def test_every_table_is_audited_or_bears_on_no_decision():
    by_their_own_checks = {
        *(AuditEntry, StoredFile, OwnRuleSet, Certificate, InstrumentUse, Reading, BalanceCheck),
        *(Query, Photo, ImportedFile, Submission, Report, Reassessment, Upholding),
        *(VisitCheck, VisitPhoto, VisitRecord, FilledChecklist, Fact, Arrival),
    }
    ours = {m for m in apps.get_models() if not m.__module__.startswith(("django", "axes"))}

    # A sweep that is falsely called finished shows in the list of reports in doubt.
    # A site only offers its place, which a visit then states itself.
    # An arrived file is looked at, and gets its hash, only when it becomes a photo.
    # What an operation did, and the label that a shop's code gave, are audited by themselves.
    assert ours - by_their_own_checks - set(TOLD_BY) == {
        Sweep,
        Operation,
        ShopCode,
        ArrivedFile,
        Site,
    }


def test_honest_work_has_no_fault(unguarded):
    assert list(faults()) == []


@pytest.mark.parametrize("kind", TAMPERING)
def test_tampering_is_found_and_named(unguarded, kind):
    tamper, expected = TAMPERING[kind]
    tamper()
    lines = [str(fault) for fault in faults()]
    assert all(line.isprintable() for line in lines)
    assert [text for text in expected if not re.search(text, "\n".join(lines))] == [], lines


def test_the_head_is_the_one_that_poppler_reads_on_the_page(unguarded):
    for pdf in (bytes(report(1).pdf.content), (RELEASED / "report.pdf").read_bytes()):
        number, head = printed_head(pdf, verify(pdf).imprint)
        assert f"signing:{number}:{head}" in pdf_text(pdf).replace(" ", "")


def test_a_later_releases_report_is_named_and_its_head_is_still_checked(unguarded):
    key, second = seals.unlock(seals.seal_for(report(2).signed_by)), report(2)
    files = {"record.json": making.example("shampoo") | {"edition": 99}, "result.json": {}}
    head = f"{second.chain_number}:{second.chain_hash}"
    replace_last_pdf(signed(key, page_with(files, Release="99.0", AuditHead=head)))

    [line] = map(str, faults())

    assert line.endswith(
        "00002: The stored PDF: Intact, but from a later release of Fillcheck, "
        "which is needed to recompute its result."
    )
    rewrite_the_trail()
    assert "00002: The trail was rewritten" in "".join(map(str, faults()))


@pytest.mark.system
def test_the_command_prints_one_line_for_each_fault_and_exits_with_1(tmp_path):
    (tmp_path / "none").mkdir()
    (tmp_path / "none" / "fillcheck.sqlite3").touch()
    assert "empty" in refusal("audit", data=tmp_path / "none")
    succeed("migrate", data=copy_released(tmp_path))
    query(tmp_path, "DROP TRIGGER accounts_auditentry_no_update")
    query(tmp_path, "UPDATE accounts_auditentry SET reason = 'x' WHERE number IN (2, 5)")
    done = run_fillcheck("audit", data=tmp_path)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.splitlines() == [
        "The audit trail: Audit entry 2 was altered.",
        "The audit trail: Audit entry 5 was altered.",
    ]
