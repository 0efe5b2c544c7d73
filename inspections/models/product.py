from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.models.exact import ExactField
from inspections.models.inspection import Inspection
from inspections.models.report import Submission
from inspections.models.trader import Trader
from metrology.labels import as_labelled
from metrology.messages import Message


class Product(models.Model):
    """The register keeps a product's label. The fields are named as an inspection's are."""

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    gtin = models.CharField(_("barcode (GTIN)"), max_length=14, blank=True, db_index=True)
    shop = models.ForeignKey(Trader, models.PROTECT, null=True, related_name="+")  # its own number
    retired = models.BooleanField(_("its barcode now means another product"), default=False)

    product_name = models.CharField(_("product"), max_length=200)
    product_group = models.CharField(_("product group"), max_length=100, blank=True)
    kind = models.CharField(_("kind of goods"), max_length=10, choices=Inspection.Kind)
    category = models.CharField(_("category"), max_length=36, blank=True)
    nominal = ExactField(_("nominal quantity"), null=True)
    net_weight = ExactField(_("net weight on the label"), null=True)
    unit = models.CharField(_("unit"), max_length=6)
    label_unit = models.CharField(_("unit on the label"), max_length=30, blank=True)
    e_mark = models.BooleanField(_("the label bears the ℮ mark"), default=False)
    frozen = models.BooleanField(_("the goods are frozen"), default=False)
    packer = models.ForeignKey(
        Trader, models.PROTECT, null=True, related_name="products", verbose_name=_("packer")
    )
    search_text = models.TextField(db_index=True)

    class Meta:
        ordering = ["search_text", "pk"]

    def __str__(self) -> str:
        return self.product_name

    def get_absolute_url(self) -> str:
        return reverse("product", args=[self.pk])

    @property
    def labelled(self) -> Message:
        return as_labelled(
            self.nominal, self.unit, self.label_unit, kind=self.kind, net_weight=self.net_weight
        )

    trail_labels = staticmethod(Inspection.trail_labels)


class Fact(models.Model):
    """Something was learnt of a product, on a day and from a source. The latest one holds."""

    class Topic(models.TextChoices):
        LABEL = "label", _("Name, quantity and ℮ mark")
        PACKER = "packer", _("Packer")
        TARE = "tare", _("Tare")
        DENSITY = "density", _("Density")
        EXPANSION = "expansion", _("Expansion")

    product = models.ForeignKey(Product, models.PROTECT, related_name="facts")
    topic = models.CharField(_("topic"), max_length=10, choices=Topic)
    figures = models.JSONField(_("figures"))  # as text; none once the topic is forgotten
    day = models.DateField(_("day"))
    source = models.JSONField()  # a message
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["day", "pk"]

    def __str__(self) -> str:
        return f"{self.product_id}: {self.topic}"

    @property
    def origin(self) -> Message:
        return Message.from_json(self.source)


class ShopCode(models.Model):
    """An inspector compared one of a shop's own codes with its label. The latest look holds."""

    shop = models.ForeignKey(Trader, models.PROTECT, related_name="+")
    prefix = models.CharField(max_length=2)
    holds_weight = models.BooleanField()  # or else a price
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.shop_id}: {self.prefix}"
