"""Noticing that the other end of a link to PostgreSQL has gone silent, as when its power fails.

No socket is closed then. By default the database would keep a dead node's locks for two hours,
and a node would wait as long for a dead database.
"""

from typing import Any

IDLE_SECONDS, SECONDS_BETWEEN_PROBES, PROBES, UNACKNOWLEDGED_MS = 10, 5, 2, 10_000
# A frozen process is not silent, since its kernel answers the probes. No request pauses so long.
IDLE_IN_TRANSACTION_MS = 20_000

CLIENT_OPTIONS = {
    "connect_timeout": 5,
    "keepalives": 1,
    "keepalives_idle": IDLE_SECONDS,
    "keepalives_interval": SECONDS_BETWEEN_PROBES,
    "keepalives_count": PROBES,
    "tcp_user_timeout": UNACKNOWLEDGED_MS,
}


def watch_this_end(connection: Any, **_: object) -> None:
    """The database is told in the session, because a pooler may refuse options at connecting."""
    _set(
        connection,
        tcp_keepalives_idle=IDLE_SECONDS,
        tcp_keepalives_interval=SECONDS_BETWEEN_PROBES,
        tcp_keepalives_count=PROBES,
        tcp_user_timeout=UNACKNOWLEDGED_MS,
    )


def limit_pauses(connection: Any, **_: object) -> None:
    """This is for a server alone: a backup may wait long for its disk."""
    _set(connection, idle_in_transaction_session_timeout=IDLE_IN_TRANSACTION_MS)


def _set(connection: Any, **values: int) -> None:
    if connection.vendor == "postgresql":
        connection.connection.execute("; ".join(f"SET {n} = {x}" for n, x in values.items()))
