from datetime import date
from decimal import Decimal
from typing import Literal
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common import on_site

Role = Literal["inspector", "supervisor", "admin"]


class User(AbstractBaseUser):
    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(_("full name"), max_length=200, help_text=_("As reports print it."))
    is_inspector = models.BooleanField(_("inspector"), default=False)
    is_supervisor = models.BooleanField(_("supervisor"), default=False)
    is_admin = models.BooleanField(_("admin"), default=False)
    is_active = models.BooleanField(_("may log in"), default=True)
    language = models.CharField(_("language"), max_length=10, blank=True)
    must_change_password = models.BooleanField(default=False)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name or self.username

    def has_role(self, *roles: Role) -> bool:
        return self.is_active and any(getattr(self, f"is_{role}") for role in roles)


class StoredFile(models.Model):
    """Uploads live in the database, so that any node serves them and a backup holds them."""

    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class Department(models.Model):
    """An installation has exactly one department, and this row holds its settings."""

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), max_length=500, blank=True)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    time_zone = models.CharField(_("time zone"), max_length=60, default="UTC")
    language = models.CharField(_("language of reports"), max_length=10, default="en")
    rules = models.CharField(_("rule set"), max_length=40, default="eu-76-211")
    tare_limit = models.DecimalField(
        _("limit for an average tare"), max_digits=3, decimal_places=2, default=Decimal("0.10")
    )
    small_batch_share = models.DecimalField(
        _("defectives accepted in a small batch"),
        max_digits=5,
        decimal_places=4,
        default=Decimal("0.0250"),
    )
    buoyancy = models.BooleanField(_("correct volumes for air buoyancy"), default=True)
    checks_required = models.BooleanField(_("balance checks are compulsory"), default=False)
    timestamp_url = models.URLField(_("time-stamp service"), blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_department")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Department":
        """The department has its default settings until the first admin has named it."""
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> date:
        return timezone.localdate(on_site.now(), self.zone)


class AuditEntry(models.Model):
    """An entry records one change, and is never edited.

    `hash` covers every other field, and through `previous_hash` the entry before.
    """

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    user_name = models.CharField(max_length=200)
    action = models.CharField(max_length=100)
    subject = models.CharField(max_length=60, db_index=True)  # "inspection:12"
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    reason = models.TextField(blank=True)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number}: {self.action}"
