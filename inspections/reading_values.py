"""From a text to a value that the inspection's instrument can have shown."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal

from inspections.models import Reading
from inspections.plausibility import query
from inspections.worksheet import Kind, Worksheet
from metrology.messages import BadInput, Message
from metrology.reading.keyboard import read_keyboard_line
from metrology.reading.numbers import read_density, read_mass, read_volume
from metrology.reading.protocols import NotAWeighing, read_line
from metrology.record.parts import MAX_READINGS, Volume
from metrology.schema import parse
from metrology.uncertainty.density import check_density_reading

Quantity = Literal["mass", "volume", "density"]


def try_out(trial: Worksheet, kind: str, value: Decimal) -> Message | None:
    """For a preview: refuse or query the value, and put it on a worksheet that is never saved."""
    check_value(trial, kind, value)
    doubt, entry = query(trial, kind, value), next_entry(trial, kind)
    trial.put(Reading(kind=kind, entry=entry, value=value))
    # The whole record is checked on saving; here only where a row stands out.
    if doubt and (refusal := trial.misfit()):
        trial.put(Reading(kind=kind, entry=entry, value=None))
        raise BadInput(refusal.cause.template, **refusal.cause.values)
    return doubt


def quantity_of(sheet: Worksheet, kind: str) -> Quantity:
    if kind == Kind.VOLUME:
        return "volume"
    return "density" if kind == Kind.DENSITY and not sheet.balance_for(kind) else "mass"


def read_value(sheet: Worksheet, kind: str, text: str, *, from_port: bool = False) -> Decimal:
    balance = sheet.balance_for(kind)
    if balance is None:
        reader: Callable[[str], Decimal] = read_volume if kind == Kind.VOLUME else read_density
        return reader(text)
    if from_port:
        grams = read_line(text, balance.protocol)
        if grams <= 0:
            raise NotAWeighing(Message("The balance shows %(grams)s g.", grams=grams))
        return grams
    step = balance.stated.finest_step
    if kind in (Kind.TARE, Kind.OWN_TARE) and not text.strip(" 0.,g"):
        return read_mass(text, step=step, zero=True)  # a wrapper lighter than one step
    return read_keyboard_line(text, protocol=balance.protocol or None, step=step)


def check_value(sheet: Worksheet, kind: str, value: Decimal) -> None:
    """Refuse what the instrument cannot have shown."""
    if balance := sheet.balance_for(kind):
        balance.stated.check_reading(value)
    if kind == Kind.DENSITY:
        check_density_reading(value, sheet.vessel_volume)
    if kind == Kind.VOLUME:
        parse(Volume, sheet.poured_part() | {"readings": []}).check_reading(value)


def next_entry(sheet: Worksheet, kind: str) -> int:
    entry = len(sheet.entries[kind]) + 1
    if entry > MAX_READINGS:
        raise BadInput("An inspection takes at most %(limit)s such readings.", limit=MAX_READINGS)
    return entry
