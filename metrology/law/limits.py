"""The limits that a rule set gives to one nominal quantity, or to each pack's own label."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from metrology.messages import Message
from metrology.series import Series

Edge = Callable[["Limits"], Decimal]


@dataclass(frozen=True)
class Limits:
    """Packs of unequal weight have `each`. The smallest label and TNE then stand for all."""

    nominal: Decimal
    tne: Decimal  # the tolerable negative error
    twice_tne: Decimal  # the absolute limit's shortfall, which is `times` the TNE
    times: int = 2
    each: "tuple[Limits, ...] | None" = None

    @classmethod
    def of_labels(cls, each: Sequence["Limits"], *, meanwhile: "Limits") -> "Limits":
        strictest = min(each, key=lambda limits: limits.tne, default=meanwhile)
        smallest = min((limits.nominal for limits in each), default=meanwhile.nominal)
        return replace(strictest, nominal=smallest, each=tuple(each))

    @property
    def minimum(self) -> Decimal:
        """A pack strictly below this is defective."""
        return self.nominal - self.tne

    @property
    def double_minimum(self) -> Decimal:
        return self.nominal - self.twice_tne

    @property
    def greatest_uncertainty(self) -> Decimal:
        return self.tne / 5  # 76/211/EEC, Annex II, 1

    @property
    def too_short(self) -> Message:
        if self.times == 2:
            return Message("Short by more than twice the TNE")
        return Message("Short by more than the law allows")

    def of(self, position: int) -> "Limits":
        return self.each[position - 1] if self.each and position <= len(self.each) else self

    def defective(self, contents: Series) -> list[int]:
        return self._below(contents, lambda limits: limits.minimum)

    def short(self, contents: Series) -> list[int]:
        """These packs are beyond the absolute limit."""
        return self._below(contents, lambda limits: limits.double_minimum)

    def near(self, contents: Series, distance: Decimal) -> list[int]:
        near: set[int] = set()
        for edge in (lambda limits: limits.minimum, lambda limits: limits.double_minimum):
            values, limit = self._against(contents, edge)
            near.update(values.between(limit - distance, limit + distance))
        return sorted(near)

    def near_absolute(self, contents: Series, squared_distance: Fraction) -> list[int]:
        values, limit = self._against(contents, lambda limits: limits.double_minimum)
        return values.within(limit, squared_distance)

    def levelled(self, contents: Series) -> tuple[Series, "Limits"]:
        """A mean of unequal packs is that of their differences from their labels."""
        values, nominal = self._against(contents, lambda limits: limits.nominal)
        return values, replace(self, nominal=nominal, each=None)

    def _below(self, contents: Series, edge: Edge) -> list[int]:
        values, limit = self._against(contents, edge)
        return values.below(limit)

    def _against(self, contents: Series, edge: Edge) -> tuple[Series, Decimal]:
        """Where each pack has an edge of its own, it is taken off, and all are compared with 0."""
        if self.each is None:
            return contents, edge(self)
        return contents.minus_each(Series.of(map(edge, self.each))), Decimal(0)
