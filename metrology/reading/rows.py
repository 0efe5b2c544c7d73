"""What a file's rows were taken for, and what its user is asked where that is not clear."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from metrology.messages import BadInput, Message
from metrology.reading.protocols.base import Kind
from metrology.reading.sheets.grid import CellRow

Choices = list[tuple[str, Message | str]]


@dataclass(frozen=True)
class Row:
    """Exactly one of `value`, `refused` and `skipped` is set."""

    line: int
    text: str  # the cell; the whole row where it is skipped or the cell is empty
    value: Decimal | None = None
    refused: Message | None = None
    skipped: Message | None = None
    column: int | None = None  # from 0; None if the row is meant as a whole
    sheet: str = ""
    held_back: Decimal | None = None  # the value, if the user should say that it is a reading

    def skipping(self, why: Message) -> "Row":
        return replace(self, value=None, refused=None, skipped=why, held_back=self._held)

    def refusing(self, why: Message) -> "Row":
        return replace(self, value=None, refused=why, skipped=None, held_back=self._held)

    @property
    def _held(self) -> Decimal | None:
        return self.held_back if self.value is None else self.value


@dataclass(frozen=True)
class Seen:
    """A row is seen by itself first. Whether it is a reading also depends on the rows round it."""

    row: Row
    kind: Kind | None = None
    form: tuple[str, ...] = ()
    code: str = ""  # of its refusal
    load: Decimal | None = None  # the most that lies on the pan, where the row tells it


@dataclass(frozen=True)
class Table:
    column: str
    rows: list[Row]  # the readings among them are in the order of the packs
    cells: list[CellRow] = field(default_factory=list)
    columns: Choices = field(default_factory=list)  # all that could be chosen
    kinds: list[Kind] = field(default_factory=list)  # likewise
    kind: Kind | None = None  # that the file calls the readings
    unit: str = ""  # of the numbers that have none of their own


@dataclass(frozen=True)
class Answers:
    """Each field answers one `Question`, and is empty until it has been asked."""

    column: str | None = None
    decimal_mark: str | None = None
    kind: Kind | None = None
    order: Literal["rows", "columns"] | None = None
    unit: str | None = None
    each: Literal["line", "load"] | None = None


class Question(BadInput):
    """The file can be read only once the user has answered this question.

    The caller then calls again, with `argument` set to the first item of one of the `choices`.
    """

    def __init__(self, question: Message, *, code: str, argument: str, choices: Choices) -> None:
        super().__init__(question.template, code=code, **question.values)
        self.argument = argument
        self.choices = choices


def no_readings() -> BadInput:
    return BadInput("No readings were found.", code="no-readings")
