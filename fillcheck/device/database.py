"""The device's database, which is filled from a copy."""

from base64 import b64decode
from pathlib import Path
from typing import Any

from django.apps import apps
from django.db import connection, models, transaction

FIRST_KEY = 10**15  # of the device's own rows, so that none passes for a row of the server


def file() -> Path:
    return Path(connection.settings_dict["NAME"])


def put_back(content: bytes) -> None:
    connection.close()
    file().write_bytes(content)


def fill(tables: list[dict[str, Any]]) -> None:
    put_back(b"")
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            editor.create_model(model)
    connection.close()  # the editor has turned the checks of references on
    named = {m._meta.db_table: m for m in apps.get_models(include_auto_created=True)}
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.executemany(
            "INSERT INTO sqlite_sequence VALUES (%s, %s)", [(name, FIRST_KEY) for name in named]
        )
        for table in tables:
            model = named[table["table"]]
            fields = model._meta.concrete_fields
            columns = ", ".join(f'"{field.column}"' for field in fields)
            places = ", ".join(["%s"] * len(fields))
            rows = (dict(zip(table["fields"], row, strict=True)) for row in table["rows"])
            cursor.executemany(
                f"INSERT INTO {table['table']} ({columns}) VALUES ({places})",
                [[_stored(field, row | table["given"]) for field in fields] for row in rows],
            )


def _stored(field: Any, row: dict[str, Any]) -> Any:
    if field.name not in row:
        is_name = field.unique and isinstance(field, models.CharField)
        value = str(row["id"]) if is_name else field.get_default()
    elif isinstance(value := row[field.name], str) and isinstance(field, models.BinaryField):
        value = b64decode(value)
    elif value is None or isinstance(
        field, models.CharField | models.TextField | models.ForeignKey
    ):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)
