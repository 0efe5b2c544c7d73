"""A row's revision is its latest audit entry, by which a stale form is recognised."""

from django.db.models import Model

from accounts import audit
from common.staleness import stale


def revision_of(subject: Model) -> int:
    """A row's revision is the number of its latest audit entry, or 0 if it has none."""
    return audit.history(subject).values_list("number", flat=True).last() or 0


def refuse_if_stale(subject: Model, seen_revision: int) -> None:
    if revision_of(subject) != seen_revision:
        raise stale()
