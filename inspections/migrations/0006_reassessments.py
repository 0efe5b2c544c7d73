import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from common.triggers import append_only

KEPT = "What was decided about a report is never changed."


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0005_editions"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Reassessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveSmallIntegerField()),
                ("verdict", models.CharField(max_length=12)),
                ("differs", models.BooleanField()),
                ("reason", models.JSONField(default=dict)),
                (
                    "inspection",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reassessments",
                        to="inspections.inspection",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Upholding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reassessment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="upholding",
                        to="inspections.reassessment",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="reassessment",
            index=models.Index(fields=["edition", "differs"], name="reassessment_differs"),
        ),
        migrations.AddConstraint(
            model_name="reassessment",
            constraint=models.UniqueConstraint(
                fields=("inspection", "edition"), name="one_per_edition"
            ),
        ),
        *append_only("inspections_reassessment", because=KEPT),
        *append_only("inspections_upholding", because=KEPT),
    ]
