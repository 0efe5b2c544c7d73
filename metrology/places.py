"""The place of a refusal in people's words: "Tare 1", where a program reads `tare.readings[1]`."""

import re

from metrology.goods import part_name, reading_kinds, stated_figures
from metrology.messages import BadInput, Message, joined

_PATH = re.compile(r"[a-z_]+(?:\[\d+\])?(?:\.\w+(?:\[\d+\])?)*", re.ASCII)
_LISTS = {
    "checks": Message("Balance check"),
    "intervals": Message("Interval"),
    "points": Message("Point"),
    "weights": Message("Weight"),
}


def for_people(refusal: BadInput) -> Message:
    """A path that has no name on the pages is left out. Other places, such as a row, stay."""
    path = refusal.place
    if not (isinstance(path, str) and _PATH.fullmatch(path)):
        return refusal.message
    name = _name_of(path)
    return joined([name, refusal.cause], ": ") if name else refusal.cause


def _name_of(path: str) -> Message | None:
    figures = {figure.place: figure.label for figure in stated_figures().values()}
    if path in figures:
        return figures[path]
    part = re.split(r"[.\[]", path)[0]
    of_readings = any(kind.part == part for kind in reading_kinds().values())
    name = part_name(part) if of_readings else _LISTS.get(part)
    position = re.search(r"\[(\d+)\]", path)
    return joined([name, position[1]], " ") if name and position else name
