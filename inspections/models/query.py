from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from inspections.models.exact import ExactField
from inspections.models.inspection import Inspection
from inspections.models.reading import kind_choices
from metrology.messages import Message
from metrology.record.details import CHECK


def subject_choices() -> list[tuple[str, object]]:
    return [*kind_choices(), (CHECK, _("Balance check"))]


class Query(models.Model):
    """A value was entered and questioned. It stays on record, and is answered only once."""

    class Answer(models.TextChoices):
        KEPT = "kept", pgettext_lazy("a queried value", "kept")
        REPLACED = "replaced", pgettext_lazy("a queried value", "replaced by another value")
        WITHDRAWN = "withdrawn", pgettext_lazy("a queried value", "withdrawn")

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="queries")
    kind = models.CharField(max_length=10, choices=subject_choices)
    position = models.PositiveIntegerField(null=True)  # that the reading would have had
    value = ExactField()
    doubt = models.JSONField()  # a message
    entered = models.JSONField()  # what the service needs to take the value after all
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    answer = models.CharField(_("answer"), max_length=10, choices=Answer, blank=True)
    instead = ExactField(_("entered instead"), null=True)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} {self.value}"

    @property
    def why(self) -> Message:
        return Message.from_json(self.doubt)

    @property
    def is_of_a_check(self) -> bool:
        return self.kind == CHECK
