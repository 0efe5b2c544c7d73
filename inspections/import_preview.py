"""What an import would save: the file's cells, each tried against the inspection."""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from itertools import count
from typing import Any

from inspections.reading_values import quantity_of, try_out
from inspections.worksheet import Worksheet
from metrology.goods.mass import GROSS, OWN_TARE, TARE
from metrology.messages import BadInput, Message
from metrology.reading.prints import NAMES
from metrology.reading.protocols.base import Kind
from metrology.reading.tables import Question, Row, Table, read_table

LABELLED: dict[str, Kind] = {GROSS.key: "gross", TARE.key: "tare", OWN_TARE.key: "tare"}
SHARED_ANSWERS = ("decimal_mark", "order", "each")

_OUTSIDE = Message("Outside the chosen lines.")
_LEFT_OUT = Message("You have left it out.")


@dataclass(frozen=True)
class Picks:
    """The user overrules the reader for these cells, and keeps it to these lines."""

    leave: Collection[str] = ()
    take: Collection[str] = ()
    first: int | None = None
    last: int | None = None


@dataclass(frozen=True)
class Line:
    row: Row
    name: str  # of its cell, in the form
    position: int | None = None
    doubt: Message | None = None
    offer: str = ""  # "leave", "take", or both
    picked: str = ""

    @property
    def refused(self) -> Message | None:
        return self.row.refused


@dataclass
class Part:
    """A part is the readings of one kind."""

    kind: str
    name: Message
    table: Table
    lines: list[Line] = field(default_factory=list)

    @property
    def readings(self) -> list[tuple[str, Decimal]]:
        return [(each.row.text, each.row.value) for each in self.lines if each.row.value]

    @property
    def left_out(self) -> list[Row]:
        """These rows hold a value that could have been a reading."""
        rows = (each.row for each in self.lines if each.picked == "leave")
        return [row for row in rows if row.held_back and row.held_back > 0]

    @property
    def lines_read(self) -> list[tuple[str, int]]:
        rows = [each.row for each in self.lines] or self.table.rows
        return [(row.sheet, row.line) for row in rows if row.value]

    @property
    def values(self) -> list[Decimal]:
        return [row.value for row in self.table.rows if row.value]


class Preview:
    """`trial` is a worksheet of its own, which takes the readings without saving them.

    If `with_other` is None, the other kind is taken where that is clearly meant.
    """

    def __init__(
        self,
        trial: Worksheet,
        kind: str,
        content: bytes,
        answers: Mapping[str, Any],
        picks: Picks,
        *,
        with_other: bool | None,
    ) -> None:
        self.trial, self.content = trial, content
        self.main = Part(kind, trial.kinds[kind].name, self._of_this_step(kind, answers))
        self.other = self._other({name: answers.get(name) for name in SHARED_ANSWERS})
        self.with_other = self._is_meant() if with_other is None else with_other
        self.parts = [self.main, *([self.other] if self.other and self.with_other else [])]
        self.parts.sort(key=lambda part: trial.steps.index(trial.kinds[part.kind].step))
        self.entered = len(trial.values(kind))
        for part in self.parts:
            part.lines = list(self._tried(part, picks))

    @cached_property
    def refused(self) -> int:
        return sum(line.refused is not None for part in self.parts for line in part.lines)

    @property
    def doubts(self) -> int:
        return sum(line.doubt is not None for part in self.parts for line in part.lines)

    @property
    def count(self) -> int:
        return sum(len(part.readings) for part in self.parts)

    @property
    def needs_reason(self) -> bool:
        return any(part.left_out for part in self.parts)

    @property
    def digest(self) -> str:
        """The digest tells whether what is to be saved is what was shown."""
        shown = [(part.kind, part.readings, len(part.left_out)) for part in self.parts]
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    @property
    def caution(self) -> Message | None:
        """A balance that was not tared calls everything net, so only a heading is believed."""
        said, wanted = self.main.table.kind, LABELLED.get(self.main.kind)
        is_believed = self.main.table.column or said == "tare"
        if not (said and wanted and said != wanted and is_believed):
            return None
        return Message(
            "The file calls these “%(said)s”, but they would be saved as “%(wanted)s”.",
            said=NAMES[said],
            wanted=NAMES[wanted],
        )

    def _read(self, kind: str, /, **answers: Any) -> Table:
        balance = self.trial.balance_for(kind)
        step = balance.stated.finest_step if balance else None
        quantity = quantity_of(self.trial, kind)
        return read_table(self.content, step=step, quantity=quantity, **answers)

    def _of_this_step(self, kind: str, answers: Mapping[str, Any]) -> Table:
        """The step answers the question whether gross weights or tares are wanted."""
        read = partial(self._read, kind)
        try:
            return read(**answers)
        except Question as question:
            wanted = LABELLED.get(kind)
            if not wanted or question.code not in ("ambiguous-column", "ambiguous-kind"):
                raise
            try:
                table = read(**{**answers, "kind": answers.get("kind") or wanted})
            except Question as later:
                raise question if later.argument == "kind" else later from None
            if table.kind != wanted:
                raise
            return table

    def _other(self, answers: Mapping[str, Any]) -> Part | None:
        """The file may also hold the tares of these packs, or the packs of these tares."""
        own = LABELLED.get(self.main.kind)
        kinds = [k for k in self.trial.kinds if LABELLED.get(k, own) != own]
        if kinds and own and own == self.main.table.kind:
            with suppress(BadInput):
                table = self._read(kinds[0], kind=LABELLED[kinds[0]], **answers)
                if table.kind == LABELLED[kinds[0]]:
                    return Part(kinds[0], self.trial.kinds[kinds[0]].name, table)
        return None

    def _is_meant(self) -> bool:
        """Tares that are all the same were set on the balance or copied down, not weighed."""
        if (
            not self.other
            or self.trial.values(self.other.kind)
            or self.trial.values(self.main.kind)
        ):
            return False
        return len(set(self.other.values)) > 1 and not self.unpaired

    @property
    def unpaired(self) -> Message | None:
        if not self.other or OWN_TARE.key not in (self.main.kind, self.other.kind):
            return None
        one, other = self.main.lines_read, self.other.lines_read
        if len(one) == len(other) and (one == other or set(one).isdisjoint(other)):
            return None
        return Message("Each pack needs its own tare, but their numbers differ. Import them apart.")

    def _tried(self, part: Part, picks: Picks) -> Iterator[Line]:
        trial, record = self.trial, self.trial.record
        assert record
        positions = count(len(trial.values(part.kind)) + 1)
        for row in part.table.rows:
            line = _picked(row, picks)
            if line.row.value is None:
                yield line
                continue
            try:
                doubt = try_out(trial, record, part.kind, line.row.value)
            except BadInput as refusal:
                yield replace(line, row=line.row.refusing(refusal.message))
            else:
                yield replace(line, position=next(positions), doubt=doubt)


def _picked(row: Row, picks: Picks) -> Line:
    name = f"{row.sheet}!{row.line}.{row.column}"
    if not (picks.first or 0) <= row.line <= (picks.last or row.line):
        return Line(row if row.skipped else row.skipping(_OUTSIDE), name)
    can_be_taken = row.held_back is not None and row.held_back > 0
    offer = f"{'take' * can_be_taken} {'leave' * (not row.skipped)}".strip()
    if name in picks.leave and not row.skipped:
        return Line(row.skipping(_LEFT_OUT), name, offer=offer, picked="leave")
    if name in picks.take and can_be_taken:
        taken = replace(row, value=row.held_back, refused=None, skipped=None)
        return Line(taken, name, offer=offer, picked="take")
    return Line(row, name, offer=offer)
