"""What an inspector checks by eye: a pack's label, and a packer's own control of the filling.

Every law gets the same questions. Its file adds the clauses and the heights that were read in it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from metrology.law.tables import ENDLESS, MAX_ROWS, Sourced
from metrology.messages import BadInput, Message, joined
from metrology.schema import Flag, NotNegative, Positive, Strict

if TYPE_CHECKING:
    from metrology.law.rule_set import RuleSet

Topic = Literal[
    "figures",
    "printed-figures",
    "unit",
    "definite",
    "drained",
    "packer",
    "e-mark-height",
    "e-mark-place",
    "instruments",
    "method",
    "records",
]
OF_CONTROL: tuple[Topic, ...] = ("instruments", "method", "records")
_ONLY_WHERE_CITED = ("definite", "drained")
WORDING: dict[Topic, Message] = {
    "figures": Message("The figures of the quantity are high enough."),
    "printed-figures": Message("The figures on packs of unequal weight are high enough."),
    "unit": Message("The quantity is stated legibly, in figures and in a permitted unit."),
    "definite": Message("The label gives no vague quantity, no range and no gross weight."),
    "drained": Message("The drained weight stands close to the net weight, and is as large."),
    "packer": Message("The packer or the importer can be identified."),
    "e-mark-height": Message("The ℮ mark is high enough."),
    "e-mark-place": Message("The ℮ mark is in the same field of vision as the quantity."),
    "instruments": Message("The packer measures or checks with suitable instruments."),
    "method": Message("The packer's checks follow a recognised method."),
    "records": Message("The packer keeps records of the checks."),
}
_WITH_HEIGHT: dict[Topic, Message] = {
    "figures": Message("The figures of the quantity are at least %(mm)s mm high."),
    "printed-figures": Message("Figures that a scale has printed are at least %(mm)s mm high."),
    "e-mark-height": Message("The ℮ mark is at least %(mm)s mm high."),
}
_UNREAD = Message("Fillcheck's makers have not read this law's clause on it, and cite none.")


class Height(Strict):
    up_to: Positive | None = None  # g or ml; the last row has no end
    mm: Positive


class Cited(Sourced):
    item: Topic
    heights: Annotated[list[Height], Field(max_length=MAX_ROWS)] | None = None

    @model_validator(mode="after")
    def _check_heights(self) -> Self:
        ends = [row.up_to or ENDLESS for row in self.heights or ()]
        rising = all(low < high for low, high in pairwise(ends))
        if ends and not (self.item in _WITH_HEIGHT and rising and ends[-1] == ENDLESS):
            raise BadInput(
                "Heights belong to figures or to the ℮ mark. They rise, and the last has no end.",
                code="bad-heights",
            )
        return self

    @property
    def heights_in_words(self) -> Message | None:
        rows = [
            Message("%(mm)s mm up to %(most)s g or ml", mm=row.mm, most=row.up_to)
            if row.up_to
            else Message("%(mm)s mm above that", mm=row.mm)
            if place
            else Message("%(mm)s mm", mm=row.mm)
            for place, row in enumerate(self.heights or ())
        ]
        return Message("At least: %(heights)s.", heights=joined(rows, "; ")) if rows else None

    def height_at(self, quantity: Decimal) -> Decimal | None:
        rows = (row for row in self.heights or () if quantity <= (row.up_to or ENDLESS))
        return next((row.mm for row in rows), None)


class Checklist(Strict):
    """The clauses on labels hold for packs of one fixed quantity within this range."""

    smallest: NotNegative = Decimal(0)
    largest: Positive | None = None
    by_drained_weight: Flag = False  # the law takes it for the nominal quantity
    items: Annotated[list[Cited], Field(max_length=MAX_ROWS)]

    def cited(self, topic: Topic) -> Cited | None:
        return next((each for each in self.items if each.item == topic), None)


@dataclass(frozen=True)
class Item:
    key: str
    text: Message  # what must hold
    clause: Message | None
    note: Message | None


def label_items(
    rules: "RuleSet", *, kind: str, nominal: Decimal | None, net: Decimal | None, e_mark: bool
) -> list[Item]:
    """`kind` is the law's: fixed, drained, unequal or pieces. `net` is beside a drained weight."""
    law = rules.checklist or Checklist(items=[])
    quantity = (nominal if law.by_drained_weight else net or nominal) or Decimal(0)
    in_scope = kind in ("fixed", "drained") and law.smallest <= quantity <= (law.largest or ENDLESS)
    cited = {
        topic: law.cited(topic) if in_scope or topic == "printed-figures" else None
        for topic in _label_topics(kind, e_mark=e_mark)
    }
    return [
        _item(rules, topic, source, quantity)
        for topic, source in cited.items()
        if source or topic not in _ONLY_WHERE_CITED
    ]


def control_items(rules: "RuleSet") -> list[Item]:
    law = rules.checklist
    return [_item(rules, topic, law.cited(topic) if law else None) for topic in OF_CONTROL]


def _label_topics(kind: str, *, e_mark: bool) -> Iterator[Topic]:
    yield "printed-figures" if kind == "unequal" else "figures"
    yield from ("unit", "definite")
    if kind == "drained":
        yield "drained"
    yield "packer"
    if e_mark:
        yield from ("e-mark-height", "e-mark-place")


def _item(
    rules: "RuleSet", topic: Topic, source: Cited | None, quantity: Decimal | None = None
) -> Item:
    """Without a quantity, the wording names no height."""
    if source is None:
        return Item(topic, WORDING[topic], None, _UNREAD)
    height = None if quantity is None else source.height_at(quantity)
    text = Message(_WITH_HEIGHT[topic].template, mm=height) if height else WORDING[topic]
    notes = [rules.wording(source.reading)] if source.reading else []
    if source.read == "secondary":
        notes.append(Message("Fillcheck's makers read this clause in a secondary copy."))
    return Item(topic, text, rules.wording(source.clause), joined(notes, " ") if notes else None)
