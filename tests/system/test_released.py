"""What release 1.0.0 wrote still opens."""

import re

import pytest

from tests.support.backups import RELEASED
from tests.support.servers import serving
from tests.system.released import copy_released, sign_what_waits, succeed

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
