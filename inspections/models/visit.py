import json
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from inspections.models.exact import ExactField
from inspections.models.query import Query
from inspections.models.trader import Trader
from instruments.models import Certificate


class Visit(models.Model):
    """A visit is one call at a packer or a shop. Its tests are inspections."""

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("a visit", "Under way")
        SUBMITTED = "submitted", _("Waiting for review")
        REVIEWED = "reviewed", pgettext_lazy("a visit", "Reviewed")
        ABANDONED = "abandoned", _("Abandoned")

    class Premises(models.TextChoices):
        PACKER = "packer", _("A packer's works")
        SHOP = "shop", _("A shop or warehouse")

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    reference = models.CharField(_("case reference"), max_length=20)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN)
    state_note = models.TextField(blank=True)  # why it was abandoned
    revision = models.PositiveBigIntegerField(default=0)

    trader = models.ForeignKey(Trader, models.PROTECT, related_name="visits")
    place = models.CharField(_("place of the inspection"), max_length=300)
    premises = models.CharField(_("premises"), max_length=10, choices=Premises)
    day = models.DateField(_("day of the visit"))
    inspectors = models.ManyToManyField(
        settings.AUTH_USER_MODEL, related_name="visits", verbose_name=_("inspectors")
    )
    representative = models.CharField(_("the trader's representative"), max_length=200, blank=True)
    rules = models.CharField(_("rule set"), max_length=40)
    language = models.CharField(_("language of the report"), max_length=10)
    conditions = models.CharField(_("conditions"), max_length=500, blank=True)
    instruments = models.JSONField(_("instruments"), default=dict)  # keys, by what they are for

    class Meta:
        ordering = ["-day", "-pk"]
        indexes = [
            models.Index(fields=["state", "day"], name="visit_by_state"),
            models.Index(fields=["day", "id"], name="visit_by_day"),
        ]

    def __str__(self) -> str:
        return gettext("Visit %(reference)s") % {"reference": self.reference}

    def get_absolute_url(self) -> str:
        return reverse("visit", args=[self.pk])

    @property
    def work_url(self) -> str:
        return (
            reverse("field", query={"visit": str(self.uuid)})
            if self.is_open
            else self.get_absolute_url()
        )

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def at_packer(self) -> bool:
        return self.premises == self.Premises.PACKER

    def name_in_trail(self) -> str:
        return self.reference


class VisitCheck(models.Model):
    """A balance was checked for all tests of a visit, each of which gets a copy.

    One that fails is a query until it has an answer.
    """

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    visit = models.ForeignKey(Visit, models.PROTECT, related_name="checks")
    balance_certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="+")
    weights_certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="+")
    pieces = models.JSONField()  # their places in the set
    weights = models.TextField()
    mass = ExactField()
    u = ExactField()
    reading = ExactField()
    passed = models.BooleanField()
    weights_suitable = models.BooleanField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    answer = models.CharField(_("answer"), max_length=10, choices=Query.Answer, blank=True)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.reading} g for {self.mass} g"

    @property
    def is_queried(self) -> bool:
        return not (self.passed or self.answer)

    @property
    def is_withdrawn(self) -> bool:
        return self.answer == Query.Answer.WITHDRAWN

    @property
    def confirms(self) -> bool:
        return self.passed and self.weights_suitable


class VisitPhoto(models.Model):
    visit = models.ForeignKey(Visit, models.PROTECT, related_name="photos")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    caption = models.CharField(_("caption"), max_length=200)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.caption


class VisitRecord(models.Model):
    """The trader was given this before the inspectors left. Its PDF is set from it once."""

    visit = models.ForeignKey(Visit, models.PROTECT, related_name="records")
    number = models.PositiveSmallIntegerField(_("number"))
    content = models.TextField()  # JSON, with every sentence as it was shown
    pdf = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["visit", "number"], name="one_such_record")]

    def __str__(self) -> str:
        return f"{self.visit_id}/{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("visit-record", args=[self.visit_id], query={"number": self.number})

    @property
    def told(self) -> dict[str, Any]:
        return json.loads(self.content)


class Operation(models.Model):
    """An action from the field page has been applied, and is not applied again."""

    key = models.UUIDField(unique=True)  # made in the browser
    name = models.CharField(max_length=30)
    digest = models.CharField(max_length=64)  # of what was sent
    leads_to = models.TextField()  # a place on the field page
    notes = models.JSONField(null=True)  # by which it can be repeated on a device
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.name} {self.key}"
