from dataclasses import asdict
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.confirmation import ConfirmableForm
from common.forms.fields import revision_field
from common.forms.reasons import ReasonForm
from instruments.models import Instrument
from instruments.registry import told_of_twin, twin_of
from metrology.reading.protocols import PROTOCOLS, Port

PLAIN_PORT = Port(9600, 8, "none", 1)
BAUD_RATES = (150, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)

_MAKERS = ("", _("The maker's"))


class InstrumentForm(ConfirmableForm):
    queried_fields = ("make", "serial_number")

    name = forms.CharField(
        label=_("Name"),
        max_length=120,
        help_text=_("What inspectors call it, such as the number on its label."),
    )
    make = forms.CharField(label=_("Maker and model"), max_length=200, required=False)
    serial_number = forms.CharField(label=_("Serial number"), max_length=100, required=False)

    def __init__(self, *args: Any, revision: int | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if revision is not None:
            self.fields["seen_revision"] = revision_field()
            self.initial["seen_revision"] = revision

    def is_settled(self, instrument: Instrument | None = None) -> bool:
        """The form is valid, and a make and serial number that another has were asked about."""
        if not self.is_valid():
            return False
        make, serial_number = (self.cleaned_data[name] for name in self.queried_fields)
        is_new = not instrument or (instrument.make, instrument.serial_number) != (
            make,
            serial_number,
        )
        if (
            is_new
            and not self.confirmed
            and (twin := twin_of(make, serial_number, beside=instrument))
        ):
            self.ask(told_of_twin(twin), label=gettext("Yes, register it all the same"))
        return self.is_valid()

    @classmethod
    def initial_of(cls, instrument: Instrument) -> dict[str, Any]:
        return {name: getattr(instrument, name) for name in cls.base_fields}


def _setting(label: Any, values: tuple[int, ...]) -> forms.TypedChoiceField:
    choices = [_MAKERS, *((value, str(value)) for value in values)]
    return forms.TypedChoiceField(label=label, choices=choices, coerce=int, required=False)


def _makers_port(protocol: str) -> dict[str, Any]:
    return asdict(PROTOCOLS[protocol].port if protocol in PROTOCOLS else PLAIN_PORT)


class BalanceForm(InstrumentForm):
    protocol = forms.ChoiceField(
        label=_("Protocol"),
        required=False,
        choices=[
            ("", _("None: readings are typed")),
            *((key, protocol.name) for key, protocol in PROTOCOLS.items()),
        ],
        help_text=_("Only needed if the balance sends its readings over a cable."),
    )
    baud_rate = _setting(_("Baud rate"), BAUD_RATES)
    data_bits = _setting(_("Data bits"), (7, 8))
    parity = forms.ChoiceField(
        label=_("Parity"),
        required=False,
        choices=[_MAKERS, ("none", _("none")), ("even", _("even")), ("odd", _("odd"))],
    )
    stop_bits = _setting(_("Stop bits"), (1, 2))
    continuous = forms.BooleanField(label=_("The balance sends continuously"), required=False)

    @classmethod
    def initial_of(cls, instrument: Instrument) -> dict[str, Any]:
        """A port setting that is the maker's is left blank, so that it follows a new protocol."""
        makers = _makers_port(instrument.protocol).items()
        return dict(super().initial_of(instrument).items() - makers)

    @property
    def port_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in asdict(PLAIN_PORT)]

    @property
    def has_own_port(self) -> bool:
        return any(field.value() for field in [*self.port_fields, self["continuous"]])

    def clean(self) -> dict[str, Any]:
        for name, value in _makers_port(self.cleaned_data.get("protocol", "")).items():
            self.cleaned_data[name] = self.cleaned_data.get(name) or value
        return self.cleaned_data


class OutOfServiceForm(ReasonForm):
    was_sound = forms.BooleanField(
        label=_("It measured rightly until now"),
        required=False,
        help_text=_(
            "Tick this if it is only retired, lost or sent away. Otherwise every report since its "
            "last good check is put in doubt."
        ),
    )
