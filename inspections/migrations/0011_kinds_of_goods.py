from django.db import migrations, models

from common.triggers import lifted, refuse
from inspections.models.exact import ExactField

TRIGGERS = [
    refuse(
        "UPDATE",
        "inspections_inspection",
        when="OLD.state = 'signed'",
        because="A signed inspection is never changed.",
    ),
    refuse("DELETE", "inspections_inspection", because="Nothing of an inspection is deleted."),
]
KINDS = [
    ("fixed", "One fixed quantity"),
    ("drained", "Drained weight"),
    ("deglazed", "Deglazed weight"),
    ("unequal", "Unequal weights"),
]
ADDED = {
    "kind": models.CharField("kind of goods", choices=KINDS, default="fixed", max_length=10),
    "category": models.CharField("category", blank=True, max_length=36),
    "net_weight": ExactField("net weight on the label", null=True),
    "sample": models.PositiveIntegerField("packs in the sample", null=True),
}
ALTERED = {
    "nominal": ExactField("nominal quantity", null=True),
    "unit": models.CharField("unit", max_length=6),
    "label_unit": models.CharField("unit on the label", blank=True, max_length=30),
}


class Migration(migrations.Migration):
    dependencies = [("inspections", "0010_imported_files")]

    operations = [
        *map(lifted, TRIGGERS),
        *(migrations.AddField("inspection", name, field) for name, field in ADDED.items()),
        *(migrations.AlterField("inspection", name, field) for name, field in ALTERED.items()),
        *TRIGGERS,
    ]
