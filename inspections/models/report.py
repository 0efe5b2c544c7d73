import hashlib

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import StoredFile
from inspections.models.inspection import Inspection


def number_of(year: int, sequence: int) -> str:
    return f"{year}-{sequence:05}"


def year_and_sequence(number: str) -> tuple[int, int]:
    year, sequence = number.split("-")
    return int(year), int(sequence)


class Submission(models.Model):
    """A submission keeps the record and its result as they went to review."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="submissions")
    record = models.TextField()
    result = models.TextField(null=True)  # noqa: DJ001, release 1.0.0 stored none
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        get_latest_by = "pk"

    def __str__(self) -> str:
        return f"{self.inspection_id} at {self.at}"

    @property
    def sha256(self) -> str:
        """The audit trail holds this hash of the record and the result."""
        return hashlib.sha256(f"{self.record}\n{self.result}".encode()).hexdigest()


class Report(models.Model):
    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="report")
    submission = models.OneToOneField(Submission, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    sequence = models.PositiveIntegerField()
    token = models.CharField(max_length=40, unique=True)  # of the public link
    pdf = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    signer_name = models.CharField(max_length=200)
    signed_at = models.DateTimeField()
    # The head of the audit chain, as the PDF prints it.
    chain_number = models.PositiveBigIntegerField()
    chain_hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["year", "sequence"], name="one_per_number")]

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return number_of(self.year, self.sequence)


class Outcome(models.Model):
    """An outcome is what the department did about a batch. It is no part of the report."""

    class Measure(models.TextChoices):
        WARNING = "warning", pgettext_lazy("measure taken", "Warning")
        REWORK = "rework", _("Batch to be sorted, refilled or relabelled")
        SALES_BAN = "sales-ban", _("Sale forbidden")
        SEIZURE = "seizure", _("Batch seized")
        FINE = "fine", _("Fine or prosecution")
        OTHER = "other", _("Other")

    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="outcome")
    measure = models.CharField(_("measure taken"), max_length=20, choices=Measure)
    note = models.TextField(_("note"), max_length=3000, blank=True)
    follow_up_on = models.DateField(_("follow-up due on"), null=True, blank=True, db_index=True)

    def __str__(self) -> str:
        return self.get_measure_display()
