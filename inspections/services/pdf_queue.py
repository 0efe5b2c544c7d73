"""Waiting for a PDF, a draft or a signed one, without holding up the readings."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection

from common import locks

MOST_WAITING = 6  # at once on a node; each holds one of its threads, and readings need the others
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
    with _signers_here:
        if connection.vendor != "postgresql":
            yield
            return
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [locks.SIGNERS])
        try:
            yield
        finally:
            with suppress(DatabaseError), connection.cursor() as cursor:  # a lost link frees it too
                cursor.execute("SELECT pg_advisory_unlock(%s)", [locks.SIGNERS])
