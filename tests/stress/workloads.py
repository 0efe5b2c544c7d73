"""Whole requests and commands, made ready at a given size in the process that will time them."""

import io
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from fillcheck.installation import data_folder
from tests.support.stock import EXAMPLE

SIGNED_ONE_IN = 10  # signing all would take minutes

Work = Callable[[], object]


def found_department() -> None:
    from accounts.models import Department
    from fillcheck.upgrades import migrate
    from tests.support.people import make_user

    migrate()
    Department.objects.create(pk=1, name="Example Department")
    for role in ("inspector", "supervisor"):
        make_user(role, role)


def _masses(count: int) -> list[str]:
    return [f"{520 + n % 97 / 10:.1f}" for n in range(count)]


def _request(
    path: str, *, packs: int, fields: dict[str, Any] | None = None, **headers: str
) -> Work:
    """Of a screening with so many packs, which stays as it was."""
    from django.db import transaction

    from accounts.models import User
    from tests.inspections.making import enter_all, weighed
    from tests.support.people import client_of

    inspector = User.objects.get(username="inspector")
    inspection = weighed(inspector, EXAMPLE, packs=0, test="screening", batch_size=5000)
    enter_all(inspection, inspector, "gross", _masses(packs))
    client, url = client_of(inspector), f"/inspections/{inspection.pk}/{path}"
    ask = partial(client.post, url, fields) if fields else partial(client.get, url)

    def work() -> None:
        with transaction.atomic():
            response = ask(SERVER_NAME="localhost", headers=headers)
            assert response.status_code == (302 if "save" in (fields or {}) else 200)
            assert b"refused" not in response.content
            transaction.set_rollback(True)

    return work


def result_page(packs: int) -> Work:
    return _request("result/", packs=packs)


def report(packs: int) -> Work:
    return _request("report.pdf", packs=packs)


def reading(packs: int) -> Work:
    fields = {"text": "524.0", "key": uuid4().hex, "revision": 0}  # so that every row is sent back
    return _request("readings/gross/", packs=packs, fields=fields, accept="application/json")


def _import(content: bytes, **fields: str) -> Work:
    from base64 import b64encode

    fields |= {"carried": b64encode(content).decode(), "key": uuid4().hex}
    return _request("readings/gross/import/", packs=0, fields=fields)


def table_preview(rows: int, **fields: str) -> Work:
    lines = (f"{number};{mass}\n" for number, mass in enumerate(_masses(rows), 1))
    return _import(("No;Mass (g)\n" + "".join(lines)).encode(), **fields)


def table_import(rows: int) -> Work:
    return table_preview(rows, save="")


def workbook_preview(rows: int) -> Work:
    from tests.metrology.reading.workbooks import workbook

    return _import(workbook([["Mass (g)"], *([float(mass)] for mass in _masses(rows))]))


def grid_preview(cells: int) -> Work:
    masses = list(map(str, _masses(cells)))
    rows = (";".join(masses[at : at + 10]) for at in range(0, cells, 10))
    return _import("\n".join(rows).encode(), order="rows")


def _command(*arguments: object) -> None:
    from django.core.management import call_command

    call_command(*map(str, arguments), stdout=io.StringIO(), stderr=io.StringIO())


def _new_path() -> Path:
    return data_folder() / uuid4().hex


def _file(text: str) -> Path:
    (path := _new_path()).write_text(text, encoding="utf-8")
    return path


def evaluate(packs: int) -> Work:
    from tests.metrology.records import by_mass

    record = by_mass(_masses(packs), size=packs, test="screening")
    return partial(_command, "evaluate", _file(json.dumps(record)))


def balance_log(lines: int) -> Work:
    text = "".join(f"S S {mass:>10} g\r\n" for mass in _masses(lines))
    return partial(_command, "readings", _file(text), "--protocol=mt-sics")


def printout(prints: int) -> Work:
    lines = "11.05.2026 09:00\nG#    + {0} g\nT     + 12.00 g\nN     + 500.00 g\n-----\n"
    text = "".join(map(lines.format, _masses(prints)))
    return partial(_command, "readings", _file(text), "--kind=gross")


def stream(loads: int) -> Work:
    lines = "ST,+00000.00  g\nUS,+00300.00  g\n" + "ST,+00{0}  g\n" * 5
    return partial(_command, "readings", _file("".join(map(lines.format, _masses(loads)))))


def stacked_tables(tables: int) -> Work:
    masses = iter(_masses(2 * tables))
    rows = (
        f"No;Mass\n{2 * n + 1};{next(masses)}\n{2 * n + 2};{next(masses)}\n" for n in range(tables)
    )
    return partial(_command, "readings", _file("".join(rows)))


def certificate(remarks: int) -> Work:
    from tests.metrology.instruments.calibration.examples import DCC

    end = "</dcc:administrativeData>"
    assert end in DCC
    remark = "<dcc:statement><dcc:content>A remark.</dcc:content></dcc:statement>"
    return partial(_command, "certificate", _file(DCC.replace(end, remark * remarks + end)))


def _grow_to(inspections: int) -> None:
    from accounts.models import User
    from inspections.models import Inspection
    from tests.inspections.making import approve, submitted

    users = User.objects.in_bulk(field_name="username")
    for number in range(Inspection.objects.count(), inspections):
        inspection = submitted(users["inspector"], EXAMPLE)
        if number % SIGNED_ONE_IN == 0:
            approve(inspection, users["supervisor"])


def audit(inspections: int) -> Work:
    _grow_to(inspections)
    return partial(_command, "audit")


def backup(inspections: int) -> Work:
    _grow_to(inspections)
    return lambda: _command("backup", _new_path())


def restore(inspections: int) -> Work:
    """Checking the file and loading its rows. Making the tables takes the same at any size."""
    from django.db import connection

    from fillcheck.upgrades import migrate
    from tests.support.backups import outcome_of_loading

    def load() -> None:
        assert outcome_of_loading(path.read_bytes()) == "result"

    _grow_to(inspections)
    _command("backup", path := _new_path())
    connection.close()
    connection.settings_dict["NAME"] = _new_path()  # so this work comes last
    migrate()
    return load
