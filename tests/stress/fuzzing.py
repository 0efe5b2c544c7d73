"""The tests' seeded fuzzing, for longer: only a sound result or a refusal in one line may come."""

import copy
import io
import json
import random
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from math import isfinite

from metrology.messages import BadInput
from tests.support.processes import in_child
from tests.support.servers import environment
from tests.support.timing import Figures

Attempt = Callable[[random.Random], object]

GOOD_TEXTS = [
    *("", "498,5", "1 085.50 g", "0.75 l", "0.0047 g + 3.9·10⁻⁵ R"),
    *("S S     498.50 g", "ST,+00498.50  g", "N     +   498.50 g  ", "SI       498.50 g  "),
]


def fuzzing(figures: Figures, *, rounds: int) -> None:
    with tempfile.TemporaryDirectory(prefix="fillcheck-stress-") as data:
        for name, seen, crashes in in_child(environment(data), _fuzz_all, rounds):
            tried = f"{name}: {seen.total()} tried, {seen['refused']} refused"
            figures.show(f"{tried}; crashes", seen["crash"], at_most=0)
            for crash in crashes[:3]:
                print(f"    {crash}")


def _fuzz_all(rounds: int) -> list[tuple[str, Counter[str], list[str]]]:
    _backup()
    warnings.simplefilter("error", RuntimeWarning)  # NumPy only warns of an overflow
    return [
        (name, *_fuzz(name, attempt, round(rounds * share)))
        for name, attempt, share in [
            ("numbers, formulas, lines", _text, 2),
            ("tables", _table, 1),
            ("workbooks", _workbook, 0.2),
            ("printouts and sheets", _layout, 0.3),
            ("prints at the port", _press, 0.5),
            ("xls and ods", _other_workbook, 0.02),
            ("records", _record, 1),
            ("rule files", _rule_file, 0.3),
            ("certificates and DCC", _certificate, 0.3),
            ("backups", _damaged_backup, 0.1),
        ]
    ]


def _fuzz(name: str, attempt: Attempt, rounds: int) -> tuple[Counter[str], list[str]]:
    seen, crashes = Counter[str](), []
    for number in range(rounds):
        try:
            seen["refused" if attempt(random.Random(f"{name} {number}")) == "refused" else ""] += 1
        except Exception as error:
            clear = isinstance(error, BadInput) and len(str(error).splitlines()) == 1
            seen["refused" if clear else "crash"] += 1
            crashes += [] if clear else [f"seed “{name} {number}”: {error!r:.200}"]
    return seen, crashes


def _scraps(chance: random.Random, most: int = 3) -> str:
    from tests.metrology.reading.test_fuzzing import PIECES

    pieces = [*PIECES, chr(chance.randrange(0xD800))]
    return "".join(chance.choices(pieces, k=chance.randint(1, most)))


def _text(chance: random.Random) -> str:
    """Scraps put into good text, or alone, go to every reader. Most readers refuse any one text."""
    from tests.metrology.reading.test_fuzzing import READERS, attempt

    good = chance.choice(GOOD_TEXTS)
    at = chance.randint(0, len(good))
    text = good[:at] + _scraps(chance, 2 if good else 7) + good[at + chance.randint(0, 2) :]
    values = [attempt(reader, text) for reader in READERS]
    assert all(Decimal(value or 0).is_finite() for value in values)
    return "result" if any(values) else "refused"


def _table(chance: random.Random) -> None:
    from tests.metrology.reading.test_fuzzing import CELLS

    separator = chance.choice(";,\t ")
    rows = (
        separator.join(chance.choices([*CELLS, _scraps(chance)], k=chance.randint(0, 4)))
        for _ in range(chance.randint(0, 8))
    )
    _read_table("\n".join(rows).encode(chance.choice(["utf-8", "utf-16", "cp1252"]), "replace"))


def _workbook(chance: random.Random) -> None:
    from tests.metrology.reading.test_fuzzing import WORKBOOK
    from tests.metrology.reading.workbooks import zipped

    name = chance.choice(sorted(WORKBOOK))
    part, noise = (
        WORKBOOK[name],
        bytes(chance.choices(b'019-.eE"<>/ A\xff', k=chance.randint(1, 3))),
    )
    at = chance.randrange(len(part))
    _read_table(zipped(WORKBOOK | {name: part[:at] + noise + part[at + len(noise) :]}))


def _layout(chance: random.Random) -> None:
    """A printout, a stream or an inspector's sheet is spoilt in a few places."""
    from tests.metrology.reading.layouts import any_file

    file = any_file(chance)
    data = bytearray(file.data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        data[at : at + chance.randint(0, 30)] = _scraps(chance).encode("cp1252", "replace")
    _read_table(bytes(data), **{k: v for k, v in file.answers.items() if chance.random() < 0.7})


def _press(chance: random.Random) -> None:
    from metrology.messages import Message
    from metrology.reading.port import of_one_press
    from metrology.reading.protocols import PROTOCOLS
    from tests.metrology.reading.layouts import FRAMES, PRINTS

    forms = [*(line for lines in FRAMES + PRINTS for line in lines if line), _scraps(chance, 5)]
    lines = [
        re.sub("{.*?}", chance.choice(["0", "12.5", "-3"]), form)
        for form in chance.choices(forms, k=4)
    ]
    protocol, wanted = chance.choice([None, *PROTOCOLS]), chance.choice(["gross", "net"])
    chosen = of_one_press(lines, protocol=protocol, wanted=wanted)
    assert isinstance(chosen, Message) or set(chosen) <= set(range(4))


def _other_workbook(chance: random.Random) -> None:
    from tests.metrology.reading.workbooks import ods, parts_of, xls, zipped

    rows = [["No", "Mass"], [1, 498.5], [2, "501,2"]]
    kind = chance.choice(["xls", "ods"])
    parts = parts_of(ods(rows)) if kind == "ods" else {"content.xml": xls(rows)}
    part = bytearray(parts["content.xml"])
    for _ in range(chance.randint(1, 3)):
        part[chance.randrange(len(part))] = chance.choice(b'019-"<> \x00\xff')
    _read_table(zipped(parts | {"content.xml": bytes(part)}) if kind == "ods" else bytes(part))


def _read_table(data: bytes, **answers: str) -> None:
    from metrology.reading.tables import read_table

    for row in read_table(data, **answers).rows:
        assert [row.value, row.refused, row.skipped].count(None) == 2
        assert row.value is None or row.value > 0


def _record(chance: random.Random) -> str:
    from tests.metrology.test_fuzzing import SEEDS, mutate, outcome

    record = copy.deepcopy(SEEDS[chance.choice(sorted(SEEDS))])
    record["in_progress"] = chance.random() < 0.5
    for _ in range(chance.choice([1, 1, 2, 3])):
        mutate(record, chance)
    return str(outcome(json.dumps(record).encode()))


def _rule_file(chance: random.Random) -> str:
    from tests.metrology.law.test_rule_files import outcome
    from tests.support.rule_files import damaged

    return str(outcome(damaged(chance), chance))


def _certificate(chance: random.Random) -> None:
    from metrology.instruments.calibration.derivation import derive
    from tests.metrology.instruments.calibration import test_fuzzing as short
    from tests.metrology.instruments.calibration.examples import DATA, DCC, two_ranges

    table_as_json = (DATA / "certificate-220g.json").read_text(encoding="utf-8")
    text = chance.choice([DCC, two_ranges("NAWI-MI"), table_as_json, short.TYPED])
    read = short.tables_of_typing if text == short.TYPED else short.tables_of_file
    for table in read(short.damaged(text, chance)):
        derivation = derive(table, None)
        at = derivation.at(table.reach)
        assert isfinite(at.U_global)
        assert derivation.formula[-1].at(table.reach) >= at.U_global > 0


def _damaged_backup(chance: random.Random) -> str:
    from tests.support.backups import damaged, outcome_of_loading

    return str(outcome_of_loading(damaged(_backup(), chance)))


@cache
def _backup() -> bytes:
    """Of a signed inspection. It leaves the database's tables empty."""
    from django.db import transaction

    from accounts.models import Department
    from fillcheck.backup.saving import write_backup
    from fillcheck.upgrades import migrate
    from tests.inspections.making import signed
    from tests.support.people import make_user

    migrate()
    with transaction.atomic():
        Department.objects.create(pk=1, name="Example Department")
        signed(make_user("inspector", "inspector"), make_user("supervisor", "supervisor"))
        write_backup(file := io.BytesIO())
        transaction.set_rollback(True)
    return file.getvalue()
