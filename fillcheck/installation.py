"""The places of an installation's data and its secret. The settings read both from here."""

import os
import re
import secrets
import tempfile
from pathlib import Path
from typing import Any

import dj_database_url
from platformdirs import user_data_path

SHORTEST_SECRET = 32
_PUBLIC_URL = re.compile(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:\d{1,5})?")


class BadEnvironment(Exception):
    """An environment variable is unusable.

    The message names the variable and the cause, and never repeats a value that may be secret.
    """


def is_demo() -> bool:
    return os.environ.get("FILLCHECK_DEMO") == "1"


def switch_to_demo() -> None:
    """The demo's data is kept away from the real database, whichever engine that is on."""
    os.environ["FILLCHECK_DEMO"] = "1"
    for name in ("DATABASE_URL", "FILLCHECK_SECRET_KEY"):
        os.environ.pop(name, None)


def data_folder() -> Path:
    root = Path(os.environ.get("FILLCHECK_DATA") or user_data_path("fillcheck", appauthor=False))
    return root.absolute() / "demo" if is_demo() else root.absolute()


def public_url() -> str:
    """The address is written as in a browser's Origin header, and is empty if none is set."""
    url = os.environ.get("FILLCHECK_URL", "").strip().rstrip("/").lower()
    if url and not _PUBLIC_URL.fullmatch(url):
        raise BadEnvironment(
            "FILLCHECK_URL must be an address without a path, such as https://fillcheck.example.org"
        )
    return url.removesuffix(":443" if url.startswith("https") else ":80")


def database_from_environment() -> dict[str, Any]:
    refusal = BadEnvironment("DATABASE_URL must look like postgres://user:password@host:5432/name")
    try:
        database = dict(dj_database_url.config(conn_max_age=600, conn_health_checks=True))
    except ValueError:
        raise refusal from None
    if not str(database.get("ENGINE")).endswith((".postgresql", ".sqlite3")):
        raise refusal
    return database


def sqlite_file() -> Path:
    return data_folder() / "fillcheck.sqlite3"


def secret_file() -> Path:
    return data_folder() / "secret-key"


def secret_key() -> str:
    """The key is the installation's secret, or a throw-away one if there is no installation."""
    if key := os.environ.get("FILLCHECK_SECRET_KEY"):
        if len(key) < SHORTEST_SECRET:
            raise BadEnvironment(
                f"FILLCHECK_SECRET_KEY needs {SHORTEST_SECRET} characters or more."
            )
        return key
    try:
        return secret_file().read_text().strip()
    except OSError:
        return secrets.token_urlsafe(50)


def require_database() -> None:
    if not (os.environ.get("DATABASE_URL") or sqlite_file().exists()):
        raise BadEnvironment(
            f"There is no database in {data_folder()}. Check FILLCHECK_DATA and DATABASE_URL."
        )


def prepare() -> None:
    """The data folder is created, and so is the secret unless the environment gives one."""
    os.umask(0o077)  # the database, its copies and every folder above them are the owner's alone
    data_folder().mkdir(parents=True, exist_ok=True)
    if os.environ.get("FILLCHECK_SECRET_KEY"):
        return
    if secret_file().exists():
        if not secret_file().read_text().strip():  # an unreadable one raises, and is not replaced
            raise BadEnvironment(f"{secret_file()} is empty. Put the installation's secret back.")
        return
    # Written whole under another name first, so that a crash leaves no half of a key.
    with tempfile.NamedTemporaryFile("w", dir=data_folder(), delete=False) as draft:
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.fsync(draft.fileno())
    try:
        os.link(draft.name, secret_file())  # of two that start together, the first wins
    except FileExistsError:
        pass
    except OSError:  # a file system without hard links
        Path(draft.name).replace(secret_file())
    finally:
        Path(draft.name).unlink(missing_ok=True)
