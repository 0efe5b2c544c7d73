import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import inspections.models.exact
import inspections.models.query
from common.triggers import refuse

KEPT = "A queried value is never changed, and is answered only once."
ASKED = ("id", "inspection_id", "kind", "value", "doubt", "entered", "author_id", "at")
CHANGED = " OR ".join(["OLD.answer <> ''", *(f"NEW.{c} <> OLD.{c}" for c in ASKED)])
SIGNED = "EXISTS (SELECT 1 FROM inspections_report WHERE inspection_id = NEW.inspection_id)"


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0006_reassessments"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Query",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="queries",
                        to="inspections.inspection",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=inspections.models.query.subject_choices, max_length=10
                    ),
                ),
                ("position", models.PositiveIntegerField(null=True)),
                ("value", inspections.models.exact.ExactField()),
                ("doubt", models.JSONField()),
                ("entered", models.JSONField()),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "answer",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("kept", "kept"),
                            ("replaced", "replaced by another value"),
                            ("withdrawn", "withdrawn"),
                        ],
                        max_length=10,
                        verbose_name="answer",
                    ),
                ),
                (
                    "instead",
                    inspections.models.exact.ExactField(null=True, verbose_name="entered instead"),
                ),
                ("reason", models.TextField(blank=True)),
            ],
            options={"ordering": ["pk"]},
        ),
        refuse(
            "INSERT",
            "inspections_query",
            when=SIGNED,
            because="A signed inspection is never changed.",
        ),
        refuse("UPDATE", "inspections_query", when=CHANGED, because=KEPT),
        refuse("DELETE", "inspections_query", because=KEPT),
    ]
