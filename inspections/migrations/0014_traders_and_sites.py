import uuid
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

from common.search_text import fold
from common.triggers import lifted, refuse, settle

SIGNED = refuse(
    "UPDATE",
    "inspections_inspection",
    when="OLD.state = 'signed'",
    because="A signed inspection is never changed.",
)


def fold_anew(apps: Any, editor: Any) -> None:
    """Cyrillic letters are now searched as Latin ones."""
    for name in ("Trader", "Product", "Inspection"):
        model = apps.get_model("inspections", name)
        texts = model.objects.values_list("pk", "search_text")
        changed = [(fold(text), pk) for pk, text in texts.iterator() if fold(text) != text]
        with editor.connection.cursor() as cursor:
            update = f"UPDATE {model._meta.db_table} SET search_text = %s WHERE id = %s"
            cursor.executemany(update, changed)
    settle(editor)


def find_sites(apps: Any, editor: Any) -> None:
    """Each place of submitted work is a site, in its latest spelling."""
    site, rows = (apps.get_model("inspections", name) for name in ("Site", "Inspection"))
    handed_in = rows.objects.filter(state__in=("submitted", "returned", "signed"))
    found = handed_in.order_by("measured_on", "pk")
    sites: dict[tuple[int, str], dict[str, Any]] = {}
    for trader, key, place, kind in found.values_list(
        "trader", "trader__uuid", "place", "visit__premises"
    ).iterator():
        folded = fold(place)
        kind = kind or sites.get((trader, folded), {}).get("kind", "")
        sites[trader, folded] = {"place": place, "kind": kind, "uuid": uuid.uuid5(key, folded)}
    site.objects.bulk_create(
        (
            site(trader_id=trader, search_text=folded, **told)
            for (trader, folded), told in sites.items()
        ),
        batch_size=500,
    )
    settle(editor)


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0013_arrivals"),
    ]

    operations = [
        migrations.AddField(
            model_name="trader",
            name="kind",
            field=models.CharField(
                blank=True,
                choices=[
                    ("packer", "Packer"),
                    ("importer", "Importer"),
                    ("direct", "Packs and sells directly"),
                    ("shop", "Shop or warehouse"),
                ],
                max_length=10,
                verbose_name="kind",
            ),
        ),
        migrations.AddField(
            model_name="trader",
            name="merged_into",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="merged",
                to="inspections.trader",
                verbose_name="merged into",
            ),
        ),
        migrations.AddField(
            model_name="trader",
            name="number",
            field=models.CharField(
                blank=True, db_index=True, max_length=50, verbose_name="registration number"
            ),
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("place", models.CharField(max_length=300, verbose_name="place")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("packer", "Packer"),
                            ("importer", "Importer"),
                            ("direct", "Packs and sells directly"),
                            ("shop", "Shop or warehouse"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("closed", models.BooleanField(default=False, verbose_name="closed")),
                ("search_text", models.TextField()),
                (
                    "trader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sites",
                        to="inspections.trader",
                    ),
                ),
            ],
            options={
                "ordering": ["closed", "search_text", "pk"],
            },
        ),
        lifted(SIGNED),
        migrations.RunPython(fold_anew, migrations.RunPython.noop),
        SIGNED,
        migrations.RunPython(find_sites, migrations.RunPython.noop),
    ]
