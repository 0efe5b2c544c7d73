"""Which readings are queried before they are kept. A query never changes a reading."""

from decimal import Decimal
from statistics import median_low

from metrology.bench import Draft
from metrology.goods.mass import OWN_TARE, TARE
from metrology.goods.volume_by_density import RUN, vessel_volume
from metrology.messages import Message
from metrology.rounding import significant

# A pack is queried beyond both of these, so that a merely short one does not slow the work.
PACK_TNES, PACK_SHARE = 4, Decimal("0.05")
TARE_SHARE, TARE_GRAMS = Decimal("0.3"), 2
DENSITY_SHARE = Decimal("0.005")
USUAL_DENSITIES = Decimal("0.6"), Decimal("1.7")
HEAVIEST_PACKAGING = 10  # times the nominal quantity: a flask of perfume
ENOUGH_TO_COMPARE = 3
MOST_COMPARED = 30  # the latest; with all of them, an import would take the square of its length
ZERO_STEPS = 5  # an empty pan drifts by no more


def query(draft: Draft, kind: str, value: Decimal) -> Message | None:
    expected = _expectation(draft, kind)
    if expected is None:
        low, high = _first_reading_range(draft, kind)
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


def empty_pan(draft: Draft, kind: str, step: Decimal) -> Decimal:
    """Below this, a balance that sends continuously has nothing on it."""
    expected = _expectation(draft, kind)
    usual = expected[0] if expected else _first_reading_range(draft, kind)[0]
    return max(usual / 5, ZERO_STEPS * step)


def _expectation(draft: Draft, kind: str) -> tuple[Decimal, Decimal] | None:
    """The result is what the reading should be about, and how far it may differ unasked."""
    earlier = draft.latest_values(kind, MOST_COMPARED)
    if kind == RUN.key:
        return (median_low(earlier), median_low(earlier) * DENSITY_SHARE) if earlier else None
    if kind in (TARE.key, OWN_TARE.key):
        if not earlier:
            return None
        return median_low(earlier), max(median_low(earlier) * TARE_SHARE, Decimal(TARE_GRAMS))
    centre = (
        median_low(earlier) if len(earlier) >= ENOUGH_TO_COMPARE else draft.goods.full_pack(draft)
    )
    if centre is None:
        return None
    return centre, max(PACK_TNES * draft.limits.tne, centre * PACK_SHARE)


def _first_reading_range(draft: Draft, kind: str) -> tuple[Decimal, Decimal]:
    nominal, (lightest, heaviest) = draft.nominal, USUAL_DENSITIES
    if kind == RUN.key:
        volume = vessel_volume(draft) or 1
        return lightest * volume, heaviest * volume
    if kind in (TARE.key, OWN_TARE.key):
        return Decimal(0), nominal * (HEAVIEST_PACKAGING if nominal <= 200 else Decimal("1.5"))
    return lightest * nominal, nominal * (HEAVIEST_PACKAGING if nominal <= 200 else 4)
