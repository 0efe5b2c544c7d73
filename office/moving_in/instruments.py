"""Instruments with their certificates. The lines with one name are one instrument."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.audit.revisions import revision_of
from accounts.models import User
from accounts.users import first_admin
from common import locks
from common.search_text import unaccented
from instruments import registry
from instruments.forms.instrument import BalanceForm
from instruments.models import Instrument
from instruments.validity import standing_certificates
from metrology.instruments.specifications import specification_of
from metrology.reading.protocols import PROTOCOLS
from office.moving_in.certificates import certificate_in, rows_of
from office.moving_in.lines import Column, Line, keys_by_spelling
from office.moving_in.lists import List, yes_or_no
from office.tables import Cell

_PORT = ("baud_rate", "data_bits", "parity", "stop_bits")
_OF_A_CERTIFICATE = ("number", "issuer", "valid_from", "valid_until", "max", "U", "weights")


class Instruments(List):
    key, title, readers = "instruments", _("Instruments"), ("admin",)
    columns = (
        Column("name", _("Name"), "instrument,messgerät,merilo,naziv"),
        Column("kind", _("Kind"), "type,art,vrsta"),
        Column("make", _("Maker and model"), "make,model,hersteller,proizvođač"),
        Column("serial_number", _("Serial number"), "serial,serial no,s/n"),
        Column("range", _("A further range of the same instrument")),
        Column("out_of_service", _("Out of service because")),
        Column("number", _("Certificate number"), "certificate"),
        Column("certificate", _("Kind of certificate")),
        Column("issuer", _("Issued by"), "issuer"),
        Column("valid_from", _("Valid from")),
        Column("valid_until", _("Last day of validity"), "valid until,valid to,gültig bis,važi do"),
        Column("class", _("Accuracy class"), "class,klasse,klasa"),
        Column("min", "Min", "min (g)"),
        Column("max", "Max", "max (g)"),
        Column("e", "e", "e (g)"),
        Column("d", "d", "d (g)"),
        Column("formula", _("Uncertainty in use"), "formula"),
        Column("U", "U"),
        Column("k", "k"),
        Column("volume", _("Volume at 20 °C (ml)"), "volume"),
        Column("capacity", _("Capacity (ml)"), "capacity"),
        Column("division", _("One division of the scale (ml)"), "division"),
        Column("weights", _("Weights")),
        Column("mark", _("Mark")),
        Column("mass", _("Conventional mass")),
        Column("separate", _("Separate standards")),
        Column("protocol", _("Protocol")),
        Column("baud_rate", _("Baud rate")),
        Column("data_bits", _("Data bits")),
        Column("parity", _("Parity")),
        Column("stop_bits", _("Stop bits")),
        Column("continuous", _("The balance sends continuously")),
    )

    def lock(self) -> None:
        instruments = Instrument.objects.select_for_update().order_by("pk")
        self.named = {unaccented(each.name): each for each in instruments}
        locks.hold(locks.AUDIT_CHAIN)
        self.kinds = keys_by_spelling(Instrument.Kind.choices)

    @property
    def admin(self) -> User:
        """A certificate names who entered it. At the console that is the first admin."""
        return self.by or first_admin()

    def take(self, lines: list[Line]) -> None:
        grouped: dict[str, dict[tuple[str, str], list[Line]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for line in lines:
            certificate = line.text("number"), line.text("valid_from")
            grouped[unaccented(line.text("name"))][certificate].append(line)
        for certificates in grouped.values():
            instrument, first = None, next(iter(certificates.values()))[0]
            all_lines = [line for each in certificates.values() for line in each]
            self.require_alike(all_lines, "kind", "make", "serial_number", "protocol")
            with self.refusing(first):
                instrument = self._instrument(first)
            for its_lines in certificates.values():
                with self.refusing(its_lines[0]), transaction.atomic():
                    if instrument and any(map(its_lines[0].text, _OF_A_CERTIFICATE)):
                        self._certificate(instrument, its_lines)

    def _instrument(self, line: Line) -> Instrument:
        name, kind = line.words("name", 120, required=True), line.choice("kind", self.kinds)
        told = {"make": line.words("make", 200), "serial_number": line.words("serial_number", 100)}
        told = {field: value for field, value in told.items() if value} | _port(line, name)
        known = self.named.get(unaccented(name))
        if (known and kind not in ("", known.kind)) or not (known or kind):
            raise line.refusal("kind", gettext("It must be given, and cannot be changed."))
        had = audit.snapshot(known or Instrument(), ("make", "serial_number", *told))
        changes = {field: value for field, value in told.items() if value != had[field]}
        if changes.keys() & {"make", "serial_number"} and not line.flag("range"):
            now = had | changes
            if twin := registry.twin_of(now["make"], now["serial_number"], beside=known):
                raise line.refusal("range", registry.told_of_twin(twin))
        if known:
            if changes:
                seen = revision_of(known)
                registry.edit_instrument(
                    by=self.admin, instrument=known, seen_revision=seen, **changes
                )
            self.note(line, known, "updated" if changes else "unchanged")
            return known
        new = registry.register_instrument(by=self.admin, kind=kind, name=name, **told)
        if why := line.text("out_of_service"):
            registry.take_out_of_service(by=self.admin, instrument=new, reason=why)
        self.note(line, new, "added")
        return new

    def _certificate(self, instrument: Instrument, lines: list[Line]) -> None:
        of_a_balance = ("class", "min", "k") * (instrument.kind == "balance")
        self.require_alike(lines, "certificate", "issuer", "valid_until", *of_a_balance)
        told = certificate_in(lines, instrument)
        same = instrument.certificates.filter(number=told["number"], valid_from=told["valid_from"])
        stated = specification_of(instrument.kind, told["specification"])
        if not same:
            registry.add_certificate(by=self.admin, **told)
            self.note(lines[0], instrument, "updated")
        elif (stated, told["valid_until"]) not in [(c.stated, c.valid_until) for c in same]:
            text = gettext("This certificate is already entered. To correct it, supersede it.")
            raise ValidationError(text, code="certificate-repeated")

    @classmethod
    def rows(cls) -> Iterator[dict[str, Cell]]:
        for instrument in Instrument.objects.prefetch_related("certificates"):
            row = audit.snapshot(instrument, ("name", "make", "serial_number", "out_of_service"))
            has_twin = registry.twin_of(row["make"], row["serial_number"], beside=instrument)
            row |= {"kind": instrument.get_kind_display(), "range": has_twin and yes_or_no(True)}
            if instrument.protocol:
                row |= audit.snapshot(instrument, ("protocol", *_PORT))
                row["continuous"] = yes_or_no(instrument.continuous)
            certificates = reversed(standing_certificates(instrument))
            yield from [row | part for each in certificates for part in rows_of(each)] or [row]


def _port(line: Line, name: str) -> dict[str, Any]:
    protocol = line.choice("protocol", keys_by_spelling((k, p.name) for k, p in PROTOCOLS.items()))
    if not protocol:
        return {}
    typed = {each: line.text(each).casefold() for each in _PORT}
    form = BalanceForm(typed | {"name": name, "protocol": protocol})
    if not form.is_valid():
        column, errors = next(iter(form.errors.items()))
        raise line.refusal(column, errors[0])
    port = {each: form.cleaned_data[each] for each in ("protocol", *_PORT)}
    continuous = line.flag("continuous")
    return port | ({} if continuous is None else {"continuous": continuous})
