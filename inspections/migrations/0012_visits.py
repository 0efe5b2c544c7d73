import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import inspections.models.exact
from common.triggers import append_only, refuse

KEPT = "Nothing of a visit is changed or deleted."
CHECK_FIELDS = (
    *("visit_id", "balance_certificate_id", "weights_certificate_id", "weights", "mass", "u"),
    *("reading", "passed", "weights_suitable", "author_id", "at"),
)


def any_changed(*fields: str) -> str:
    return " OR ".join(f"OLD.{name} <> NEW.{name}" for name in fields)


TRIGGERS = [
    *(
        step
        for table in ("visitphoto", "filledchecklist", "operation", "fact", "shopcode")
        for step in append_only(f"inspections_{table}", because=KEPT)
    ),
    *(
        refuse("DELETE", f"inspections_{table}", because=KEPT)
        for table in ("visit", "visitcheck", "visitrecord", "product", "ownitem")
    ),
    refuse(
        "UPDATE",
        "inspections_visitcheck",
        when=f"OLD.answer <> '' OR {any_changed(*CHECK_FIELDS)}",
        because=KEPT,
    ),
    refuse(
        "UPDATE",
        "inspections_visitrecord",
        when=f"OLD.pdf_id IS NOT NULL OR {any_changed('visit_id', 'number', 'content', 'at')}",
        because="A visit record stays as it was handed over.",
    ),
]


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_buoyancy_by_default"),
        ("inspections", "0011_kinds_of_goods"),
        ("instruments", "0003_uuids"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="OwnItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "checklist",
                    models.CharField(
                        choices=[("label", "The label"), ("control", "The packer's own control")],
                        max_length=10,
                        verbose_name="checklist",
                    ),
                ),
                ("text", models.CharField(max_length=300, verbose_name="what must hold")),
                ("clause", models.CharField(blank=True, max_length=200, verbose_name="clause")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
            ],
            options={
                "verbose_name": "item of a checklist",
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="inspection",
            name="date_mark",
            field=models.DateField(blank=True, null=True, verbose_name="date on the label"),
        ),
        migrations.CreateModel(
            name="Operation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(unique=True)),
                ("name", models.CharField(max_length=30)),
                ("digest", models.CharField(max_length=64)),
                ("leads_to", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Product",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                (
                    "gtin",
                    models.CharField(
                        blank=True, db_index=True, max_length=14, verbose_name="barcode (GTIN)"
                    ),
                ),
                (
                    "retired",
                    models.BooleanField(
                        default=False, verbose_name="its barcode now means another product"
                    ),
                ),
                ("product_name", models.CharField(max_length=200, verbose_name="product")),
                (
                    "product_group",
                    models.CharField(blank=True, max_length=100, verbose_name="product group"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("fixed", "One fixed quantity"),
                            ("drained", "Drained weight"),
                            ("deglazed", "Deglazed weight"),
                            ("unequal", "Unequal weights"),
                        ],
                        max_length=10,
                        verbose_name="kind of goods",
                    ),
                ),
                ("category", models.CharField(blank=True, max_length=36, verbose_name="category")),
                (
                    "nominal",
                    inspections.models.exact.ExactField(null=True, verbose_name="nominal quantity"),
                ),
                (
                    "net_weight",
                    inspections.models.exact.ExactField(
                        null=True, verbose_name="net weight on the label"
                    ),
                ),
                ("unit", models.CharField(max_length=6, verbose_name="unit")),
                (
                    "label_unit",
                    models.CharField(blank=True, max_length=30, verbose_name="unit on the label"),
                ),
                (
                    "e_mark",
                    models.BooleanField(default=False, verbose_name="the label bears the ℮ mark"),
                ),
                ("frozen", models.BooleanField(default=False, verbose_name="the goods are frozen")),
                ("search_text", models.TextField(db_index=True)),
                (
                    "packer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="products",
                        to="inspections.trader",
                        verbose_name="packer",
                    ),
                ),
                (
                    "shop",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inspections.trader",
                    ),
                ),
            ],
            options={
                "ordering": ["search_text", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Fact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("label", "Name, quantity and ℮ mark"),
                            ("packer", "Packer"),
                            ("tare", "Tare"),
                            ("density", "Density"),
                            ("expansion", "Expansion"),
                        ],
                        max_length=10,
                        verbose_name="topic",
                    ),
                ),
                ("figures", models.JSONField(verbose_name="figures")),
                ("day", models.DateField(verbose_name="day")),
                ("source", models.JSONField()),
                (
                    "submission",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inspections.submission",
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="facts",
                        to="inspections.product",
                    ),
                ),
            ],
            options={
                "ordering": ["day", "pk"],
            },
        ),
        migrations.AddField(
            model_name="inspection",
            name="product",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="inspections",
                to="inspections.product",
            ),
        ),
        migrations.CreateModel(
            name="ShopCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("prefix", models.CharField(max_length=2)),
                ("holds_weight", models.BooleanField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "shop",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inspections.trader",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Visit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("reference", models.CharField(max_length=20, verbose_name="case reference")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Under way"),
                            ("submitted", "Waiting for review"),
                            ("reviewed", "Reviewed"),
                            ("abandoned", "Abandoned"),
                        ],
                        default="open",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("state_note", models.TextField(blank=True)),
                ("revision", models.PositiveBigIntegerField(default=0)),
                ("place", models.CharField(max_length=300, verbose_name="place of the inspection")),
                (
                    "premises",
                    models.CharField(
                        choices=[("packer", "A packer's works"), ("shop", "A shop or warehouse")],
                        max_length=10,
                        verbose_name="premises",
                    ),
                ),
                ("day", models.DateField(verbose_name="day of the visit")),
                (
                    "representative",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="the trader's representative"
                    ),
                ),
                ("rules", models.CharField(max_length=40, verbose_name="rule set")),
                (
                    "language",
                    models.CharField(max_length=10, verbose_name="language of the report"),
                ),
                (
                    "conditions",
                    models.CharField(blank=True, max_length=500, verbose_name="conditions"),
                ),
                ("instruments", models.JSONField(default=dict, verbose_name="instruments")),
                (
                    "inspectors",
                    models.ManyToManyField(
                        related_name="visits",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="inspectors",
                    ),
                ),
                (
                    "trader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="visits",
                        to="inspections.trader",
                    ),
                ),
            ],
            options={
                "ordering": ["-day", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="FilledChecklist",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("answers", models.TextField()),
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
                    "test",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inspections.inspection",
                    ),
                ),
                (
                    "visit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="checklists",
                        to="inspections.visit",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="inspection",
            name="visit",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tests",
                to="inspections.visit",
            ),
        ),
        migrations.CreateModel(
            name="VisitCheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("pieces", models.JSONField()),
                ("weights", models.TextField()),
                ("mass", inspections.models.exact.ExactField()),
                ("u", inspections.models.exact.ExactField()),
                ("reading", inspections.models.exact.ExactField()),
                ("passed", models.BooleanField()),
                ("weights_suitable", models.BooleanField()),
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
                ("reason", models.TextField(blank=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "balance_certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.certificate",
                    ),
                ),
                (
                    "visit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="checks",
                        to="inspections.visit",
                    ),
                ),
                (
                    "weights_certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.certificate",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="VisitPhoto",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("caption", models.CharField(max_length=200, verbose_name="caption")),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.storedfile",
                    ),
                ),
                (
                    "visit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="photos",
                        to="inspections.visit",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="VisitRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField(verbose_name="number")),
                ("content", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "pdf",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.storedfile",
                    ),
                ),
                (
                    "visit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="inspections.visit",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(fields=["state", "day"], name="visit_by_state"),
        ),
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(fields=["day", "id"], name="visit_by_day"),
        ),
        migrations.AddConstraint(
            model_name="visitrecord",
            constraint=models.UniqueConstraint(fields=("visit", "number"), name="one_such_record"),
        ),
        *TRIGGERS,
    ]
