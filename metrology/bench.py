"""How a kind of goods describes its work at the bench, so that pages need not know the goods."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, Protocol

from metrology.law.limits import Limits
from metrology.messages import Message

if TYPE_CHECKING:
    from metrology.record.base import Record

Quantity = Literal["mass", "volume", "density"]
UNITS: dict[Quantity, str] = {"mass": "g", "volume": "ml", "density": "g/ml"}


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
    """The inspector states such a figure beside the readings."""

    name: str
    label: Message
    help: Message
    quantity: Literal["temperature", "volume", "number"]
    most: Decimal
    least: Decimal | None = None  # zero is allowed only if this says so
    measured: bool = False  # then correcting it needs a reason


@dataclass(frozen=True)
class ReadingKind:
    key: str
    name: Message
    prompt: Message  # before the number of the next one
    part: str  # of the record
    step: Literal["tare", "density", "weighing"]  # the page on which it is entered
    step_label: Message
    quantity: Quantity  # unless it is read on a balance
    measured_with: tuple[str, ...]  # keys of uses
    balance: str = ""  # the use that names its balance
    per_pack: bool = False
    stated: tuple[Stated, ...] = ()

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]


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
    def nominal(self) -> Decimal: ...
    @property
    def tare_method(self) -> str: ...
    @property
    def settings(self) -> Mapping[str, Any]: ...
    @property
    def stated(self) -> Mapping[str, Decimal]: ...
    @property
    def uses(self) -> Mapping[str, Instrument]: ...
    @property
    def marks(self) -> list[int] | None: ...
    @property
    def goods(self) -> type["Record"]: ...
    @property
    def limits(self) -> Limits: ...
    def values(self, kind: str) -> list[Decimal]: ...
    def latest_values(self, kind: str, most: int) -> list[Decimal]: ...
