import re

import pytest

from inspections.barcodes import read_gtin
from tests.support.pdf import pdf_pages
from tests.support.servers import run_fillcheck, serving
from tests.system.visitor import Visitor

pytestmark = pytest.mark.system


def test_the_demo_serves_work_in_every_state_apart_from_real_data(tmp_path):
    with serving("demo", data=tmp_path, env={"DATABASE_URL": "sqlite:///never-touched"}) as server:
        visitor, password = Visitor(server), re.search(r"password is (\S+)", server.output)[1]
        visitor.send_form("/login/", username="supervisor", password=password)
        register = visitor.get("/inspections/").text
        pdf = visitor.get("/inspections/3/report.pdf").content
        barcodes = re.findall(r"\b952\d{10}\b", visitor.get("/products/").text)

    for shown in ("example department", "Signed", "Accepted", "Rejected", "Waiting", "Returned"):
        assert shown in register
    assert all("example" in page.lower() for page in pdf_pages(pdf))
    assert barcodes and barcodes == list(map(read_gtin, barcodes))
    assert "1.34 ml" in pdf_pages(pdf)[0]
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]
    (tmp_path / "report.pdf").write_bytes(pdf)
    as_demo = {"data": tmp_path, "env": {"FILLCHECK_DEMO": "1"}}
    assert run_fillcheck("verify", tmp_path / "report.pdf", **as_demo).returncode == 0
    assert run_fillcheck("audit", **as_demo).returncode == 0
