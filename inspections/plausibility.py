"""Which readings are queried before they are kept. A query never changes a reading."""

from decimal import Decimal
from statistics import median_low

from common.localising import say
from inspections.worksheet import Kind, Worksheet
from metrology.law.rules import rule_set
from metrology.messages import Message
from metrology.rounding import significant
from metrology.uncertainty.density import density_of_reading

# A pack is queried beyond both of these, so that a merely short one does not slow the work.
PACK_TNES, PACK_SHARE = 4, Decimal("0.05")
TARE_SHARE, TARE_GRAMS = Decimal("0.3"), 2
DENSITY_SHARE = Decimal("0.005")
USUAL_DENSITIES = Decimal("0.6"), Decimal("1.7")
HEAVIEST_PACKAGING = 10  # times the nominal quantity: a flask of perfume
ENOUGH_TO_COMPARE = 3
MOST_COMPARED = 30  # the latest; with all of them, an import would take the square of its length
ZERO_STEPS = 5  # an empty pan drifts by no more


class Queried(Exception):
    """A possible but unlikely value: it is kept once the inspector confirms it."""

    def __init__(self, message: Message) -> None:
        super().__init__(say(message))


def query(sheet: Worksheet, kind: str, value: Decimal) -> Message | None:
    expected = _expectation(sheet, kind)
    if expected is None:
        low, high = _first_reading_range(sheet, kind)
        if low <= value <= high:
            return None
        return Message("%(value)s is unusual for this product. Is it right?", value=value)
    centre, leeway = expected
    if abs(value - centre) <= leeway:
        return None
    return Message(
        "%(value)s is far from the expected %(expected)s. Is it right?",
        value=value,
        expected=significant(centre, 4),
    )


def empty_pan(sheet: Worksheet, kind: str, step: Decimal) -> Decimal:
    """Below this, a balance that sends continuously has nothing on it."""
    expected = _expectation(sheet, kind)
    usual = expected[0] if expected else _first_reading_range(sheet, kind)[0]
    return max(usual / 5, ZERO_STEPS * step)


def _expectation(sheet: Worksheet, kind: str) -> tuple[Decimal, Decimal] | None:
    """What the reading should be about, and by how much it may differ unasked."""
    earlier, inspection = sheet.latest_values(kind, MOST_COMPARED), sheet.inspection
    if kind == Kind.DENSITY:
        return (median_low(earlier), median_low(earlier) * DENSITY_SHARE) if earlier else None
    if kind in (Kind.TARE, Kind.OWN_TARE):
        if not earlier:
            return None
        return median_low(earlier), max(median_low(earlier) * TARE_SHARE, Decimal(TARE_GRAMS))
    centre = median_low(earlier) if len(earlier) >= ENOUGH_TO_COMPARE else _full_pack(sheet)
    if centre is None:
        return None
    tne = rule_set(inspection.rules).limits(inspection.nominal).tne
    return centre, max(PACK_TNES * tne, centre * PACK_SHARE)


def _full_pack(sheet: Worksheet) -> Decimal | None:
    nominal = sheet.inspection.nominal
    tares, runs = sheet.values(sheet.tare_kind), sheet.values(Kind.DENSITY)
    if sheet.poured:
        return nominal
    if not tares or (sheet.needs_density and not runs):
        return None
    if sheet.needs_density:
        nominal *= significant(density_of_reading(median_low(runs), sheet.vessel_volume), 6)
    return nominal + median_low(tares)


def _first_reading_range(sheet: Worksheet, kind: str) -> tuple[Decimal, Decimal]:
    nominal, (lightest, heaviest) = sheet.inspection.nominal, USUAL_DENSITIES
    if kind == Kind.DENSITY:
        volume = sheet.vessel_volume or 1
        return lightest * volume, heaviest * volume
    if kind in (Kind.TARE, Kind.OWN_TARE):
        return Decimal(0), nominal * (HEAVIEST_PACKAGING if nominal <= 200 else Decimal("1.5"))
    return lightest * nominal, nominal * (HEAVIEST_PACKAGING if nominal <= 200 else 4)
