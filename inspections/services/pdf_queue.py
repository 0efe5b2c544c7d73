"""Waiting for a PDF, a draft or a signed one, without holding up the readings."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.core.exceptions import ValidationError
from django.db import DatabaseError, OperationalError, connection, transaction

from common import locks

MOST_WAITING = 6  # at once on a node; each holds one of its threads, and readings need the others
STALLED_SECONDS = 20
ASK_EVERY_SECONDS = 2
KEPT_IN_LINE_SECONDS = 5  # a waiting signer's page asks again every second
_LOCK_NOT_AVAILABLE = "55P03"


class Busy(ValidationError):
    def __init__(self, refusal: str) -> None:
        super().__init__(refusal, code="busy")


class _Places:
    """Signers who found no place stand in line, so that one with many reports cannot pass them."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._free = MOST_WAITING
        self._line: dict[int, float] = {}  # each signer, and when they last asked

    def take(self, signer: int | None) -> bool:
        with self._lock:
            if self._free <= (0 if signer is None else self._ahead_of(signer)):
                return False
            self._free -= 1
            if signer is not None:
                del self._line[signer]
            return True

    def release(self) -> None:
        with self._lock:
            self._free += 1

    def _ahead_of(self, signer: int) -> int:
        now = time.monotonic()
        self._line = {who: at for who, at in self._line.items() if now - at < KEPT_IN_LINE_SECONDS}
        self._line[signer] = now
        return list(self._line).index(signer)


_places = _Places()
_signers_here = threading.Lock()


@contextmanager
def place_in_queue(refusal: str, *, signer: int | None = None) -> Iterator[None]:
    """A signer, named by their key, keeps their turn for as long as they keep asking."""
    if not _places.take(signer):
        raise Busy(refusal)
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
