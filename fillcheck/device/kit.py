"""The files that a device needs. Their address names the release, so that two never mix."""

import gzip
import hashlib
import io
import json
import os
import zipfile
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from django.conf import settings
from django.urls import get_resolver

PROGRAM = "program.zip"
_STATIC = settings.ASSETS / "static"
_OWN = ("fillcheck", "inspections", "budgets", "instruments", "accounts", "common", "metrology")
_LIBRARIES = (
    *("asgiref", "biip", "crispy_bootstrap5", "crispy_forms", "dj_database_url", "django"),
    *("platformdirs", "sqlparse"),
)
_UNUSED_KINDS = (".po", "-tpl", ".gz")
_UNUSED_FOLDERS = (
    *("/__pycache__", "/migrations", "/commands", "/test", "/jinja2", "/mysql", "/oracle"),
    *("/postgresql", "fillcheck/demo", "fillcheck/static", "budgets/sealing", "budgets/verifying"),
)
_OF_DJANGO = ("auth", "contenttypes", "messages", "sites", "staticfiles")  # of its contrib
_LOCALES = ("en", "de", "sr_Latn")


@cache
def release() -> str:
    """It changes with any byte that a device would get."""
    digest = hashlib.sha256(_about().encode())
    for name, path in sorted((_static_files() | _program_files()).items()):
        digest.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def address() -> str:
    return f"/field/kit/{release()}/"


def names() -> list[str]:
    return [*_static_files(), PROGRAM]


def compressed(name: str) -> bytes:
    path = _static_files().get(name)
    return path.read_bytes() if path and path.suffix == ".gz" else _compressed_here(name)


@cache
def _compressed_here(name: str) -> bytes:
    return gzip.compress(_program() if name == PROGRAM else _static_files()[name].read_bytes())


@cache
def _static_files() -> dict[str, Path]:
    files = (p for p in _STATIC.rglob("*") if p.is_file() and not p.name.startswith("LICENSE"))
    return {
        path.relative_to(_STATIC).as_posix().removesuffix(".gz"): path for path in sorted(files)
    }


def _program() -> bytes:
    """Its files are stored, since the whole compresses better than each."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, path in _program_files().items():
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes())
        archive.writestr(zipfile.ZipInfo("installation.json"), _about())
    return content.getvalue()


def _about() -> str:
    """A device links to every page of the server, but imports only the views that it runs."""
    routes = get_resolver().reverse_dict
    named = {name: routes[name][1] for name in routes if isinstance(name, str)}
    return json.dumps({"demo": settings.DEMO, "routes": named}, sort_keys=True)


def _program_files() -> dict[str, Path]:
    files = dict(file for package in (*_OWN, *_LIBRARIES) for file in _files_of(package))
    files["boot.py"] = files.pop("fillcheck/device/boot.py")
    for folder in ("templates", "locale"):
        files |= _below(settings.ASSETS / folder, f"fillcheck/{folder}")
    return dict(sorted(files.items()))


def _files_of(package: str) -> Iterator[tuple[str, Path]]:
    spec = find_spec(package)
    assert spec and spec.origin
    origin = Path(spec.origin)
    if spec.submodule_search_locations:
        yield from _below(origin.parent, package)
    else:
        yield origin.name, origin


def _below(folder: Path, name: str) -> Iterator[tuple[str, Path]]:
    for each in os.scandir(folder):
        if each.is_dir() and _is_needed(f"{name}/{each.name}"):
            yield from _below(Path(each), f"{name}/{each.name}")
        elif each.is_file() and not each.name.endswith(_UNUSED_KINDS):
            yield f"{name}/{each.name}", Path(each)


def _is_needed(folder: str) -> bool:
    parent, _slash, name = folder.rpartition("/")
    if parent.endswith("/locale"):
        return name in _LOCALES
    if parent == "django/contrib":
        return name in _OF_DJANGO
    return folder == "django/db/migrations" or not folder.endswith(_UNUSED_FOLDERS)
