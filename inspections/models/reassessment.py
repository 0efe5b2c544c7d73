from django.conf import settings
from django.db import models
from django.utils import timezone

from inspections.models.inspection import Inspection
from metrology.messages import Message


class Reassessment(models.Model):
    """A signed inspection was judged again under a later edition. Its report does not change."""

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="reassessments", db_index=False
    )
    edition = models.PositiveSmallIntegerField()
    verdict = models.CharField(max_length=12)
    differs = models.BooleanField()
    reason = models.JSONField(default=dict)  # a message, where the verdict differs

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["inspection", "edition"], name="one_per_edition")
        ]
        indexes = [models.Index(fields=["edition", "differs"], name="reassessment_differs")]

    def __str__(self) -> str:
        return f"{self.inspection_id} under edition {self.edition}"

    @property
    def why(self) -> Message:
        return Message.from_json(self.reason)


class Upholding(models.Model):
    """A supervisor says why a report stands, though a later edition judges it differently."""

    reassessment = models.OneToOneField(Reassessment, models.PROTECT, related_name="upholding")
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.reason
