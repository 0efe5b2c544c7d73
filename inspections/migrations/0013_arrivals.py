import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from common.triggers import refuse

KEPT = "What a device has sent stays as it came."
AS_IT_CAME = ('"key"', "by_id", "visit", "content", "done_at", "arrived_at")
CHANGED = " OR ".join(f"OLD.{name} <> NEW.{name}" for name in AS_IT_CAME)


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0012_visits"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="operation",
            name="notes",
            field=models.JSONField(null=True),
        ),
        migrations.CreateModel(
            name="Arrival",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(unique=True)),
                ("visit", models.UUIDField(db_index=True)),
                ("content", models.TextField()),
                ("copied_at", models.DateTimeField(null=True)),
                ("done_at", models.DateTimeField()),
                ("clock_changed", models.BooleanField(default=False)),
                ("arrived_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("kept", "Kept"),
                            ("applied", "Applied"),
                            ("set-aside", "Set Aside"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("doubt", models.CharField(blank=True, max_length=40)),
                ("why", models.TextField(blank=True)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "entry from a device",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ArrivedFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("field", models.CharField(max_length=200)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                (
                    "arrival",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="files",
                        to="inspections.arrival",
                    ),
                ),
            ],
        ),
        refuse("DELETE", "inspections_arrival", because=KEPT),
        refuse(
            "UPDATE",
            "inspections_arrival",
            when=f"OLD.state IN ('applied', 'set-aside') OR {CHANGED}",
            because=KEPT,
        ),
    ]
