"""The locks at which writers queue on PostgreSQL. SQLite's transactions are exclusive already."""

from django.db import connection

# Any numbers that no other advisory lock uses.
AUDIT_CHAIN = 690_001
SIGNERS = 690_002
ARRIVALS = 690_003
ACCOUNTS = 690_101
MIGRATION = 690_102


def hold(lock: int) -> None:
    """The caller waits for the lock, and keeps it until its transaction ends."""
    assert connection.in_atomic_block
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [lock])


def is_stuck(lock: int, *, seconds: float) -> bool:
    """A lock is stuck if its holder has sent nothing to the database for so long."""
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid) "
            "WHERE locktype = 'advisory' AND objid = %s AND granted "
            "AND datname = current_database() AND state <> 'active' "
            "AND state_change < clock_timestamp() - make_interval(secs => %s)",
            [lock, seconds],
        )
        return cursor.fetchone() is not None
