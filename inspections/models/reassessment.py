from django.conf import settings
from django.db import models
from django.utils import timezone

from inspections.models.inspection import Inspection
from instruments.models import Instrument
from metrology.messages import Message


class Reassessment(models.Model):
    """A signed inspection was judged again, and its report does not change by that.

    The cause is a later edition or, where there is an `entry`, news of its instruments.
    """

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="reassessments", db_index=False
    )
    edition = models.PositiveSmallIntegerField()
    entry = models.PositiveBigIntegerField(default=0)  # the trail's latest news at that time
    grounds = models.TextField(blank=True)  # which news bore on it
    verdict = models.CharField(max_length=12)
    differs = models.BooleanField()  # so much that the report is in doubt
    reason = models.JSONField(default=dict)  # a message

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["inspection", "edition", "entry"], name="judged_once")
        ]
        indexes = [
            models.Index(fields=["edition", "entry"], name="reassessment_by_edition"),
            models.Index(fields=["differs"], name="reassessment_in_doubt"),
        ]

    def __str__(self) -> str:
        return f"{self.inspection_id} under edition {self.edition}"

    @property
    def why(self) -> Message:
        return Message.from_json(self.reason)

    @property
    def cause(self) -> Message:
        """This sentence repeats nobody's words, so the public may read it."""
        if not self.entry:
            return Message("A newer edition of the method judges its readings differently.")
        if "failure:" in self.grounds:
            return Message("An instrument that it relies on was later found to be faulty.")
        return Message("The certificate of an instrument that it relies on no longer holds.")


class Upholding(models.Model):
    """A supervisor says why a report stands, though it was put in doubt."""

    reassessment = models.OneToOneField(Reassessment, models.PROTECT, related_name="upholding")
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.reason


class Sweep(models.Model):
    """This notes how far an instrument's reports have been judged again since its latest news."""

    instrument = models.OneToOneField(Instrument, models.PROTECT, related_name="+")
    entry = models.PositiveBigIntegerField()
    reached = models.PositiveBigIntegerField(null=True)  # an inspection's key; none: finished

    def __str__(self) -> str:
        return f"{self.instrument_id} after entry {self.entry}"
