"""Input past each stated limit is refused quickly, and with little memory."""

import io
import json
import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from metrology.messages import BadInput
from tests.support.processes import in_child
from tests.support.servers import environment
from tests.support.timing import Figures

MEMORY_BYTES = 10**9
SECONDS = 2

Case = tuple[Callable[[Any], object], Callable[[], Any]]  # the reader, and what makes its input


def limits(figures: Figures) -> None:
    with tempfile.TemporaryDirectory(prefix="fillcheck-stress-") as data:
        for name, seconds in in_child(environment(data), _refuse_all):
            figures.show(name, seconds, "s", at_most=SECONDS)


def _refuse_all() -> list[tuple[str, float]]:
    from fillcheck.upgrades import migrate

    migrate()
    cases = _texts() | _tables() | _records() | _certificates() | _pdfs_and_seals() | _uploads()
    cases |= _backups() | _rule_files()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    return [_timed(name, read, make()) for name, (read, make) in cases.items()]


def _timed(name: str, read: Callable[[Any], object], data: Any) -> tuple[str, float]:
    """The part of `name` after its colon is what the refusal has to say."""
    from django.core.exceptions import ValidationError

    began, answer = time.process_time(), "It was accepted."
    try:
        read(data)
    except (BadInput, ValidationError, MemoryError) as refusal:
        answer = str(refusal) or "Out of memory."
    if name.partition(": ")[2] not in answer:
        return f"{name}; but: {answer}", float("inf")
    return name, time.process_time() - began


def _texts() -> dict[str, Case]:
    from metrology.instruments.weight_list import read_weight_list
    from metrology.reading.formula import read_formula
    from metrology.reading.numbers import read_mass
    from metrology.reading.protocols import read_line
    from metrology.reading.tables import read_table

    return {
        "number: long": (read_mass, lambda: "1" * 5_000_000),
        "formula: long": (read_formula, lambda: "1 g + " * 800_000),
        "balance's line: not a weighing": (
            partial(read_line, protocol="sbi"),
            lambda: "1 " * 2_500_000,
        ),
        "balance's log: 100000 lines": (
            partial(read_table, protocol="sbi"),
            lambda: b"1\n" * 10**6,
        ),
        "weights: 5000 characters": (read_weight_list, lambda: "1 g, " * 10**6),
        "weights: 200 weights": (read_weight_list, lambda: "999x1 g;" * 600),
    }


def _tables() -> dict[str, Case]:
    from metrology.reading.tables import read_table
    from tests.metrology.reading.test_limits import PAST_A_LIMIT

    return {f"table: {cause}": (read_table, make) for cause, make in PAST_A_LIMIT.items()}


def _rule_files() -> dict[str, Case]:
    from metrology.law.rule_files import read_rule_set
    from tests.metrology.law.test_rule_files import PAST_A_LIMIT

    return {f"rule file, {name}": (read_rule_set, make) for name, make in PAST_A_LIMIT.items()}


def _records() -> dict[str, Case]:
    from metrology.record.parsing import read_record
    from tests.support.examples import example

    def with_packs(readings: list[str]) -> bytes:
        gross = {"balance": "A", "readings": readings}
        return json.dumps(example("shampoo") | {"gross": gross}).encode()

    return {
        "record: larger than 2 MB": (read_record, lambda: b" " * 60_000_000),
        "record: nested": (read_record, lambda: b"[" * 1_900_000),
        "record: 100000 values": (read_record, lambda: b"[" + b"1," * 900_000 + b"1]"),
        "record: 2000": (read_record, lambda: with_packs(["1085.5"] * 90_000)),
        "record, huge number: gross.readings": (read_record, lambda: with_packs(["1e999999999"])),
        "record, long number: gross.readings": (read_record, lambda: with_packs(["9" * 1_900_000])),
    }


def _certificates() -> dict[str, Case]:
    from metrology.instruments.calibration.files import read_certificate
    from metrology.instruments.calibration.typed_table import read_error_table
    from tests.metrology.instruments.calibration.examples import DCC

    def with_loads(count: int) -> bytes:
        return DCC.replace("0 500 1000 2000 3000 5000", "1 " * count).encode()

    entities = b"".join(b'<!ENTITY a%d "%s">' % (n + 1, b"&a%d;" % n * 10) for n in range(12))
    return {
        "DCC: larger than 10 MB": (read_certificate, lambda: b"<" * 25_000_000),
        "DCC: levels deep": (read_certificate, lambda: b"<a>" * 90_000),
        "DCC: tags and attributes": (read_certificate, lambda: b"<a/>" * 2_000_000),
        "DCC: entities": (read_certificate, lambda: b"<!DOCTYPE a [%s]><a>&a12;</a>" % entities),
        "DCC: 5000 values": (read_certificate, lambda: with_loads(1_000_000)),
        "DCC: 100 values": (read_certificate, lambda: with_loads(500)),
        "typed certificate: 100 rows": (read_error_table, lambda: b"30\t0.1\t0.3\n" * 9000),
    }


def _pdfs_and_seals() -> dict[str, Case]:
    from django.utils import timezone

    from budgets.sealing.certificate_files import read_pkcs12
    from budgets.verifying.verification import verify
    from tests.budgets.test_seal_files import endless
    from tests.budgets.test_verify import BROKEN

    read_seal = partial(read_pkcs12, passphrase="", now=timezone.now())
    return {
        **{
            f"PDF, {kind}: {BROKEN[kind][1]}": (verify, BROKEN[kind][0])
            for kind in ("nested", "long-winded", "huge")
        },
        "seal: larger than 100 kB": (read_seal, lambda: bytes(25_000_000)),
        "seal: rounds of key derivation": (read_seal, endless),
    }


def _uploads() -> dict[str, Case]:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from PIL import Image

    from accounts.stored_files import read_scan

    def picture(side: int) -> SimpleUploadedFile:
        Image.new("1", (side, side)).save(file := io.BytesIO(), "png")
        return SimpleUploadedFile("scan.png", file.getvalue())

    return {
        "upload: larger than 25 MB": (read_scan, lambda: SimpleUploadedFile("a", bytes(6 * 10**7))),
        "upload: 64 megapixels": (read_scan, lambda: picture(9000)),
    }


def _backups() -> dict[str, Case]:
    from fillcheck.backup.restoring import restore_backup
    from fillcheck.backup.saving import write_backup
    from tests.support.backups import body_of, sealed

    write_backup(empty := io.BytesIO())

    def with_file_row(row: bytes) -> io.BytesIO:
        heading = b'"binary":["content"]}\n'
        return io.BytesIO(sealed(body_of(empty.getvalue()).replace(heading, heading + row + b"\n")))

    rows = {
        "backup, long row: larger than 8 MB": lambda: b"[" + b"1," * 50_000_000 + b"1]",
        "backup, long file: larger than 100 MB": lambda: b'[1,"a","b","c",999999999999]',
        "backup, nested row: does not write": lambda: b"[" * 400_000,
        "backup, many lists: 500000 brackets": lambda: b"[" + b"[]," * 2_500_000 + b"1]",
    }
    return {
        name: (restore_backup, lambda make=make: with_file_row(make()))
        for name, make in rows.items()
    }
