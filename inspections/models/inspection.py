from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from common.localising import say, say_lazily
from inspections.models.exact import ExactField
from inspections.models.trader import Trader
from inspections.references import new_reference
from instruments.models import Certificate
from metrology.goods import instrument_uses, stated_figures
from metrology.labels import as_labelled, unit_name
from metrology.messages import Message


def use_choices() -> list[tuple[str, object]]:
    return [(key, say_lazily(use.label)) for key, use in instrument_uses().items()]


class Inspection(models.Model):
    """An inspection is of one batch on one day. Within a visit it is called a test."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Waiting for review")
        RETURNED = "returned", _("Returned")
        SIGNED = "signed", _("Signed")
        ABANDONED = "abandoned", _("Abandoned")

    class Test(models.TextChoices):
        NON_DESTRUCTIVE = "non-destructive", _("Reference test, packs stay closed")
        DESTRUCTIVE = "destructive", _("Reference test, packs are opened")
        SINGLE_PACKS = "single-packs", _("Single packs, each against its absolute limit")
        SCREENING = "screening", _("Screening, no legal verdict")

    class TareMethod(models.TextChoices):
        AVERAGE = "average", _("Average tare")
        INDIVIDUAL = "individual", _("Each pack's own tare")
        STATED = "stated", _("A stated tare, for a screening only")

    class Kind(models.TextChoices):
        FIXED = "fixed", _("One fixed quantity")
        DRAINED = "drained", _("Drained weight")
        DEGLAZED = "deglazed", _("Deglazed weight")
        UNEQUAL = "unequal", _("Unequal weights")

    class Site(models.TextChoices):
        FILLING = "filling", _("The filling site")
        ELSEWHERE = "elsewhere", _("Not the filling site")

    OPEN = (State.DRAFT, State.RETURNED)

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    # All reports of one batch share it.
    reference = models.CharField(_("case reference"), max_length=20, default=new_reference)
    # The edition that it was begun or last submitted under. Open work is judged by the newest.
    edition = models.PositiveSmallIntegerField(_("edition of the method"), default=1)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DRAFT)
    state_note = models.TextField(blank=True)  # why it was returned or abandoned
    revision = models.PositiveBigIntegerField(default=0)  # the audit entry of its last change
    inspector = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("inspector")
    )
    created_at = models.DateTimeField(default=timezone.now)
    visit = models.ForeignKey("Visit", models.PROTECT, null=True, related_name="tests")
    product = models.ForeignKey("Product", models.PROTECT, null=True, related_name="inspections")

    trader = models.ForeignKey(Trader, models.PROTECT, related_name="inspections")
    trader_name = models.CharField(_("trader"), max_length=200)  # as its report prints it
    place = models.CharField(_("place of the inspection"), max_length=300)
    measured_on = models.DateField(_("day of measurement"))
    language = models.CharField(_("language of the report"), max_length=10, default="en")

    product_name = models.CharField(_("product"), max_length=200)
    product_group = models.CharField(_("product group"), max_length=100, blank=True)
    gtin = models.CharField(_("barcode (GTIN)"), max_length=14, blank=True, db_index=True)
    kind = models.CharField(_("kind of goods"), max_length=10, choices=Kind, default=Kind.FIXED)
    category = models.CharField(_("category"), max_length=36, blank=True)  # of the rule set
    nominal = ExactField(_("nominal quantity"), null=True)  # unequal packs have none
    net_weight = ExactField(_("net weight on the label"), null=True)  # beside a drained one
    unit = models.CharField(_("unit"), max_length=6)
    label_unit = models.CharField(_("unit on the label"), max_length=30, blank=True)  # kg, bags
    e_mark = models.BooleanField(_("the label bears the ℮ mark"), default=True)

    frozen = models.BooleanField(_("the goods are frozen"), default=False)
    lot = models.CharField(_("lot"), max_length=100, blank=True)
    date_mark = models.DateField(_("date on the label"), null=True, blank=True)
    batch_size = models.PositiveIntegerField(_("packs in the batch"), null=True)
    sample = models.PositiveIntegerField(_("packs in the sample"), null=True)  # if it is chosen
    end_of_line = models.BooleanField(_("at the end of the packing line"), default=False)
    site = models.CharField(_("site"), max_length=10, choices=Site, blank=True)
    rules = models.CharField(_("rule set"), max_length=40)
    test = models.CharField(_("test"), max_length=20, choices=Test, default=Test.NON_DESTRUCTIVE)
    why_opened = models.CharField(_("why the packs must be opened"), max_length=500, blank=True)
    single_plan = models.BooleanField(_("single sampling plan"), default=False)
    draw = models.JSONField(_("random draw"), default=dict)

    tare_method = models.CharField(
        _("tare"), max_length=10, choices=TareMethod, default=TareMethod.AVERAGE
    )
    stated = models.JSONField(default=dict)  # figures that the goods ask for, as text
    conditions = models.CharField(_("conditions"), max_length=500, blank=True)
    remarks = models.TextField(_("remarks"), max_length=3000, blank=True)

    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="follow_ups")
    amends = models.ForeignKey("self", models.PROTECT, null=True, related_name="amendments")
    amendment_reason = models.TextField(_("reason for the amendment"), max_length=3000, blank=True)
    # Settings that no longer follow the department's: all of an amendment's, and once packs
    # are weighed without a check, that none is required.
    kept_settings = models.JSONField(default=dict)

    # Set on submitting and signing, so that lists never evaluate a record.
    verdict = models.CharField(_("verdict"), max_length=12, blank=True)
    mean_failed = models.BooleanField(default=False)
    defectives_failed = models.BooleanField(default=False)
    below_twice_tne = models.PositiveIntegerField(default=0)
    label_breach = models.BooleanField(default=False)  # such as an ℮ mark that is not allowed
    mean_fill = models.FloatField(null=True)  # per cent of the nominal quantity
    number = models.CharField(_("report number"), max_length=20, blank=True)
    search_text = models.TextField(blank=True)

    class Meta:
        indexes = [
            # These two hold all that a search and the statistics read, so neither reads the table.
            models.Index(fields=["measured_on", "id", "search_text"], name="inspection_by_day"),
            models.Index(
                fields=[
                    *("state", "measured_on", "id", "verdict", "mean_failed", "defectives_failed"),
                    *("below_twice_tne", "product_group", "trader", "label_breach"),
                ],
                name="inspection_by_state",
            ),
            models.Index(fields=["state", "edition"], name="inspection_by_edition"),
            models.Index(fields=["state", "amends"], name="inspection_amending"),
            models.Index(fields=["verdict", "measured_on"], name="inspection_by_verdict"),
            models.Index(fields=["state", "inspector"], name="inspection_by_inspector"),
            models.Index(fields=["state", "verdict", "measured_on"], name="inspection_judged"),
            models.Index(
                fields=["state", "trader", "measured_on", "verdict", "label_breach"],
                name="inspection_of_trader",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["amends"], condition=~Q(state="abandoned"), name="one_amendment"
            ),
            models.CheckConstraint(
                condition=Q(state="signed") ^ Q(number=""), name="numbered_when_signed"
            ),
        ]

    def __str__(self) -> str:
        return self.number or gettext("Inspection %(id)s") % {"id": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    @property
    def begun(self) -> int:
        """This tells it from the inspection of another database which once had its key."""
        return round(self.created_at.timestamp())

    @property
    def labelled(self) -> Message:
        return as_labelled(
            self.nominal, self.unit, self.label_unit, kind=self.kind, net_weight=self.net_weight
        )

    @property
    def unit_name(self) -> Message:
        return unit_name(self.unit)

    @property
    def is_ordinary(self) -> bool:
        """Its absolute limit is twice the TNE under any law that Fillcheck brings."""
        return self.kind == self.Kind.FIXED and self.unit != "pieces"

    @property
    def is_open(self) -> bool:
        return self.state in self.OPEN

    @property
    def stated_figures(self) -> dict[str, Any]:
        figures = stated_figures()
        return {
            name: Decimal(text) if figures[name].is_number else text
            for name, text in self.stated.items()
        }

    def values_of(self, names: Iterable[str]) -> dict[str, Any]:
        """A name is that of a field, or of a figure that the goods ask for."""
        stated = dict.fromkeys(stated_figures()) | self.stated_figures
        return {name: stated[name] if name in stated else getattr(self, name) for name in names}

    def set_values(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            if name not in stated_figures():
                setattr(self, name, value)
            elif value is None or value == "":
                self.stated.pop(name, None)
            else:
                self.stated[name] = value if isinstance(value, str) else f"{Decimal(value):f}"

    def name_in_trail(self) -> str:
        return f"{self.number or self.reference}, {self.product_name}"

    @staticmethod
    def trail_labels() -> dict[str, str]:
        """The audit trail names the stated figures one by one, like fields."""
        return {name: say(figure.label) for name, figure in stated_figures().items()}


class InstrumentUse(models.Model):
    """An inspection relies on this certificate for one purpose."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="uses")
    use = models.CharField(max_length=20, choices=use_choices)
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="uses")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["inspection", "use"], name="one_per_use")]

    def __str__(self) -> str:
        return f"{self.use}: {self.certificate_id}"


class Photo(models.Model):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="photos")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    caption = models.CharField(_("caption"), max_length=200)
    in_report = models.BooleanField(default=True)  # a photo is left out, never deleted

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.caption


class ImportedFile(models.Model):
    """Readings were imported from this file or paste, which is kept as it came."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="imported_files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.file_id)
