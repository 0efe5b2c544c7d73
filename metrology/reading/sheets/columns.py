"""The choice of the column that holds the readings. Where two could, the user is asked."""

from collections.abc import Collection
from itertools import groupby

from metrology.messages import BadInput, Message, quoted
from metrology.reading.notation import parse
from metrology.reading.sheets import words
from metrology.reading.sheets.grid import CellRow
from metrology.reading.sheets.layout import Column, lay_out

EXAMPLES = 3


class Question(BadInput):
    """The table can be read only once the user has answered this question.

    The caller then calls again, with `argument` set to the first item of one of the `choices`.
    """

    def __init__(
        self,
        question: Message,
        *,
        code: str,
        argument: str,
        choices: list[tuple[str, Message | str]],
    ) -> None:
        super().__init__(question.template, code=code, **question.values)
        self.argument = argument
        self.choices = choices


def choose_column(
    rows: list[CellRow], wanted: str | None, units: Collection[str]
) -> tuple[str, Column]:
    """The column of readings is returned with its label.

    `wanted` is a label, a heading, a letter or a number counted from 1.
    """
    columns = _by_label(rows)
    filled = {label: column for label, column in columns.items() if column.values}
    if not filled:
        raise BadInput("No readings were found.", code="no-readings")
    candidates = _candidates(filled, units)
    if wanted:
        named = _named(columns, wanted)
        if len(named) == 1:
            return named.popitem()
        question = Message("%(name)s does not name one column.", name=quoted(wanted))
        raise _which(question, named or candidates or filled, code="unknown-column")
    if not candidates:
        raise BadInput("No readings were found.", code="no-readings")
    if len(candidates) > 1:
        raise _which(
            Message("Which column holds the readings?"), candidates, code="ambiguous-column"
        )
    return candidates.popitem()


def _by_label(rows: list[CellRow]) -> dict[str, Column]:
    sheets = [lay_out(name, list(part)) for name, part in groupby(rows, lambda row: row.sheet)]
    sheets = [sheet for sheet in sheets if sheet.body]
    columns: dict[str, Column] = {}
    for sheet in sheets:
        labels = [column.heading or column.letter for column in sheet.columns]
        if len(set(labels)) < len(labels):
            labels = [column.letter for column in sheet.columns]
        prefix = f"{sheet.name}!" if len(sheets) > 1 else ""
        columns.update(zip((prefix + label for label in labels), sheet.columns, strict=True))
    return columns


def _named(columns: dict[str, Column], wanted: str) -> dict[str, Column]:
    if wanted in columns:
        return {wanted: columns[wanted]}
    name = " ".join(wanted.casefold().split())
    by_heading = {k: c for k, c in columns.items() if c.heading.casefold() == name}
    by_place = {k: c for k, c in columns.items() if name in (c.letter.lower(), str(c.index + 1))}
    by_word = {k: c for k, c in columns.items() if name in words.words(c.heading)}
    return by_heading or by_place or by_word


def _candidates(filled: dict[str, Column], units: Collection[str]) -> dict[str, Column]:
    possible = {k: c for k, c in filled.items() if c is not c.sheet.counter}
    likely = {k: c for k, c in possible.items() if _could_hold_readings(c, units)}
    # With no likely column, the rows of an unlikely one show what is wrong with it.
    return likely or possible


def _could_hold_readings(column: Column, units: Collection[str]) -> bool:
    if words.names_circumstance(column.heading) or (column.sheet.counter and column.counts_packs):
        return False
    unit = words.unit_in(column.heading)
    if unit and unit not in units:
        return False
    if words.names_measure(column.heading):
        return True
    in_cells = (parse(value).unit.casefold() for value in column.values if words.is_number(value))
    return any(not unit or unit in units for unit in in_cells)


def _which(question: Message, columns: dict[str, Column], *, code: str) -> Question:
    choices: list[tuple[str, Message | str]] = [
        (label, f"{label}: {'; '.join(column.values[:EXAMPLES])}")
        for label, column in columns.items()
    ]
    return Question(question, code=code, argument="column", choices=choices)
