import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from common.triggers import refuse

KEPT = "A rule set is withdrawn, never changed."
DATA = ["id", '"key"', "valid_from", "content", "file_id", "loaded_by_id", "loaded_at"]
CHANGED = [*(f"NEW.{column} <> OLD.{column}" for column in DATA), "OLD.withdrawn_at IS NOT NULL"]


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_triggers"),
        ("budgets", "0002_triggers"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="OwnRuleSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=36, verbose_name="key")),
                ("valid_from", models.DateField(verbose_name="valid from")),
                ("content", models.TextField(verbose_name="content")),
                ("loaded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("withdrawn_at", models.DateTimeField(blank=True, null=True)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.storedfile",
                    ),
                ),
                (
                    "loaded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "own rule set",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("withdrawn_at", None)),
                        fields=("key", "valid_from"),
                        name="one_text_per_day",
                    )
                ],
            },
        ),
        refuse("DELETE", "budgets_ownruleset", because=KEPT),
        refuse("UPDATE", "budgets_ownruleset", when=" OR ".join(CHANGED), because=KEPT),
    ]
