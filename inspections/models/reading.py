from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.localising import say_lazily
from inspections.models.exact import ExactField
from inspections.models.inspection import Inspection
from instruments.models import Certificate
from metrology.goods import reading_kinds


def kind_choices() -> list[tuple[str, object]]:
    return [(key, say_lazily(kind.name)) for key, kind in reading_kinds().items()]


class Reading(models.Model):
    """A reading is never changed: a correction is the next version of the same entry."""

    class Source(models.TextChoices):
        TYPED = "typed", _("typed")
        BALANCE = "balance", _("from the balance")
        IMPORTED = "imported", _("imported")

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="readings", db_index=False
    )
    kind = models.CharField(max_length=10, choices=kind_choices)
    entry = models.PositiveIntegerField()  # in the order of arrival, from 1
    version = models.PositiveIntegerField(default=1)
    value = ExactField(null=True)  # none: struck out
    reason = models.TextField(blank=True)
    key = models.CharField(max_length=80)  # chosen by the sender, so that a repeat is recognised
    raw = models.TextField(blank=True)  # as typed, or as the balance sent it
    source = models.CharField(max_length=10, choices=Source)
    confirmed = models.BooleanField(default=False)  # it was queried, and kept
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False
    )
    taken_at = models.DateTimeField()  # earlier than `saved_at` if it waited in the browser
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["inspection", "kind", "entry", "version"], name="one_reading_per_place"
            ),
            models.UniqueConstraint(fields=["inspection", "key"], name="each_reading_once"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.entry}: {self.value}"


class BalanceCheck(models.Model):
    class Moment(models.TextChoices):
        BEFORE = "before", _("Before the sample")
        AFTER = "after", _("After the sample")

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="checks")
    moment = models.CharField(max_length=6, choices=Moment)
    entries_before = models.PositiveIntegerField()  # of the whole inspection
    balance_certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="checks")
    weights_certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="checks_made")
    weights = models.TextField()  # the pieces, in words
    mass = ExactField()
    u = ExactField()
    reading = ExactField()
    passed = models.BooleanField()
    weights_suitable = models.BooleanField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.moment}: {self.reading} g for {self.mass} g"
