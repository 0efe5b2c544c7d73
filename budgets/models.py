from django.conf import settings
from django.db import models
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import StoredFile


class Seal(models.Model):
    """A seal is a key that signs reports. Retiring it erases the key, and keeps its certificate."""

    owner = models.ForeignKey(  # nobody, for the department's
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="seals"
    )
    generated = models.BooleanField()  # by Fillcheck, not loaded from a file
    chain = models.TextField()  # PEM, the seal's own certificate first
    encrypted_key = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)
    retired_at = models.DateTimeField(null=True, blank=True)

    # What the certificate says.
    subject = models.CharField(max_length=200)
    issuer = models.CharField(max_length=200)
    self_issued = models.BooleanField()
    fingerprint = models.CharField(max_length=64)  # SHA-256
    valid_from = models.DateTimeField()
    valid_until = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                Coalesce("owner", 0, output_field=models.BigIntegerField()),
                condition=models.Q(retired_at=None),
                name="one_current_seal",
            )
        ]

    def __str__(self) -> str:
        return self.subject

    @property
    def needs_passphrase(self) -> bool:
        return self.owner_id is not None

    @property
    def expired(self) -> bool:
        return self.valid_until < timezone.now()

    @property
    def grouped_fingerprint(self) -> str:
        """The digits are grouped in fours, to be read out over the telephone."""
        return " ".join(self.fingerprint[i : i + 4] for i in range(0, 64, 4)).upper()

    def description(self) -> str:
        """The report repeats what the certificate says, and claims no legal standing for it."""
        if self.self_issued and self.owner_id:
            text = _(
                "Self-issued personal certificate of %(subject)s. "
                "No certification authority vouches for it."
            )
        elif self.self_issued:
            text = _("Self-issued seal of %(subject)s. No certification authority vouches for it.")
        elif self.owner_id:
            text = _("Personal certificate issued to %(subject)s by %(issuer)s.")
        else:
            text = _("Seal issued to %(subject)s by %(issuer)s.")
        fingerprint = _("SHA-256 fingerprint: %(fingerprint)s")
        values = {
            "subject": self.subject,
            "issuer": self.issuer,
            "fingerprint": self.grouped_fingerprint,
        }
        return f"{text % values} {fingerprint % values}"


class OwnRuleSet(models.Model):
    """A department loads one text of its own rules. It may be withdrawn, but never edited."""

    key = models.CharField(gettext_noop("key"), max_length=36)
    valid_from = models.DateField(gettext_noop("valid from"))
    content = models.TextField(gettext_noop("content"))  # as JSON, as a record carries it
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    loaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    loaded_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = gettext_noop("own rule set")
        constraints = [
            models.UniqueConstraint(
                fields=["key", "valid_from"],
                condition=models.Q(withdrawn_at=None),
                name="one_text_per_day",
            )
        ]

    def __str__(self) -> str:
        return f"{self.key}, {self.valid_from}"
