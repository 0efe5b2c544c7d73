import django.db.models.deletion
from django.db import migrations, models

from common.triggers import append_only, refuse

SIGNED = "EXISTS (SELECT 1 FROM inspections_report WHERE inspection_id = NEW.inspection_id)"


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_buoyancy_by_default"),
        ("inspections", "0009_case_references"),
    ]

    operations = [
        migrations.CreateModel(
            name="ImportedFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.storedfile",
                    ),
                ),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imported_files",
                        to="inspections.inspection",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        refuse(
            "INSERT",
            "inspections_importedfile",
            when=SIGNED,
            because="A signed inspection is never changed.",
        ),
        *append_only("inspections_importedfile", because="An imported file is kept as it came."),
    ]
