"""Which readings are queried before they are kept. A query never changes a reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from statistics import median_low

from metrology.bench import ReadingKind
from metrology.goods.volume_by_density import VolumeByDensity
from metrology.law.limits import Limits
from metrology.messages import BadInput, Message, joined
from metrology.outliers import DEVIATIONS, FEWEST_PACKS
from metrology.reading.numbers import read_number
from metrology.record.base import Record
from metrology.rounding import plain, significant

# A pack that has too few others to compare with is queried beyond both of these.
PACK_TNES, PACK_SHARE = 4, Decimal("0.05")
TARE_SHARE, TARE_GRAMS = Decimal("0.3"), 2
DENSITY_SHARE = Decimal("0.005")
USUAL_DENSITIES = Decimal("0.6"), Decimal("1.7")
HEAVIEST_PACKAGING = 10  # times the nominal quantity: a flask of perfume
HEAVIEST_SIEVE = Decimal(3000)  # g
ENOUGH_TO_COMPARE = 3
MOST_COMPARED = 30  # the latest; with all of them, an import would take the square of its length
LIGHTEST_UNEQUAL = Decimal(50)  # g
ZERO_STEPS = 5  # an empty pan drifts by no more
THOUSANDFOLD = {"g": "kg", "ml": "l"}


@dataclass(frozen=True)
class Place:
    """A reading is about to take this position, after the `earlier` ones of its kind."""

    record: Record  # it need not hold the readings of this kind
    limits: Limits
    kind: ReadingKind
    position: int
    earlier: Sequence[Decimal]

    def query(self, value: Decimal) -> Message | None:
        if self.record.entered_with == self.kind:
            return None  # a label is whatever it says
        doubts = (self._unusual, self._outlying, self._net_for_gross, self._beyond_the_limit)
        return next((doubt for check in doubts if (doubt := check(value))), None)

    def unit_hint(self, text: str) -> Message | None:
        """A bare number that would fit at a thousand times its size was meant in kg or l."""
        if not self._is_of_packs or self.kind.unit not in THOUSANDFOLD:
            return None
        try:
            typed = read_number(text.strip())
        except BadInput:
            return None
        low, high = self._usual_range()
        if not low <= 1000 * typed <= high:
            return None
        return Message(
            "If that is in %(larger)s, type “%(typed)s %(larger)s” or %(value)s.",
            larger=THOUSANDFOLD[self.kind.unit],
            typed=typed,
            value=plain(1000 * typed),
        )

    def empty_pan(self, step: Decimal) -> Decimal:
        """Below this, a balance that sends continuously has nothing on it."""
        usual = self._expectation[0] if self._expectation else self._usual_range()[0]
        if self._differ_in_label:
            usual = LIGHTEST_UNEQUAL
        return max(usual / 5, ZERO_STEPS * step)

    @property
    def _is_of_packs(self) -> bool:
        return self.kind.key == self.record.packs.key

    @property
    def _differ_in_label(self) -> bool:
        return self.record.labels is not None

    @cached_property
    def _scale(self) -> tuple[Fraction, Fraction] | None:
        return self.record.scale(self.kind.key, self.position) if self.kind.per_pack else None

    @cached_property
    def _expectation(self) -> tuple[Decimal, Decimal] | None:
        """The result is what the reading should be about, and how far it may differ unasked."""
        centre = median_low(self.earlier) if self.earlier else None
        if self.kind.step == "density":
            return (centre, centre * DENSITY_SHARE) if centre else None
        if self.kind.step == "tare":
            return (
                None if centre is None else (centre, max(centre * TARE_SHARE, Decimal(TARE_GRAMS)))
            )
        if len(self.earlier) < ENOUGH_TO_COMPARE or self._differ_in_label:
            centre = self._reading_for(self.limits.nominal)
        return (centre, max(PACK_TNES * self.limits.tne, centre * PACK_SHARE)) if centre else None

    def _reading_for(self, quantity: Decimal) -> Decimal | None:
        if self._scale is None:
            return None
        zero, slope = self._scale
        return significant(zero + Fraction(quantity) / slope, 8)

    def _usual_range(self) -> tuple[Decimal, Decimal]:
        nominal, (lightest, heaviest) = self.limits.nominal, USUAL_DENSITIES
        if self.kind.step == "density":
            record = self.record
            volume = (record.density.volume if isinstance(record, VolumeByDensity) else None) or 1
            return lightest * volume, heaviest * volume
        if self.kind.step == "tare" and self.record.opens_packs:
            return Decimal(0), HEAVIEST_SIEVE
        if self.kind.step == "tare":
            return Decimal(0), nominal * (HEAVIEST_PACKAGING if nominal <= 200 else Decimal("1.5"))
        return lightest * nominal, nominal * (HEAVIEST_PACKAGING if nominal <= 200 else 4)

    def _unusual(self, value: Decimal) -> Message | None:
        if self._expectation is None:
            low, high = self._usual_range()
            if low <= value <= high or (self._differ_in_label and self._is_of_packs):
                return None
            return Message("%(value)s is unusual for this product. Is it right?", value=value)
        centre, leeway = self._expectation
        if abs(value - centre) <= leeway:
            return None
        return self._with_net_hint(_far_from(value, centre), value)

    def _outlying(self, value: Decimal) -> Message | None:
        """An outlier, as the result defines one, is queried if it is off by more than the TNE."""
        values = [*self.earlier, value]
        if not self._is_of_packs or len(values) < FEWEST_PACKS or self._differ_in_label:
            return None
        centre, slope = median_low(values), self._scale[1] if self._scale else 1
        distance = abs(value - centre)
        if Fraction(distance) * slope <= self.limits.tne:
            return None
        deviation = median_low(abs(each - centre) for each in values)
        return _far_from(value, centre) if distance > DEVIATIONS * deviation else None

    def _net_for_gross(self, value: Decimal) -> Message | None:
        """This is asked once, at the first pack that makes a pattern."""
        values = [*self.earlier, value]
        if self._differ_in_label:
            return None
        if self.position != ENOUGH_TO_COMPARE or not self._looks_net(median_low(values)):
            return None
        return Message(
            "These readings are near the nominal quantity without its packaging. Are they gross "
            "weights, of the closed packs? If they are net weights, correct the earlier ones."
        )

    def _beyond_the_limit(self, value: Decimal) -> Message | None:
        if self._scale is None:
            return None
        zero, slope = self._scale
        quantity = (Fraction(value) - zero) * slope
        if quantity >= self.limits.double_minimum:
            return None
        doubt = Message(
            "With %(value)s this pack is short by more than twice the TNE. Is it right?",
            value=value,
        )
        if self.limits.times != 2:
            doubt = Message(
                "With %(value)s this pack is short by more than the law allows. Is it right?",
                value=value,
            )
        return self._with_net_hint(doubt, value)

    def _looks_net(self, reading: Decimal) -> bool:
        """A tare that is small beside the TNE cannot be told from a slightly short fill."""
        if not (self._is_of_packs and self._scale) or self.record.opens_packs:
            return False
        tare, slope = self._scale
        without_tare = Fraction(self.limits.nominal) / slope
        matters = tare * slope >= Fraction(self.limits.tne) / 2
        return matters and abs(Fraction(reading) - without_tare) < tare / 2

    def _with_net_hint(self, doubt: Message, value: Decimal) -> Message:
        if not self._looks_net(value):
            return doubt
        return joined([doubt, Message("The gross weight is wanted, with the packaging.")], " ")


def _far_from(value: Decimal, centre: Decimal) -> Message:
    return Message(
        "%(value)s is far from the expected %(expected)s. Is it right?",
        value=value,
        expected=significant(centre, 4),
    )
