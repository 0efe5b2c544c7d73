"""Fillcheck installed away from its source, as a department gets it."""

import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support.servers import environment, run_fillcheck, serving
from tests.system.visitor import Visitor

pytestmark = pytest.mark.system

ROOT = Path(__file__).parents[2]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment(cwd), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A repository with the files as they are now, committed or not."""
    copy = tmp_path / "source"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".venv", ".git", ".*_cache"))
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    run("git", "init", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "All", cwd=copy)
    return copy


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", source.parent, cwd=source)
    return str(next(source.parent.glob("*.whl")))


def git_url(source):
    return f"git+{source.as_uri()}"


def install(requirement, folder):
    """The dependencies are borrowed from this environment, but not its link to the source."""
    venv.create(folder, symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", folder / "bin" / "python")
    run(*pip, "install", "--no-deps", requirement, cwd=folder)
    packages = next(folder.glob("lib/python*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return [folder / "bin" / "fillcheck"]


def test_the_wheel_carries_its_licence_and_those_of_what_it_bundles(source):
    with zipfile.ZipFile(wheel(source)) as built:
        names = built.namelist()
        info = next(name for name in names if name.endswith("/METADATA")).removesuffix("METADATA")
        metadata = built.read(f"{info}METADATA").decode()

    licences = re.findall(r"^License-File: (.+)", metadata, re.MULTILINE)
    bundled = {f"static/vendor/{folder.name}" for folder in (ROOT / "static" / "vendor").iterdir()}
    assert (
        "\nLicense-Expression: MIT AND OFL-1.1 AND Apache-2.0 AND MPL-2.0 AND PSF-2.0\n" in metadata
    )
    assert {licence.rpartition("/")[0] for licence in licences} == {"", *bundled}
    assert {f"{info}licenses/{licence}" for licence in licences} <= set(names)


@pytest.mark.parametrize("packaged", [wheel, git_url])
def test_it_serves_its_pages_and_makes_its_report(packaged, source, tmp_path):
    program = install(packaged(source), tmp_path / "installed")
    shutil.rmtree(source)
    where = (program[0].with_name("python"), "-c", "import fillcheck; print(fillcheck.__file__)")
    assert run(*where, cwd=tmp_path).startswith(str(tmp_path / "installed"))

    with serving(program=program) as server:
        visitor = Visitor(server)
        visitor.set_up()
        pages = [visitor.get(path) for path in ("/", "/department/", "/instruments/")]
        assert [page.status for page in pages] == [200] * 3
        files = set(re.findall(r'"(/static/[^"]+)', "".join(page.text for page in pages)))
        assert "/static/css/site.css" in files
        assert {file: visitor.get(file).status for file in files} == dict.fromkeys(files, 200)

    record, pdf = ROOT / "examples" / "guide-verified.json", tmp_path / "report.pdf"
    done = run_fillcheck("report", record, "-o", pdf, data=tmp_path / "none", program=program)
    assert done.returncode == 0, done.stderr
    assert re.search(r"1\.34\sml", run("pdftotext", pdf, "-", cwd=tmp_path))  # the guide's example
    assert not (tmp_path / "none").exists()
