"""The lines that balances of any make print: a value, with marks before and after it."""

import re
from dataclasses import dataclass

from metrology.reading.protocols import base
from metrology.reading.protocols.base import UNIT, VALUE, Kind

KINDS: dict[Kind, set[str]] = {
    "gross": {"g", "g#", "gs", "gw", "b", "b/g", "gross", "brut", "brutto", "bruto"},
    "tare": {"t", "t1", "t2", "pt", "pt1", "pt2", "tr", "tw", "tare", "tara"},
    "net": {"n", "n1", "nt", "nw", "net", "netto", "neto"},
}
STABLE = {"st", "s", "stable", "stabil", "stabilno"}
UNSTABLE = {"us", "u", "d", "sd", "?", "unstable", "instabil", "nestabilno", "dynamic"}
# Replies to a request, words for any weighing, and the verdicts of check weighing.
_NEUTRAL = {"si", "su", "sui", "wt", "result", "weight", "gewicht", "masa", "ergebnis"}
_NEUTRAL |= {"ok", "hi", "lo", "under", "accept", "over"}
MARKS = _NEUTRAL.union(STABLE, UNSTABLE, *KINDS.values())

_GAP = r"[ \t,;|:=\"]"
_WORD = r"(?:[A-Za-z][A-Za-z./#]{0,11}(?:[12](?=[ \t;:+-]))?|\?)"
_FRAME = re.compile(
    rf"{_GAP}*+(?P<before>(?:{_WORD}(?:{_GAP}++|(?=[+?-]))){{0,4}})"
    + VALUE.replace(" *", f"{_GAP}*+", 1)
    + rf"(?:{_GAP}*+{UNIT})?(?P<after>(?:{_GAP}++{_WORD}|\?){{0,4}}){_GAP}*+"
)

_DATE = (
    r"\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d)\.?"
    r"|\d\d?[-./ ]{1,2}[A-Za-z]{3,9}[-./ ]{1,2}\d{4}|\d\d-[A-Za-z]{3}-\d\d"
)
_TIME = (
    r"\d\d?:\d\d(?::\d\d(?:\.\d{1,9}|,\d{3}(?=[\] \t;]))?)?"
    r"(?: ?[AaPp][Mm]|[Zz]|[+-]\d\d:\d\d)?"
)
_STAMP = rf"\[?(?:(?:{_DATE})(?:[Tt ]+{_TIME})?|{_TIME})(?![.\d])\]?"
_STAMPS_FIRST = re.compile(rf"(?:{_GAP}*+{_STAMP}(?: +-?>)?)++{_GAP}*+")
_STAMPS_LAST = re.compile(rf"(?:(?<!{_GAP}){_GAP}++{_STAMP})++{_GAP}*+$")
# A comma or one space before a digit may stand inside the value, as in 1,003.4 or 1 003.4.
_COUNTER = re.compile(
    rf"(?:#|[Nn][OoRr]\.? *)?[0-9]{{1,6}}[.):]?(?:{_GAP}++(?=[A-Za-z?+-].*[0-9])|(?:[\t;|]|  ) *)"
    r"(?=.*[0-9])"
)

_COUNT = re.compile(r"[Nn][ \t:=]+[0-9]+")
# What a printout states besides its weighings, by the line's first word.
_OF_TOTALS = re.compile(
    r"(?:sub|g[- ]?|n[- ]?)?tot(?:al)?|sum(?:me|a)?|ukupno|mean|avg|average|mittel\w*|std\w*|srel"
    r"|sdev|cv|min|max|diff?|range|rel|x|count",
    re.IGNORECASE,
)
_OF_THE_BALANCE = re.compile(
    r"capacity|readability|e|target|nominal|soll\w*|set|limit|tol\w*|cal\w*|adjust\w*|temp\w*"
    r"|model|type|ser|snr|ver\w*|sw|id|no|nr|date|datum|time|zeit",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Frame:
    """A frame is a line of which every part is understood."""

    match: re.Match[str]
    marks: tuple[str, ...]

    @property
    def kind(self) -> Kind | None:
        return kind_of(self.marks)

    @property
    def form(self) -> tuple[str, ...]:
        """Lines of one form are different weighings. Within a print, no form comes twice."""
        return tuple(mark for mark in self.marks if kind_of((mark,)))

    def weighing(self) -> base.Weighing:
        objection = base.UNSTABLE if UNSTABLE.intersection(self.marks) else None
        return base.Weighing(base.weighing(self.match, objection=objection), self.kind, self.form)


def marks_in(text: str) -> tuple[str, ...] | None:
    """The answer is None unless every word is a mark, and they name one kind at most."""
    marks = tuple(re.findall(rf"\?|(?:(?!{_GAP})[^?])+", text.casefold().replace(".", "")))
    kinds = [kind for kind, names in KINDS.items() if names.intersection(marks)]
    return marks if MARKS.issuperset(marks) and len(kinds) <= 1 else None


def kind_of(marks: tuple[str, ...]) -> Kind | None:
    return next((kind for kind, names in KINDS.items() if names.intersection(marks)), None)


def frame_of(line: str) -> Frame | None:
    match = _FRAME.fullmatch(line)
    # On a printout, a small s is the standard deviation and a small d the scale interval.
    if not match or match["before"].strip(" \t:=") in ("s", "d"):
        return None
    marks = marks_in(f"{match['before']} {match['after']}")
    if match["after"].strip(" \t,;|") in ("d", "D"):  # no balance puts it last
        return None
    is_count = marks == ("n",) and match["digits"].isdecimal() and not match["unit"]
    return None if marks is None or (is_count and not match["sign"]) else Frame(match, marks)


def unstamped(line: str) -> str:
    """A line loses the date, the time and the counter that a balance or a logger has added."""
    for stamp in (_COUNTER, _STAMPS_FIRST, _COUNTER):
        if found := stamp.match(line):
            line = line[found.end() :]
    return _STAMPS_LAST.sub("", line)


def stated(line: str) -> base.Status | None:
    """A line without a weighing may be a total, or a part of the printout's header or footer."""
    first = re.match(r"[\W_]*((?:[GN][- ]?(?=[Tt]))?[^\W\d_]+)", line)
    if first and (_OF_TOTALS.fullmatch(first[1]) or (first[1] == "s" or _COUNT.fullmatch(line))):
        return base.TOTAL
    if first and (_OF_THE_BALANCE.fullmatch(first[1]) or first[1] == "d"):
        return base.IDENTITY
    return None
