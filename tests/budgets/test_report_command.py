import errno
import os
import shutil
import subprocess
import sys

import pytest
from django.core.management import call_command

from metrology.messages import BadInput
from tests.support.examples import EXAMPLES
from tests.support.pdf import pdf_text


@pytest.fixture
def record(tmp_path):
    return shutil.copy(EXAMPLES / "shampoo.json", tmp_path / "record.json")


def run(folder, *arguments, before=""):
    program = f"{before}\nfrom fillcheck.cli import main; main()"
    environment = os.environ | {
        "FILLCHECK_DATA": str(folder / "data"),
        "DJANGO_SETTINGS_MODULE": "fillcheck.settings",
    }
    command = [sys.executable, "-c", program, "report", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment)


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_it_writes_the_report_and_nothing_else(tmp_path, record):
    done = run(tmp_path, record, "-o", tmp_path / "out.pdf", "--language", "sr")
    assert (done.returncode, done.stderr) == (0, "")
    assert "U = 1,34 ml" in pdf_text((tmp_path / "out.pdf").read_bytes())
    assert names_in(tmp_path) == ["out.pdf", "record.json"]


def test_without_pango_one_line_says_what_to_install(tmp_path, record):
    no_libraries = (
        "import cffi\n"
        "def dlopen(*args): raise OSError('cannot load library')\n"
        "cffi.FFI.dlopen = dlopen"
    )
    done = run(tmp_path, record, "-o", tmp_path / "out.pdf", before=no_libraries)
    [line] = (done.stdout + done.stderr).splitlines()
    assert done.returncode == 1
    assert "needs the Pango library. Install it: " in line
    assert names_in(tmp_path) == ["record.json"]


def test_the_record_is_never_overwritten_under_any_name(tmp_path, record):
    (tmp_path / "link.pdf").symlink_to(record)
    for output in (record, tmp_path / "link.pdf"):
        with pytest.raises(BadInput, match="This is the record itself"):
            call_command("report", record, "-o", output)
    assert record.read_bytes() == (EXAMPLES / "shampoo.json").read_bytes()


def test_a_full_disk_leaves_the_earlier_file_as_it_was(tmp_path, record, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    (tmp_path / "out.pdf").write_bytes(b"earlier")
    with pytest.raises(BadInput, match=r"out\.pdf: .*No space left"):
        call_command("report", record, "-o", tmp_path / "out.pdf")
    assert (tmp_path / "out.pdf").read_bytes() == b"earlier"
    assert names_in(tmp_path) == ["out.pdf", "record.json"]


def test_a_bad_record_is_named_and_leaves_no_file(tmp_path, record):
    record.write_bytes(record.read_bytes()[:200])
    with pytest.raises(BadInput, match=r"record\.json: Line"):
        call_command("report", record, "-o", tmp_path / "out.pdf")
    assert names_in(tmp_path) == ["record.json"]


def test_a_folder_is_refused_as_the_output(tmp_path, record):
    with pytest.raises(BadInput, match="This is not a file"):
        call_command("report", record, "-o", tmp_path)
