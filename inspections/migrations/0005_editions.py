from typing import Any

from django.db import migrations, models

import inspections.models.inspection
import inspections.models.reading
from accounts.audit.identities import add_uuids
from common.triggers import lifted, refuse, settle

STATED = ("temperature", "temperature_bound", "expansion", "residue")
TRIGGERS = [
    refuse(
        "UPDATE",
        "inspections_inspection",
        when="OLD.state = 'signed'",
        because="A signed inspection is never changed.",
    ),
    refuse("DELETE", "inspections_inspection", because="Nothing of an inspection is deleted."),
]


def gather_stated(apps: Any, editor: Any) -> None:
    rows = apps.get_model("inspections", "Inspection").objects
    with_figures = rows.exclude(**dict.fromkeys(STATED))
    for pk, *figures in list(with_figures.values_list("pk", *STATED)):
        stated = {name: f"{x:f}" for name, x in zip(STATED, figures, strict=True) if x is not None}
        rows.filter(pk=pk).update(stated=stated)
    settle(editor)


class Migration(migrations.Migration):
    dependencies = [("inspections", "0004_office_indexes")]

    operations = [
        *map(lifted, TRIGGERS),
        *add_uuids("inspections", "trader"),
        *add_uuids("inspections", "inspection"),
        migrations.AddField(
            "inspection",
            "edition",
            models.PositiveSmallIntegerField(default=1, verbose_name="edition of the method"),
        ),
        migrations.AddField("inspection", "stated", models.JSONField(default=dict)),
        migrations.RunPython(gather_stated),
        *(migrations.RemoveField("inspection", name) for name in STATED),
        migrations.AddIndex(
            "inspection", models.Index(fields=["state", "edition"], name="inspection_by_edition")
        ),
        *TRIGGERS,
        # None of these three rebuilds its table, so their triggers stay.
        migrations.AddField("submission", "result", models.TextField(null=True)),
        migrations.AlterField(
            "reading",
            "kind",
            models.CharField(choices=inspections.models.reading.kind_choices, max_length=10),
        ),
        migrations.AlterField(
            "instrumentuse",
            "use",
            models.CharField(choices=inspections.models.inspection.use_choices, max_length=20),
        ),
    ]
