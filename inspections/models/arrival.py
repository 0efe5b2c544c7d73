import hashlib

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_noop


class Arrival(models.Model):
    """A device has sent this action, which it did without a network. It is kept as it came."""

    class State(models.TextChoices):
        WAITING = "waiting"  # for its turn
        KEPT = "kept"  # for a person; the rest of its visit waits behind it
        APPLIED = "applied"
        SET_ASIDE = "set-aside"

    OPEN = (State.WAITING, State.KEPT)

    key = models.UUIDField(unique=True)  # made on the device
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    visit = models.UUIDField(db_index=True)  # which may not exist yet
    content = models.TextField()  # JSON
    copied_at = models.DateTimeField(null=True)  # when the device last knew how things stood
    done_at = models.DateTimeField()
    clock_changed = models.BooleanField(default=False)  # so that `done_at` is uncertain
    arrived_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    doubt = models.CharField(max_length=40, blank=True)  # what a person must waive
    why = models.TextField(blank=True)  # it was kept, or set aside

    class Meta:
        ordering = ["pk"]
        verbose_name = gettext_noop("entry from a device")

    def __str__(self) -> str:
        return str(self.pk)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content.encode()).hexdigest()


class ArrivedFile(models.Model):
    """A photo is held as it came until its action is applied."""

    arrival = models.ForeignKey(Arrival, models.PROTECT, related_name="files")
    field = models.CharField(max_length=200)
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name
