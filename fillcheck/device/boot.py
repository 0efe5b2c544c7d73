"""The first Python that a browser's worker runs. It lies at the top of the program's archive."""

import io
import marshal
import os
import sys
import zipfile
from importlib.util import MAGIC_NUMBER
from pathlib import Path

KIT, PROGRAM, BYTECODE = Path("/kit"), Path("/program"), Path("/bytecode")
_UNCHECKED = b"\1" + bytes(11)  # the rest of a header, by which Python asks for no source (PEP 552)


def start(address: str) -> None:
    sys.path.pop()  # the archive itself, from which this module came
    BYTECODE.mkdir()
    for archive in KIT.iterdir():
        _unpack(archive, BYTECODE if archive.stem == BYTECODE.name else PROGRAM)
        archive.unlink()
    sys.path.insert(0, str(PROGRAM))
    sys.pycache_prefix, sys.dont_write_bytecode = str(BYTECODE), False
    is_demo = '"demo": true' in (PROGRAM / "installation.json").read_text()
    os.environ.update(
        DJANGO_SETTINGS_MODULE="fillcheck.device.settings",
        DJANGO_ALLOW_ASYNC_UNSAFE="1",  # Pyodide's event loop always runs, but nothing waits on it
        FILLCHECK_DEMO=str(int(is_demo)),
    )
    import django
    from django.conf import settings

    settings.STATIC_URL = address
    django.setup()


def _unpack(archive: Path, folder: Path) -> None:
    """Each file gets the same time at every start, so that its bytecode stays valid."""
    with zipfile.ZipFile(archive) as opened:
        for made in {os.path.dirname(name) for name in opened.namelist()}:  # noqa: PTH120
            (folder / made).mkdir(parents=True, exist_ok=True)
        for name in (each for each in opened.namelist() if not each.endswith("/")):
            (path := folder / name).write_bytes(opened.read(name))
            os.utime(path, (0, 0))


def bytecode() -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for path in BYTECODE.rglob("*.pyc"):
            archive.writestr(str(path.relative_to(BYTECODE)), path.read_bytes())
    return content.getvalue()


def compiled_library() -> bytes:
    """Python's own archive gets the bytecode of those of its modules that are in use."""
    library = Path(zipfile.__file__).parents[1]
    files = {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}
    with zipfile.ZipFile(content := io.BytesIO(library.read_bytes()), "a") as archive:
        for name in (each for each in archive.namelist() if f"{library}/{each}" in files):
            code = compile(archive.read(name), f"{library}/{name}", "exec")
            archive.writestr(f"{name}c", MAGIC_NUMBER + _UNCHECKED + marshal.dumps(code))
    return content.getvalue()
