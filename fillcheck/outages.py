"""Outages: passing faults of the database or the disk, as opposed to faults in the program."""

import errno
import sqlite3
from typing import Literal

from django.db import InterfaceError, OperationalError

Outage = Literal["database", "disk"]

_SQLITE_UNAVAILABLE = {
    *(sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL),
    *(sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY),
}
_POSTGRESQL_DISK_FULL = "53100"
_POSTGRESQL_PAUSED_TOO_LONG = "25P03"


def outage_behind(error: BaseException | None) -> Outage | None:
    """An outage is looked for in the error and in all of its causes.

    The causes matter because Django reports a session that it cannot save as a bad request.
    """
    while error is not None:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return "disk"
        if isinstance(error, OperationalError | InterfaceError) and (outage := _of_database(error)):
            return outage
        if getattr(error, "sqlstate", "") == _POSTGRESQL_PAUSED_TOO_LONG:
            return "database"
        error = error.__cause__ or error.__context__
    return None


def _of_database(error: Exception) -> Outage | None:
    cause = error.__cause__
    if not isinstance(cause, sqlite3.Error):
        return "disk" if getattr(cause, "sqlstate", "") == _POSTGRESQL_DISK_FULL else "database"
    code = getattr(cause, "sqlite_errorcode", 0) & 0xFF  # SQLite calls bad SQL "operational" too
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        return "disk"
    return "database" if code in _SQLITE_UNAVAILABLE else None
