"""Audit entries become a table to export."""

from collections.abc import Iterator
from datetime import datetime, tzinfo
from itertools import islice

from django.utils import timezone, translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from accounts.audit.codes import code_of
from accounts.audit.descriptions import Change, describe, subjects_named
from accounts.models import AuditEntry
from office.tables import MEDIUM, NARROW, WIDE, Cell, Table
from office.trail.search import ENTRIES_AT_ONCE


def trail_table(entries: Iterator[AuditEntry]) -> Table:
    zone = timezone.get_current_timezone()
    columns = [
        (_("Number"), NARROW),
        (f"{_('Time')}, {zone}", MEDIUM),
        (_("Time done, if it arrived later"), MEDIUM),
        (_("User"), MEDIUM),
        (_("Action"), WIDE),
        (_("Code of the action"), WIDE),
        (_("Concerns"), WIDE),
        (_("Changes"), WIDE),
        (_("Reason"), WIDE),
        (_("Hash"), WIDE),
    ]
    return Table(_("Audit trail"), columns, _rows(entries, translation.get_language(), zone))


def _rows(
    entries: Iterator[AuditEntry], language: str | None, zone: tzinfo
) -> Iterator[list[Cell]]:
    """The request's language and zone have ended by the time that the rows are read."""
    while True:
        with translation.override(language), timezone.override(zone):
            batch = list(islice(entries, ENTRIES_AT_ONCE))
            names = subjects_named(batch)
            rows = [_row(entry, names.get(entry.subject, entry.subject)) for entry in batch]
        if not rows:
            return
        yield from rows


def _row(entry: AuditEntry, subject: str) -> list[Cell]:
    line = describe(entry)
    return [
        entry.number,
        _to_the_second(entry.at),
        _to_the_second(line.done_at) if line.done_at else None,
        entry.user_name or _("the system"),
        capfirst(line.action),
        code_of(entry.action),
        subject,
        "\n".join(map(_in_words, line.changes)),
        entry.reason,
        entry.hash,
    ]


def _to_the_second(moment: datetime) -> datetime:
    return timezone.localtime(moment).replace(microsecond=0)


def _in_words(change: Change) -> str:
    # A symbol keeps its case: u is not U.
    label = capfirst(change.label) if len(change.label) > 1 else change.label
    if change.after is None:
        return f"{label}: {change.before} →"
    sides = (side for side in (change.before, change.after) if side is not None)
    return f"{label}: {' → '.join(sides)}"
