"""The dumping and loading of rows, by the models of the backup's own migrations."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, models
from django.db.migrations.loader import MigrationLoader

from fillcheck.backup.file import Heading, Reader, Row, Writer
from metrology.messages import BadInput, one_line

Tables = dict[str, type[models.Model]]

# Migrating fills the first two again, and whoever reads a backup must not find a login in it.
LEFT_OUT = ("auth", "contenttypes", "sessions")
LAST = "inspections_report"  # once an inspection has a report, triggers refuse its other rows
BATCH_ROWS = 1000
_MOST_DIGITS = 100
_UNFIT = (ValidationError, ValueError, TypeError, ArithmeticError, RecursionError)


def tables_after(migrations: Collection[tuple[str, str]]) -> Tables:
    """The tables that these migrations create come in the order in which they can be filled."""
    loader = MigrationLoader(None)
    state = loader.project_state([key for key in migrations if key in loader.graph.nodes])
    kept = {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.app_label not in LEFT_OUT and not model._meta.proxy
    }
    return {name: kept[name] for name in sorted(kept, key=lambda name: (name == LAST, name))}


def dump(tables: Tables, writer: Writer) -> None:
    for name, model in tables.items():
        fields = _fields(model)
        heading = Heading(table=name, columns=list(fields), binary=_binary(model))
        query = model._base_manager.order_by("pk").values_list(
            *(f.attname for f in fields.values())
        )
        rows = query.iterator(chunk_size=_batch_rows(model))
        writer.table(heading, ([plain(value) for value in row] for row in rows))


def load(tables: Tables, reader: Reader) -> None:
    """Loading must run in a transaction, as references are checked only when every row is in."""
    if connection.vendor == "postgresql":  # migrating in this transaction made some immediate
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    missing = dict(tables)
    for heading, rows in reader.tables():
        model = missing.pop(heading.table, None)
        if model is None or sorted(heading.columns) != sorted(_fields(model)):
            raise reader.damaged()
        try:
            _fill(model, heading.columns, rows)
        except BadInput:
            raise
        except (DataError, IntegrityError) as error:
            raise _refused(error).at(heading.table) from error
        except _UNFIT as error:
            raise reader.damaged().at(heading.table) from error
    if missing:
        raise BadInput(
            "The backup lacks the table %(table)s.", code="backup-table-missing", table=min(missing)
        )
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise _refused(error) from error
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _fill(model: type[models.Model], columns: list[str], rows: Iterator[Row]) -> None:
    quote, fields = connection.ops.quote_name, list(map(_fields(model).get, columns))
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) "
        f"VALUES ({', '.join(['%s'] * len(columns))})"
    )
    with connection.cursor() as cursor:
        while batch := list(islice(rows, _batch_rows(model))):
            cursor.executemany(insert, [tuple(map(_stored, fields, row)) for row in batch])


def plain(value: object) -> object:
    if isinstance(value, memoryview):
        return bytes(value)
    if isinstance(value, UUID):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()  # a time keeps its microseconds and its zone
    return f"{value:f}" if isinstance(value, Decimal) else value


def _stored(field: Any, value: object) -> Any:
    kind = field.get_internal_type()
    if value is None or (kind in ("CharField", "TextField") and isinstance(value, str)):
        return value  # a reading's digits too, which are not parsed on the way
    parsed = field.to_python(value)
    too_long = isinstance(parsed, Decimal) and abs(parsed.adjusted()) > _MOST_DIGITS
    naive = isinstance(parsed, datetime) and parsed.tzinfo is None
    if too_long or naive or plain(parsed) != value:
        raise ValueError("It would not be stored as it is written.")
    return field.get_db_prep_save(parsed, connection)


def _fields(model: type[models.Model]) -> dict[str, Any]:
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def _binary(model: type[models.Model]) -> list[str]:
    return [name for name, field in _fields(model).items() if isinstance(field, models.BinaryField)]


def _batch_rows(model: type[models.Model]) -> int:
    return 1 if _binary(model) else BATCH_ROWS


def _refused(error: Exception) -> BadInput:
    cause = one_line(str(error).partition("\n")[0][:200])
    return BadInput("The database refuses a row: %(cause)s", code="backup-row-refused", cause=cause)
