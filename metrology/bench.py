"""How a kind of goods describes its work at the bench, so that pages need not know the goods."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, Protocol

from metrology.labels import unit_name
from metrology.messages import Message

Quantity = Literal["mass", "volume", "density", "count"]
Step = Literal["tare", "density", "weighing"]  # the pages on which goods are measured
STEPS: tuple[Step, ...] = ("tare", "density", "weighing")
UNITS: dict[Quantity, str] = {"mass": "g", "volume": "ml", "density": "g/ml", "count": "pieces"}


@dataclass(frozen=True)
class Use:
    """A use is a purpose for which an inspection relies on an instrument."""

    key: str
    label: Message  # where it is chosen
    purpose: Message  # in the report
    instruments: tuple[str, ...]  # their kinds
    field: str  # of the form in which it is chosen
    required: bool = True
    only_with: tuple[str, ...] = ()  # kinds of instrument, one of which must be chosen too
    holds_a_pack: bool = False


@dataclass(frozen=True)
class Stated:
    """The inspector states such a figure, text or choice beside the readings."""

    name: str
    place: str  # in the record, such as "density.temperature"
    step: Step
    label: Message
    help: Message | None
    kind: Literal["temperature", "mass", "volume", "density", "number", "text", "choice"]
    most: Decimal | None = None
    least: Decimal | None = None  # zero is allowed only if this says so
    choices: tuple[tuple[str, Message], ...] = ()
    required: bool = True
    only_if: tuple[str, tuple[str, ...]] | None = None  # a choice, and the answers that need it
    group: Message | None = None  # rare figures stay folded away under this heading
    measured: bool = False  # then correcting it needs a reason
    remembered: bool = False  # the product's register or last inspection suggests it
    of_equipment: bool = False  # the visit's last test suggests it

    @property
    def is_number(self) -> bool:
        return self.kind not in ("text", "choice")

    def applies(self, stated: Mapping[str, object]) -> bool:
        return self.only_if is None or stated.get(self.only_if[0]) in self.only_if[1]


@dataclass(frozen=True)
class ReadingKind:
    key: str
    name: Message
    prompt: Message  # before the number of the next one
    part: str  # of the record
    step: Step
    step_label: Message
    quantity: Quantity  # unless it is read on a balance
    measured_with: tuple[str, ...]  # keys of uses
    balance: str = ""  # the use that names its balance
    per_pack: bool = False
    wanted: int | None = None  # where the method takes a fixed number

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]

    @property
    def unit_name(self) -> Message:
        return unit_name(self.unit)


class Instrument(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def specification(self) -> dict[str, Any]: ...


class Draft(Protocol):
    """A draft is what has been chosen, stated and read so far."""

    @property
    def tare_method(self) -> str: ...
    @property
    def settings(self) -> Mapping[str, Any]: ...
    @property
    def stated(self) -> Mapping[str, Any]: ...
    @property
    def uses(self) -> Mapping[str, Instrument]: ...
    @property
    def marks(self) -> list[int] | None: ...
    @property
    def frozen(self) -> bool: ...
    @property
    def condition(self) -> Message | None: ...
    def values(self, kind: str) -> list[Decimal]: ...
    def confirmed(self, kind: str) -> list[int]: ...


def stated_at(place: str, figures: Iterable[Stated], draft: Draft) -> dict[str, Any]:
    """These are the fields of that place in the record which have been stated so far."""
    stated = draft.stated
    return {
        field: stated[figure.name]
        for figure in figures
        for part, _, field in [figure.place.rpartition(".")]
        if part == place and figure.name in stated and figure.applies(stated)
    }


def sample_in(draft: Draft, kind: ReadingKind) -> dict[str, Any]:
    return {
        "readings": draft.values(kind.key),
        "mean_sample": draft.marks,
        "confirmed": draft.confirmed(kind.key) or None,
    }
