"""Migration steps that give a table's rows UUIDs, which name them outside this installation."""

from typing import Any
from uuid import uuid4

from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.operations.base import Operation


def add_uuids(app: str, model_name: str) -> list[Operation]:
    """SQLite rebuilds the table for this, so its triggers must be lifted first."""

    def fill(apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
        model, connection = apps.get_model(app, model_name), editor.connection
        stored = model._meta.get_field("uuid").get_db_prep_value
        keys = model.objects.values_list("pk", flat=True)
        with connection.cursor() as cursor:
            cursor.executemany(
                f"UPDATE {model._meta.db_table} SET uuid = %s WHERE id = %s",
                [(stored(uuid4(), connection), pk) for pk in keys],
            )
        settle(editor)

    final = models.UUIDField(default=uuid4, unique=True, editable=False)
    return [
        migrations.AddField(model_name, "uuid", models.UUIDField(null=True)),
        migrations.RunPython(fill, migrations.RunPython.noop),
        migrations.AlterField(model_name, "uuid", final),
    ]


def settle(editor: BaseDatabaseSchemaEditor) -> None:
    """PostgreSQL alters no table whose updated rows still wait for their deferred checks."""
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()
