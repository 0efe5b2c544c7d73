"""Migration steps that give a table's rows UUIDs, which name them outside this installation.

They derive from the trail's first entry, which no two installations share. So a backup from before
the upgrade gives its rows the same UUIDs each time that it is restored.
"""

from typing import Any
from uuid import UUID, uuid4, uuid5

from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.operations.base import Operation

from common.triggers import settle


def add_uuids(app: str, model_name: str) -> list[Operation]:
    """SQLite rebuilds the table for this, so its triggers must be lifted first."""

    def fill(apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
        model, connection = apps.get_model(app, model_name), editor.connection
        stored = model._meta.get_field("uuid").get_db_prep_value
        first = apps.get_model("accounts", "AuditEntry").objects.order_by("number").first()
        installation = UUID(first.hash[:32]) if first else uuid4()
        keys = model.objects.values_list("pk", flat=True)
        with connection.cursor() as cursor:
            cursor.executemany(
                f"UPDATE {model._meta.db_table} SET uuid = %s WHERE id = %s",
                [
                    (stored(uuid5(installation, f"{model_name}:{pk}"), connection), pk)
                    for pk in keys
                ],
            )
        settle(editor)

    final = models.UUIDField(default=uuid4, unique=True, editable=False)
    return [
        migrations.AddField(model_name, "uuid", models.UUIDField(null=True)),
        migrations.RunPython(fill, migrations.RunPython.noop),
        migrations.AlterField(model_name, "uuid", final),
    ]
