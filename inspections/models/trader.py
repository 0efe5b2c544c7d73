from uuid import uuid4

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _


class Trade(models.TextChoices):
    PACKER = "packer", _("Packer")
    IMPORTER = "importer", _("Importer")
    DIRECT_SELLER = "direct", _("Packs and sells directly")
    SHOP = "shop", _("Shop or warehouse")


class Trader(models.Model):
    """One that was merged into another stays, since its signed reports name it."""

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), max_length=500, blank=True)
    number = models.CharField(_("registration number"), max_length=50, blank=True, db_index=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Trade, blank=True)
    merged_into = models.ForeignKey(  # always one that stands
        "self", models.PROTECT, null=True, related_name="merged", verbose_name=_("merged into")
    )
    search_text = models.TextField(db_index=True)  # the folded name

    class Meta:
        ordering = ["search_text", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("trader", args=[self.pk])

    @property
    def standing(self) -> "Trader":
        return self.merged_into or self

    @property
    def firm(self) -> int:
        """This is the key of the trader that stands."""
        return self.merged_into_id or self.pk or 0

    @property
    def with_merged(self) -> models.QuerySet["Trader"]:
        return Trader.objects.filter(Q(pk=self.firm) | Q(merged_into=self.firm))

    @property
    def in_full(self) -> str:
        return ", ".join(filter(None, (self.name, *self.address.splitlines(), self.number)))


class Site(models.Model):
    """A trader works at this place. Visits and inspections name it by its words."""

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    trader = models.ForeignKey(Trader, models.PROTECT, related_name="sites")
    place = models.CharField(_("place"), max_length=300)
    kind = models.CharField(_("kind"), max_length=10, choices=Trade, blank=True)
    closed = models.BooleanField(_("closed"), default=False)
    search_text = models.TextField()  # the folded place

    class Meta:
        ordering = ["closed", "search_text", "pk"]

    def __str__(self) -> str:
        return self.place
