"""What all lists share. A file is taken whole or not at all; a preview is a run that is undone."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.access import require_role
from accounts.models import Role, User
from common.localising import as_validation_error
from common.search_text import bare
from office.moving_in.lines import Column, Line, Sheet, read_sheet
from office.tables import MEDIUM, Cell, Table

_TOTALS = ("total", "sum", "summe", "gesamt", "ukupno")
Change = Literal["added", "updated", "unchanged"]


class Remark(NamedTuple):
    line: int
    message: str


class Taken(NamedTuple):
    line: int
    name: str
    change: Change


@dataclass
class Outcome:
    taken: dict[Hashable, Taken] = field(default_factory=dict)
    refused: list[Remark] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)  # these hold nothing up
    unused: list[str] = field(default_factory=list)
    new_users: list[User] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        """A thing is counted once, however many lines it has."""
        counted = Counter(each.change for each in self.taken.values())
        return {change: counted[change] for change in ("added", "updated", "unchanged")}

    @property
    def changes(self) -> list[Taken]:
        return [each for each in self.taken.values() if each.change != "unchanged"]


class List:
    """`by` is None at the server's console. An empty cell never erases what is stored."""

    key: ClassVar[str]
    title: ClassVar[Any]
    columns: ClassVar[Sequence[Column]]
    readers: ClassVar[tuple[Role, ...]]  # may export it

    def __init__(self, by: User | None) -> None:
        self.by, self.outcome = by, Outcome()

    def lock(self) -> None:
        """All rows are locked first, since whoever holds the trail must wait for no row."""
        raise NotImplementedError

    def take(self, lines: list[Line]) -> None:
        for line in lines:
            with self.refusing(line):
                self.take_line(line)

    def take_line(self, line: Line) -> None:
        raise NotImplementedError

    @classmethod
    def rows(cls) -> Iterable[dict[str, Cell]]:
        raise NotImplementedError

    @classmethod
    def table(cls, *, empty: bool = False) -> Table:
        named = [] if empty else list(cls.rows())
        rows = [[row.get(column.name) for column in cls.columns] for row in named]
        return Table(str(cls.title), [(str(each.heading), MEDIUM) for each in cls.columns], rows)

    @contextmanager
    def refusing(self, line: Line) -> Iterator[None]:
        try:
            with as_validation_error():
                yield
        except ValidationError as refusal:
            self.outcome.refused.append(Remark(line.number, " ".join(refusal.messages)))

    def note(self, line: Line, thing: Hashable, change: Change) -> None:
        had = self.outcome.taken.get(thing)
        if had is None or (had.change, change) == ("unchanged", "updated"):
            self.outcome.taken[thing] = Taken(line.number, str(thing), change)

    def require_alike(self, lines: list[Line], *names: str) -> None:
        """The first of the lines is read. A later one may repeat these cells, or leave them out."""
        first = lines[0]
        for line in lines[1:]:
            with self.refusing(line):
                for name in (
                    each for each in names if line.text(each) not in ("", first.text(each))
                ):
                    why = _("Line %(line)s says otherwise of it.") % {"line": first.number}
                    raise line.refusal(name, why, "lines-disagree")

    def require_agreement(self, thing: Hashable, changes: object) -> None:
        if changes and (earlier := self.outcome.taken.get(thing)):
            text = _("Line %(line)s says otherwise of it.") % {"line": earlier.line}
            raise ValidationError(text, code="lines-disagree")


def move_in(
    *, kind: type[List], content: bytes, by: User | None, only_if: object = None, dry_run: bool
) -> Outcome:
    """Nothing is stored if a line is refused, or the counts are not those of `only_if`."""
    if by is not None:
        require_role(by, *kind.readers, "admin")
    sheet, taking = read_sheet(content, kind.columns), kind(by)
    outcome, unfit = taking.outcome, _unfit_lines(sheet)
    outcome.unused, outcome.refused = sheet.unused, [Remark(*each) for each in unfit.items()]
    with transaction.atomic():
        taking.lock()
        taking.take([line for line in sheet.lines if line.number not in unfit])
        if dry_run or outcome.refused or only_if not in (None, outcome.counts):
            transaction.set_rollback(True)
            outcome.new_users = []
    outcome.refused.sort()
    return outcome


def _unfit_lines(sheet: Sheet) -> dict[int, str]:
    wide = _("It has more cells than there are headings. Put quotation marks round a cell's text.")
    struck = _("It is struck out. Delete it, or take the stroke away.")
    crossed = (line.number for line in sheet.lines if line.row.struck)
    sums = (line.number for line in sheet.lines if bare(line.row.filled[0]) in _TOTALS)
    total = dict.fromkeys(sums, _("This looks like a total. Delete the line."))
    return dict.fromkeys(sheet.too_wide, wide) | dict.fromkeys(crossed, struck) | total


def yes_or_no(value: bool) -> str:
    return _("yes") if value else _("no")
