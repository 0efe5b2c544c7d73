"""Choosing an inspection's instruments, and with them the certificates that it relies on."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import User
from common.localising import say
from common.reasons import required_reason
from inspections.actions import Action
from inspections.models import Inspection, InstrumentUse
from inspections.recall import failures_recalling
from inspections.services.drafts import require_readings_fit
from inspections.services.locking import changing, log
from inspections.services.queries import require_checks_answered
from inspections.worksheet import Worksheet
from instruments.models import Certificate, Instrument
from instruments.validity import certificate_on, why_unusable
from metrology.goods import goods_for, goods_in, instrument_uses, reading_kinds
from metrology.record.base import Record

LIKE_THE_PACKS = ("tare_balance", "density_balance")  # left empty, each is the packs' balance


def choose_instruments(
    *, inspection: Inspection, by: User, chosen: Mapping[str, Instrument], reason: str = ""
) -> Inspection:
    """Each use gets the certificate that counts on the day of measurement."""
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        old = {
            use.use: use.certificate
            for use in current.uses.select_related("certificate__instrument")
        }
        new = {use: _certificate(current, use, chosen[use], old.get(use)) for use in chosen}
        changed = [use for use in instrument_uses() if old.get(use) != new.get(use)]
        if not changed:
            return current
        require_checks_answered(current)
        replaced = [
            old[use].instrument
            for use in changed
            if use in old
            and old[use].instrument != chosen.get(use)
            and any(
                sheet.values(key)
                for key, kind in reading_kinds().items()
                if use in kind.measured_with
            )
        ]
        for instrument in replaced:
            _require_above_doubt(current, instrument)
        if (
            goods_for(current.unit, new, current.kind).opens_packs
            and current.test == Inspection.Test.NON_DESTRUCTIVE
        ):
            raise ValidationError(
                _("This method opens the packs. Change the test first."), code="method-opens-packs"
            )
        current.uses.filter(use__in=changed).delete()
        InstrumentUse.objects.bulk_create(
            InstrumentUse(inspection=current, use=use, certificate=new[use])
            for use in changed
            if use in new
        )
        require_readings_fit(Worksheet(current))
        log(
            current,
            by=by,
            action=Action.INSTRUMENTS_CHOSEN,
            before=named(old) if old else None,
            after=named(new),
            reason=required_reason(reason) if replaced else "",
        )
    return current


def uses_filled(inspection: Inspection, picked: Mapping[str, Instrument]) -> dict[str, Instrument]:
    """The instruments, which are `picked` by the fields of a form, are put to their uses."""
    if "balance" in picked:
        picked = {**dict.fromkeys(LIKE_THE_PACKS, picked["balance"]), **picked}
    uses = goods_with(inspection, picked.get("liquid")).uses
    filled = {use: picked[use.field] for use in uses if use.field in picked}
    kinds = {instrument.kind for instrument in filled.values()}
    return {
        use.key: instrument
        for use, instrument in filled.items()
        if not use.only_with or kinds.intersection(use.only_with)
    }


def goods_with(inspection: Inspection, gauge: Instrument | None) -> type[Record]:
    """The way to the volume tells the kinds of liquid goods apart."""
    kinds = goods_in(inspection.unit, inspection.kind)
    fitting = (g for g in kinds if gauge and any(gauge.kind in use.instruments for use in g.uses))
    return next(fitting, kinds[0])


def load_for(inspection: Inspection, use: str) -> Decimal | None:
    """The instrument must hold at least this. No liquid that is packed is below 0.6 g/ml."""
    described = instrument_uses()[use]
    if not described.holds_a_pack or inspection.nominal is None:
        return None
    weighs_liquid = "balance" in described.instruments and inspection.unit == "ml"
    return inspection.nominal * 6 / 10 if weighs_liquid else inspection.nominal


def unusable(instrument: object, why: str) -> ValidationError:
    message = _("%(instrument)s cannot be used: %(why)s.")
    return ValidationError(
        message % {"instrument": instrument, "why": why}, code="instrument-unusable"
    )


def _certificate(
    inspection: Inspection, use: str, instrument: Instrument, held: Certificate | None
) -> Certificate:
    certificate = certificate_on(instrument, inspection.measured_on)
    if certificate and held and held.instrument_id == instrument.pk:
        return certificate  # going out of service later does not undo what it measured
    if why := why_unusable(instrument, inspection.measured_on, load=load_for(inspection, use)):
        raise unusable(instrument, why)
    assert certificate
    return certificate


def _require_above_doubt(inspection: Inspection, instrument: Instrument) -> None:
    if failures_recalling(inspection, [instrument]):
        raise ValidationError(
            _(
                "%(instrument)s was taken out of service, so its readings cannot pass for "
                "another's. Strike them out first, or start a new inspection."
            )
            % {"instrument": instrument},
            code="instrument-in-doubt",
        )


def named(certificates: Mapping[str, Certificate]) -> dict[str, str]:
    """The trail keeps English labels, and its pages translate them."""
    with translation.override(None):
        return {
            say(instrument_uses()[use].label): f"{c.instrument} ({c.number})"
            for use, c in certificates.items()
        }


def usable_certificate(instrument: Instrument, day: date) -> Certificate:
    certificate = certificate_on(instrument, day)
    if (why := why_unusable(instrument, day)) or certificate is None:
        raise unusable(instrument, why)
    return certificate
