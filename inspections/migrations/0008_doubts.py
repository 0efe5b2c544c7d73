import django.db.models.deletion
from django.db import migrations, models

from common.triggers import append_only, lifted, refuse

TRIGGERS = append_only(
    "inspections_reassessment", because="What was decided about a report is never changed."
)


class Migration(migrations.Migration):
    dependencies = [("inspections", "0007_queries"), ("instruments", "0003_uuids")]

    operations = [
        *map(lifted, TRIGGERS),
        migrations.RemoveConstraint("reassessment", "one_per_edition"),
        migrations.RemoveIndex("reassessment", "reassessment_differs"),
        migrations.AddField("reassessment", "entry", models.PositiveBigIntegerField(default=0)),
        migrations.AddField("reassessment", "grounds", models.TextField(blank=True)),
        migrations.AddIndex(
            "reassessment",
            models.Index(fields=["edition", "entry"], name="reassessment_by_edition"),
        ),
        migrations.AddIndex(
            "reassessment", models.Index(fields=["differs"], name="reassessment_in_doubt")
        ),
        migrations.AddConstraint(
            "reassessment",
            models.UniqueConstraint(fields=("inspection", "edition", "entry"), name="judged_once"),
        ),
        *TRIGGERS,
        migrations.CreateModel(
            name="Sweep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "instrument",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.instrument",
                    ),
                ),
                ("entry", models.PositiveBigIntegerField()),
                ("reached", models.PositiveBigIntegerField(null=True)),
            ],
        ),
        refuse("DELETE", "inspections_outcome", because="A measure is never deleted."),
    ]
