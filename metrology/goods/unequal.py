"""Packs of unequal weight, such as cheese and meat. Each is judged against its own label."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from metrology.bench import Draft, ReadingKind
from metrology.findings import Finding
from metrology.goods.mass import GROSS, Gross, Mass
from metrology.law.terms import Terms
from metrology.messages import BadInput, Message
from metrology.record.parts import Readings
from metrology.series import Series
from metrology.tare import AverageTare

LIGHTEST_LABEL = 10  # g; a label of up to 10 kg may be typed without its unit

LABEL = replace(
    GROSS,
    key="label",
    name=Message("Label"),
    prompt=Message("Label of pack"),
    measured_with=(),
    balance="",
)


class LabelledGross(Gross):
    labels: Readings


class Unequal(Mass):
    key, rank, product_kinds = "unequal", 20, ("unequal",)
    reading_kinds: ClassVar[tuple[ReadingKind, ...]] = (*Mass.reading_kinds, LABEL)
    entered_with = LABEL

    gross: LabelledGross

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        product = data.get("product")
        return isinstance(product, Mapping) and product.get("kind") == "unequal"

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        parts = super().parts_of(draft)
        return parts | {"gross": parts["gross"] | {"labels": draft.values(LABEL.key)}}

    @classmethod
    def check_value(cls, draft: Draft, kind: str, value: Decimal) -> None:
        if kind == LABEL.key and value < LIGHTEST_LABEL:
            raise BadInput(
                "No label says %(value)s g. If that is in kg, add the unit.",
                code="label-too-light",
                value=value,
            )

    @property
    def labels(self) -> list[Decimal]:
        return self.gross.labels

    def readings_by_kind(self) -> dict[str, list[Decimal]]:
        return super().readings_by_kind() | {LABEL.key: self.labels}

    def scale(self, kind: str, position: int) -> tuple[Fraction, Fraction] | None:
        has_label = kind != LABEL.key and position <= len(self.labels)
        return super().scale(kind, position) if has_label else None

    def check_parts(self) -> None:
        super().check_parts()
        if self.gross.readings is None or (
            len(self.labels) != self.gross.count and not self.in_progress
        ):
            raise BadInput(
                "Each pack needs its reading and its label. Packs: %(packs)s; labels: %(labels)s.",
                code="labels-unpaired",
                packs=self.gross.count,
                labels=len(self.labels),
            ).at("gross.labels")

    def contents(self) -> Series:
        return super().contents().at(range(1, len(self.labels) + 1))

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        yield from super().findings(terms, average)
        if len(self.labels) != self.gross.count:
            text = Message(
                "Each pack needs its reading and its label. Packs: %(packs)s; labels: %(labels)s.",
                packs=self.gross.count,
                labels=len(self.labels),
            )
            yield Finding("labels-needed", "pending", text)


GOODS = Unequal
