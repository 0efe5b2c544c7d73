"""An inspection's rows as tuples.

These queries run at every reading, where building them through the ORM would take longer
than the whole evaluation. So they are plain SQL, which both engines understand.
"""

import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db import connection

from metrology.instruments.specifications import specification_of


class Entry(NamedTuple):
    """An entry is one version of a reading."""

    kind: str
    entry: int
    version: int
    value: Decimal | None
    key: str
    confirmed: bool


@dataclass(frozen=True)
class Used:
    certificate_id: int
    instrument_id: int
    kind: str
    name: str
    protocol: str
    out_of_service: str
    specification: dict[str, Any]

    @cached_property
    def stated(self) -> Any:
        return specification_of(self.kind, self.specification)


class Checked(NamedTuple):
    pk: int
    balance_id: int
    moment: str
    entries_before: int
    mass: str
    u: str
    reading: str
    weights: str
    weights_certificate_id: int
    certificate_stands: bool


def entries_of(inspection_id: int) -> list[Entry]:
    rows = _select(
        'SELECT kind, entry, version, value, "key", confirmed FROM inspections_reading '
        "WHERE inspection_id = %s ORDER BY kind, entry, version",
        inspection_id,
    )
    return [
        Entry(kind, entry, version, None if value is None else Decimal(value), key, bool(confirmed))
        for kind, entry, version, value, key, confirmed in rows
    ]


def uses_of(inspection_id: int) -> dict[str, Used]:
    rows = _select(
        "SELECT u.use, c.id, i.id, i.kind, i.name, i.protocol, i.out_of_service, "
        "CAST(c.specification AS TEXT) FROM inspections_instrumentuse u "
        "JOIN instruments_certificate c ON c.id = u.certificate_id "
        "JOIN instruments_instrument i ON i.id = c.instrument_id WHERE u.inspection_id = %s",
        inspection_id,
    )
    fields = {use: [*row, json.loads(stated)] for use, *row, stated in rows}
    return {use: Used(*values) for use, values in fields.items()}


def checks_of(inspection_id: int) -> list[Checked]:
    rows = _select(
        "SELECT k.id, c.instrument_id, k.moment, k.entries_before, k.mass, k.u, k.reading, "
        "k.weights, w.id, w.withdrawn_at IS NULL AND NOT EXISTS "
        "(SELECT 1 FROM instruments_certificate s WHERE s.supersedes_id = w.id) "
        "FROM inspections_balancecheck k "
        "JOIN instruments_certificate c ON c.id = k.balance_certificate_id "
        "JOIN instruments_certificate w ON w.id = k.weights_certificate_id "
        "WHERE k.inspection_id = %s ORDER BY k.id",
        inspection_id,
    )
    return [Checked(*row) for row in rows]


def open_queries_of(inspection_id: int) -> list[int]:
    query = "SELECT id FROM inspections_query WHERE inspection_id = %s AND answer = ''"
    return [pk for (pk,) in _select(query, inspection_id)]


def _select(query: str, inspection_id: int) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, [inspection_id])
        return cursor.fetchall()
