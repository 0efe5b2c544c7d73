from typing import Any

from django.db import migrations, models

from common.triggers import lifted, refuse, settle
from inspections.references import new_reference, reference_from

TRIGGERS = [
    refuse(
        "UPDATE",
        "inspections_inspection",
        when="OLD.state = 'signed'",
        because="A signed inspection is never changed.",
    ),
    refuse("DELETE", "inspections_inspection", because="Nothing of an inspection is deleted."),
]


def give_references(apps: Any, editor: Any) -> None:
    """They derive from the UUIDs, so a backup gets the same ones each time that it is restored."""
    rows = apps.get_model("inspections", "Inspection").objects.order_by("pk")
    references: dict[int, str] = {}
    for pk, uuid, amends in rows.values_list("pk", "uuid", "amends"):
        references[pk] = references.get(amends) or reference_from(uuid)
    with editor.connection.cursor() as cursor:
        cursor.executemany(
            "UPDATE inspections_inspection SET reference = %s, search_text = search_text || %s WHERE id = %s",
            [(each, f" {each.lower()}", pk) for pk, each in references.items()],
        )
    settle(editor)


class Migration(migrations.Migration):
    dependencies = [("inspections", "0008_doubts")]

    operations = [
        *map(lifted, TRIGGERS),
        migrations.AddField(
            "inspection",
            "label_unit",
            models.CharField(blank=True, max_length=3, verbose_name="unit on the label"),
        ),
        migrations.AddField(
            "inspection",
            "reference",
            models.CharField(default=new_reference, max_length=20, verbose_name="case reference"),
        ),
        migrations.RunPython(give_references, migrations.RunPython.noop),
        *TRIGGERS,
    ]
