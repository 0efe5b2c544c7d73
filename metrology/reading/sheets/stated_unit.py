"""The unit of a column's bare numbers. It comes only from a place that is about the readings."""

import re
from dataclasses import dataclass, replace

from metrology.messages import Message, quoted
from metrology.reading.rows import Question
from metrology.reading.sheets import words
from metrology.reading.sheets.layout import Column

_NO_UNIT_AFTER = re.compile(
    r"(?:\bco|&|\bper|\bpro|\bje|\bpo|[€$£]|\beur|\brsd)\W*$", re.IGNORECASE
)
_INTRODUCED = re.compile(r"(?:[(\[/]|\bin|\bu|\bу)\s*$", re.IGNORECASE)
_FILLING = re.compile(r"in|u|units?|einheit|jedinic[ae]|all|alle|angaben|sve|are|of|m")
_ANOTHER_FIGURE = re.compile(r"max|min|capacity|\w*last|price|\w*preis|cena|d|e|label\w*")
_NOT_OF_READINGS = {"°c", "pcs", "%"}


@dataclass(frozen=True)
class Mention:
    unit: str
    text: str
    is_sure: bool  # the text gives the unit of the readings, and does not just have it in it


def stated_unit(column: Column, known: dict[str, int], base: str) -> str:
    """A heading goes before the table's titles and notes, and those before the sheet's."""
    block = column.block
    is_alone = len(block.header) == 1 and len(block.header[0].filled) == 1
    if (own := _mention(column.heading)) and (own.is_sure or not is_alone):
        return own.unit
    far = [cell for row in block.sheet_titles for cell in _about_all(row.filled)]
    mentions = _mentions(_near(column), column, known)
    mentions += (
        [] if any(each.is_sure for each in mentions) else _mentions(far, column, known, far=True)
    )
    sure = [each for each in mentions if each.is_sure]
    if len({known.get(each.unit, each.unit) for each in sure}) == 1:
        return sure[0].unit
    beside = _mentions([other.heading for other in block.of_values], column, known)
    if doubtful := [each for each in sure or mentions + beside if known.get(each.unit)]:
        raise _which(doubtful, base)
    return next((each.unit for each in sure if each.unit not in known), base)


def _near(column: Column) -> list[str]:
    block = column.block
    notes = [row for row in block.body if not any(map(words.stands_for_value, row.filled))]
    return [
        *(cell for row in block.titles + notes for cell in _about_all(row.filled)),
        column.heading,
        *filter(_is_a_label, block.body[0].cells[: column.index]),
        *(other.heading for other in block.columns if not other.filled),
    ]


def _mentions(
    texts: list[str], column: Column, known: dict[str, int], *, far: bool = False
) -> list[Mention]:
    """What is said of the tares is no more than a hint for the gross weights."""
    is_measure = words.names_measure(column.heading)
    foreign = _NOT_OF_READINGS | (words.METRIC_UNITS - set(known) if is_measure else set())
    return [
        replace(each, is_sure=False)
        if words.kind_named(each.text) not in (None, column.kind) and (far or column.kind)
        else each
        for each in map(_mention, texts)
        if each and each.unit not in foreign and not _is_another_figure(each.text)
    ]


def _is_a_label(cell: str) -> bool:
    return any(map(words.is_measure, words.words(cell)))


def _about_all(cells: list[str]) -> list[str]:
    """A line such as "Unit; kg" sets the table's unit, but "Nominal; 1; kg" does not."""
    return [] if any(map(words.stands_for_value, cells)) else cells


def _is_another_figure(text: str) -> bool:
    return words.names_statistic(text) or any(map(_ANOTHER_FIGURE.fullmatch, words.words(text)))


def _mention(text: str) -> Mention | None:
    if not (unit := words.unit_in(text)):
        return None
    start = max(text.casefold().rfind(unit), 0)
    before, written = text[:start], text[start : start + len(unit)]
    if _NO_UNIT_AFTER.search(before):
        return None
    rest = words.words(f"{before} {text[start + len(unit) :]}")
    if _INTRODUCED.search(before) or all(
        _FILLING.fullmatch(w) or words.is_measure(w) for w in rest
    ):
        return Mention(unit, text, is_sure=True)
    is_a_firm = written == "KG" and text != text.upper() and not any(map(words.is_measure, rest))
    return None if is_a_firm or len(unit) == 1 else Mention(unit, text, is_sure=False)


def _which(mentions: list[Mention], base: str) -> Question:
    return Question(
        Message(
            "The file says %(text)s. In which unit are the readings?",
            text=quoted(mentions[0].text),
        ),
        code="ambiguous-unit",
        argument="unit",
        choices=[(unit, unit) for unit in dict.fromkeys([base, *(each.unit for each in mentions)])],
    )
