from functools import cached_property
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from common.localising import say
from metrology.instruments.provenance import Provenance
from metrology.instruments.specifications import specification_of
from metrology.reading.protocols import PROTOCOLS
from metrology.schema import parse


class Instrument(models.Model):
    """An instrument's data are in its certificates. Each range of a balance is an instrument."""

    class Kind(models.TextChoices):
        BALANCE = "balance", _("Balance")
        PYCNOMETER = "pycnometer", _("Pycnometer")
        SPHERE = "sphere", _("Displacement sphere")
        METER = "meter", _("Density meter")
        GLASSWARE = "glassware", _("Measuring glassware")
        THERMOMETER = "thermometer", _("Thermometer")
        WEIGHTS = "weights", _("Set of test weights")

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    name = models.CharField(_("name"), max_length=120, unique=True)
    make = models.CharField(_("maker and model"), max_length=200, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    out_of_service = models.TextField(_("out of service because"), blank=True)  # empty: in service

    protocol = models.CharField(_("protocol"), max_length=20, blank=True)
    baud_rate = models.PositiveIntegerField(_("baud rate"), default=9600)
    data_bits = models.PositiveSmallIntegerField(_("data bits"), default=8)
    parity = models.CharField(_("parity"), max_length=4, default="none")
    stop_bits = models.PositiveSmallIntegerField(_("stop bits"), default=1)
    continuous = models.BooleanField(_("sends continuously"), default=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    @property
    def port_settings(self) -> dict[str, Any]:
        """A page's script opens the balance's port with these."""
        return {
            "options": {
                "baudRate": self.baud_rate,
                "dataBits": self.data_bits,
                "parity": self.parity,
                "stopBits": self.stop_bits,
            },
            "request": PROTOCOLS[self.protocol].request if self.protocol else "",
            "continuous": self.continuous,
            "balance": self.pk,
        }


class Certificate(models.Model):
    """A certificate is never edited. A wrong one is superseded by another, or withdrawn."""

    class Kind(models.TextChoices):
        VERIFICATION = "verification", _("Verification")
        CALIBRATION = "calibration", _("Calibration")

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="certificates")
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    number = models.CharField(_("certificate number"), max_length=100)
    issuer = models.CharField(_("issued by"), max_length=200)
    valid_from = models.DateField(_("valid from"))
    valid_until = models.DateField(_("last day of validity"))
    specification = models.JSONField()
    derivation = models.JSONField(default=dict)  # where the formula was derived: from what, and how
    scan = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="+"
    )
    withdrawn_at = models.DateTimeField(null=True, blank=True)
    withdrawn_because = models.TextField(blank=True)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-valid_from", "-pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(valid_until__gte=F("valid_from")), name="certificate_dates_in_order"
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    @cached_property
    def provenance(self) -> Provenance | None:
        return parse(Provenance, self.derivation) if self.derivation else None

    @cached_property
    def stated(self) -> Any:
        """The specification as the model of its instrument's kind."""
        return specification_of(self.instrument.kind, self.specification)

    def derivation_note(self) -> str:
        """For the report, in the current language: how the formula was derived, and from what."""
        return say(self.provenance.note()) if self.provenance else ""
