"""The one-line message with which a command ends when the database or a file fails."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import Error

from metrology.messages import located


@contextmanager
def database_faults_in_one_line() -> Iterator[None]:
    try:
        yield
    except (Error, sqlite3.Error) as error:
        raise SystemExit(f"The database cannot be used: {' '.join(str(error).split())}") from error


@contextmanager
def about_file(path: Path) -> Iterator[None]:
    try:
        with located(str(path)):
            yield
    except OSError as error:
        raise SystemExit(f"{path}: {error.strerror or error}") from error
