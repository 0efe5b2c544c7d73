from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.inspection import Inspection
from inspections.models.visit import Visit


class FilledChecklist(models.Model):
    """The label of a test's product was checked or, without a test, the packer's own control.

    A later list on the same subject takes this one's place.
    """

    visit = models.ForeignKey(Visit, models.PROTECT, related_name="checklists")
    test = models.ForeignKey(Inspection, models.PROTECT, null=True, related_name="+")
    answers = models.TextField()  # JSON: each item as it was asked, with its answer
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.visit_id}: {self.test_id or 'control'}"


class OwnItem(models.Model):
    """The department has added this item to a checklist, under every rule set."""

    class Checklist(models.TextChoices):
        LABEL = "label", _("The label")
        CONTROL = "control", _("The packer's own control")

    checklist = models.CharField(_("checklist"), max_length=10, choices=Checklist)
    text = models.CharField(_("what must hold"), max_length=300)
    clause = models.CharField(_("clause"), max_length=200, blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("item of a checklist")

    def __str__(self) -> str:
        return self.text
