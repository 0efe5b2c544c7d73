"""From a text to a value that the inspection's instrument can have shown."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal

from inspections.models import Reading
from inspections.services.locking import Queried
from inspections.worksheet import Worksheet
from metrology.bench import Quantity
from metrology.goods import reading_kinds
from metrology.goods.mass import OWN_TARE, TARE
from metrology.messages import BadInput, Message, joined
from metrology.reading.keyboard import read_keyboard_line
from metrology.reading.numbers import read_count, read_density, read_mass, read_volume
from metrology.reading.protocols import NotAWeighing, read_line
from metrology.record.base import Record
from metrology.record.parts import MAX_READINGS

_READERS: dict[Quantity, Callable[[str], Decimal]] = {
    "mass": read_mass,
    "count": lambda text: Decimal(read_count(text, zero=True)),
    "volume": read_volume,
    "density": read_density,
}


def try_out(trial: Worksheet, record: Record, kind: str, value: Decimal) -> Message | None:
    """A preview refuses or queries the value, and puts it on a worksheet that is never saved."""
    check_value(trial, kind, value)
    entry = next_entry(trial, kind)
    doubt = trial.place(kind, entry, record).query(value)
    trial.put(Reading(kind=kind, entry=entry, value=value))
    # The whole record is checked on saving; here only where a row stands out.
    if doubt and (refusal := trial.misfit()):
        trial.put(Reading(kind=kind, entry=entry, value=None))
        raise BadInput(refusal.cause.template, code=refusal.code, **refusal.cause.values)
    return doubt


@contextmanager
def unit_hinted(sheet: Worksheet, kind: str, text: str) -> Iterator[None]:
    """A refusal or a query from within the block says so if the text looks like kg or litres."""
    entry = len(sheet.entries[kind]) + 1
    try:
        yield
    except (BadInput, Queried) as doubt:
        saved = Worksheet(sheet.inspection, sheet.department)
        if saved.misfit() or not (hint := saved.place(kind, entry).unit_hint(text)):
            raise
        if isinstance(doubt, Queried):
            raise Queried(joined([doubt.message, hint], " ")) from None
        doubt.message = joined([doubt.message, hint], " ")
        raise


def quantity_of(sheet: Worksheet, kind: str) -> Quantity:
    return "mass" if sheet.balance_for(kind) else reading_kinds()[kind].quantity


def read_value(sheet: Worksheet, kind: str, text: str, *, from_port: bool = False) -> Decimal:
    balance = sheet.balance_for(kind)
    if balance is None:
        return _READERS[quantity_of(sheet, kind)](text)
    if from_port:
        grams = read_line(text, balance.protocol)
        if grams <= 0:
            raise NotAWeighing(
                Message("The balance shows %(grams)s g.", grams=grams), code="not-positive"
            )
        return grams
    step = balance.stated.finest_step
    if kind in (TARE.key, OWN_TARE.key) and not text.strip(" 0.,g"):
        return read_mass(text, step=step, zero=True)  # a wrapper lighter than one step
    return read_keyboard_line(text, protocol=balance.protocol or None, step=step)


def check_value(sheet: Worksheet, kind: str, value: Decimal) -> None:
    """A value that the instrument cannot have shown is refused."""
    if balance := sheet.balance_for(kind):
        balance.stated.check_reading(value)
    sheet.goods.check_value(sheet, kind, value)


def next_entry(sheet: Worksheet, kind: str) -> int:
    sheet.goods.check_another(sheet, kind)
    entry = len(sheet.entries[kind]) + 1
    if entry > MAX_READINGS:
        raise BadInput(
            "An inspection takes at most %(limit)s such readings.",
            code="too-many-readings",
            limit=MAX_READINGS,
        )
    return entry
