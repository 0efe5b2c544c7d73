"""Waiting for a PDF, a draft or a signed one, without holding up the readings."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.core.exceptions import ValidationError
from django.db import DatabaseError, OperationalError, connection, transaction

from common import locks

MOST_WAITING = 6  # at once on a node; each holds one of its threads, and readings need the others
STALLED_SECONDS = 20
ASK_EVERY_SECONDS = 2
_LOCK_NOT_AVAILABLE = "55P03"
_places = threading.Semaphore(MOST_WAITING)
_signers_here = threading.Lock()


@contextmanager
def place_in_queue(refusal: str) -> Iterator[None]:
    if not _places.acquire(blocking=False):
        raise ValidationError(refusal, code="busy")
    try:
        yield
    finally:
        _places.release()


@contextmanager
def signers_turn() -> Iterator[None]:
    """Taking turns only saves work, so nobody waits for a node that has stalled in its turn."""
    with _signers_here:
        if connection.vendor != "postgresql" or not _take_turn():
            yield
            return
        try:
            yield
        finally:
            with suppress(DatabaseError), connection.cursor() as cursor:  # a lost link frees it too
                cursor.execute("SELECT pg_advisory_unlock(%s)", [locks.SIGNERS])


def _take_turn() -> bool:
    while not locks.is_stuck(locks.SIGNERS, seconds=STALLED_SECONDS):
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(f"SET LOCAL lock_timeout = '{ASK_EVERY_SECONDS}s'")
                cursor.execute("SELECT pg_advisory_lock(%s)", [locks.SIGNERS])
                cursor.execute("SET LOCAL lock_timeout TO DEFAULT")
            return True
        except OperationalError as error:
            if getattr(error.__cause__, "sqlstate", "") != _LOCK_NOT_AVAILABLE:
                raise
    return False
