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
        migrations.AddField(
            model_name="inspection",
            name="frozen",
            field=models.BooleanField(default=False, verbose_name="the goods are frozen"),
        ),
        migrations.AddField(
            model_name="inspection",
            name="label_breach",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="inspection",
            name="site",
            field=models.CharField(
                blank=True,
                choices=[("filling", "The filling site"), ("elsewhere", "Not the filling site")],
                max_length=10,
                verbose_name="site",
            ),
        ),
        migrations.AddField(
            model_name="inspection",
            name="why_opened",
            field=models.CharField(
                blank=True, max_length=500, verbose_name="why the packs must be opened"
            ),
        ),
        migrations.AlterField(
            model_name="inspection",
            name="batch_size",
            field=models.PositiveIntegerField(null=True, verbose_name="packs in the batch"),
        ),
        migrations.AlterField(
            model_name="inspection",
            name="tare_method",
            field=models.CharField(
                choices=[
                    ("average", "Average tare"),
                    ("individual", "Each pack's own tare"),
                    ("stated", "A stated tare, for a screening only"),
                ],
                default="average",
                max_length=10,
                verbose_name="tare",
            ),
        ),
        migrations.AlterField(
            model_name="inspection",
            name="test",
            field=models.CharField(
                choices=[
                    ("non-destructive", "Reference test, packs stay closed"),
                    ("destructive", "Reference test, packs are opened"),
                    ("single-packs", "Single packs, each against its absolute limit"),
                    ("screening", "Screening, no legal verdict"),
                ],
                default="non-destructive",
                max_length=20,
                verbose_name="test",
            ),
        ),
        migrations.AddIndex(
            "inspection", models.Index(fields=["state", "edition"], name="inspection_by_edition")
        ),
        migrations.RemoveIndex("inspection", "inspection_by_state"),
        migrations.AddIndex(
            "inspection",
            models.Index(
                fields=[
                    *("state", "measured_on", "id", "verdict", "mean_failed", "defectives_failed"),
                    *("below_twice_tne", "product_group", "trader", "label_breach"),
                ],
                name="inspection_by_state",
            ),
        ),
        migrations.RemoveIndex("inspection", "inspection_of_trader"),
        migrations.AddIndex(
            "inspection",
            models.Index(
                fields=["state", "trader", "measured_on", "verdict", "label_breach"],
                name="inspection_of_trader",
            ),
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
