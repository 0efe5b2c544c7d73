"""Goods sold by number. Counting needs no instrument, and has no uncertainty budget."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from metrology import facts
from metrology.bench import Draft, ReadingKind, sample_in
from metrology.findings import Finding
from metrology.law.terms import Terms
from metrology.messages import BadInput, Message
from metrology.record.base import Record
from metrology.record.parts import MAX_READINGS, Sample
from metrology.series import Series
from metrology.tare import AverageTare

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation

MOST_PIECES = 1_000_000

COUNT = ReadingKind(
    "count",
    name=Message("Pieces"),
    prompt=Message("Pieces in pack"),
    part="count",
    step="weighing",
    step_label=Message("Counting"),
    quantity="count",
    measured_with=(),
    per_pack=True,
)
Pieces = Annotated[int, Field(strict=True, ge=0, le=MOST_PIECES)]


class Counts(Sample):
    readings: Annotated[list[Pieces], Field(max_length=MAX_READINGS)]  # type: ignore[assignment]


class Counted(Record):
    key, unit, rank, packs = "counted", "pieces", 15, COUNT
    reading_kinds, uses, is_measured = (COUNT,), (), False

    count: Counts

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        product = data.get("product")
        return isinstance(product, Mapping) and product.get("unit") == cls.unit

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        return {
            "count": sample_in(draft, COUNT) | {"readings": [*map(int, draft.values(COUNT.key))]}
        }

    def scale(self, kind: str, position: int) -> tuple[Fraction, Fraction]:
        return Fraction(0), Fraction(1)

    def readings_by_kind(self) -> dict[str, list[Decimal]]:
        return {COUNT.key: list(map(Decimal, self.count.readings))}

    def check_parts(self) -> None:
        if (self.product.nominal or 0) % 1:
            raise BadInput(
                "%(text)s is not a whole number.",
                code="not-a-whole-number",
                text=self.product.nominal,
            ).at("product.nominal")

    def contents(self) -> Series:
        return self.count.series

    def model(self) -> None:
        return None

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        return iter(())

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        method = facts.given((Message("Method"), Message("The pieces in each pack were counted.")))
        return [facts.Section(Message("Packs"), method)]


GOODS = Counted
