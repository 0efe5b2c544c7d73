"""What release 1.0.0 wrote still opens."""

import re
import sqlite3

import pytest

from tests.support.backups import RELEASED
from tests.support.people import PASSWORD
from tests.support.servers import serving
from tests.system.released import copy_released, query, sign_what_waits, succeed
from tests.system.visitor import Visitor

pytestmark = pytest.mark.system


def test_its_database_is_served_signs_on_and_passes_the_audit(tmp_path):
    with serving(data=copy_released(tmp_path)) as server:
        assert re.search(r"Signed as report \d{4}-0000[13]", sign_what_waits(server))  # 1: new year
    assert "Signed reports: 3." in succeed("audit", data=tmp_path)


def test_its_report_verifies(tmp_path):
    said = succeed(
        "verify", RELEASED / "report.pdf", "--trust", RELEASED / "seal.pem", data=tmp_path
    )
    assert "Intact and trusted" in said


def test_its_rows_come_through_the_upgrade_whole(tmp_path):
    data = copy_released(tmp_path)
    hashes = "SELECT action, hash FROM accounts_auditentry ORDER BY number"
    trail = query(data, hashes)
    temperatures = query(data, "SELECT temperature FROM inspections_inspection ORDER BY id")

    with serving(data=data) as server:
        supervisor = Visitor(server)
        supervisor.send_form("/login/", username="supervisor", password=PASSWORD)
        pages = [supervisor.get(f"/inspections/{pk}/result/").text for pk in (1, 2, 3, 4)]
        history = supervisor.get("/inspections/1/history/").text
        listed = supervisor.get("/inspections/in-doubt/").text

    verdicts = [re.search(r'data-verdict="(\w+)"', page)[1] for page in pages]
    assert verdicts == ["accepted", "accepted", "rejected", "incomplete"]
    editions = [re.search(r"Edition of the method</dt><dd>(\d)", page)[1] for page in pages]
    assert editions == ["1", "1", "1", "2"]
    assert "Submitted for review" in history and "Temperature of the liquid" in history
    assert "No report waits for this decision" in listed
    assert query(data, hashes) == trail
    stated = "SELECT json_extract(stated, '$.temperature') FROM inspections_inspection ORDER BY id"
    assert query(data, stated) == temperatures
    assert len({temperature for (temperature,) in temperatures}) > 1
    for table in ("inspections_inspection", "inspections_trader", "instruments_instrument"):
        [(rows, uuids)] = query(data, f"SELECT count(*), count(DISTINCT uuid) FROM {table}")
        assert rows == uuids > 0
    with pytest.raises(sqlite3.IntegrityError, match="never changed"):
        query(data, "UPDATE inspections_inspection SET lot = 'x' WHERE id = 1")
