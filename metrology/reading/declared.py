"""A product's quantity, typed as its label has it: "820 g, drained 480 g", or "20 bags"."""

import re
from dataclasses import replace
from decimal import Decimal

from metrology.messages import BadInput, quoted
from metrology.reading import units
from metrology.reading.notation import MAX_NUMBER_LENGTH
from metrology.reading.numbers import Nominal, read_count, read_nominal

MAX_WORD = 30

_UNEQUAL = re.compile(
    r"(?:unequal|varies|variable|catch)(?: ?weights?)?|ungleich\w*(?: \w+)?|nejednak\w*(?: \w+)?",
    re.IGNORECASE,
)
_ON_A_SIEVE = re.compile(
    r"[(,;/ ]*\b(?:(?P<drained>drained|abtropf\w*|oce[dđ]j?en\w*)|deglazed|entglas\w*|bez glazure)"
    r"(?: (?:net )?(?:weight|wt|masa))?\b[.: ]*",
    re.IGNORECASE,
)
_NET = re.compile(r"^\s*(?:net+o?|füllmenge)\w*(?: (?:weight|wt|masa))?[.: ]*", re.IGNORECASE)
_COUNTED = re.compile(
    rf"\s*(?P<number>[0-9][0-9.,' ]*?) ?(?P<word>[^\W\d_][^\d℮]{{2,{MAX_WORD - 1}}})"
)
_PLAIN_PIECES = {"pcs", "piece", "pieces", "stk", "stück", "kom", "komada"}
# These are units, so "16 ounces" must not pass for a count.
_OTHER_MEASURES = re.compile(
    r"(?:fl\.? ?)?oz|lbs?|ounces?|pounds?|pints?|gal\w*|quarts?|grs?|grm|kgr|mls|lts?|lit|ltrs"
    r"|(?:centi|milli|kilo)?(?:met(?:er|re|ar|ra)|lit(?:er|re)|gram)\w*|sq\b.*|f[eo]{2}t|inch\w*"
    r"|yards?|pfund|[kmc]?[gl]\b.*",
    re.IGNORECASE,
)


def read_declared(text: str) -> Nominal:
    """The `quantity` of a drained or deglazed product is that weight, and not its net weight."""
    if len(text) > MAX_NUMBER_LENGTH:
        return read_nominal(text)
    if _UNEQUAL.fullmatch(text.strip()):
        return Nominal(None, "g", False, kind="unequal")
    if sieve := _ON_A_SIEVE.search(text):
        return _on_a_sieve(text, sieve)
    counted = _COUNTED.fullmatch(text.rstrip(" ."))
    word = counted["word"].strip() if counted else ""
    is_unit = word.casefold() in units.MASS | units.VOLUME or _OTHER_MEASURES.fullmatch(word)
    if counted and not is_unit:
        name = "" if word.casefold() in _PLAIN_PIECES else word
        return Nominal(Decimal(read_count(counted["number"])), "pieces", False, name)
    return read_nominal(text)


def _on_a_sieve(text: str, sieve: re.Match[str]) -> Nominal:
    before, after = _NET.sub("", text[: sieve.start()]).strip(), text[sieve.end() :].strip(" )")
    if not after:  # "480 g drained", or "820 g, 480 g drained"
        *first, after = re.split(r"(?<![0-9])\s*[,;/(]\s*", before, maxsplit=1)
        before = "".join(first)
    weights = [read_nominal(part) for part in (before, after) if part]
    if not after or any(weight.unit != "g" for weight in weights):
        raise BadInput(
            "%(text)s needs weights with their unit, as in “820 g, drained 480 g”.",
            code="unit-missing",
            text=quoted(text),
        )
    net = weights[0].quantity if before else None
    if net and net < (weights[-1].quantity or 0):
        raise BadInput("The drained weight is above the net weight.", code="drained-above-net")
    kind = "drained" if sieve["drained"] else "deglazed"
    e_mark = any(weight.e_mark for weight in weights)
    return replace(weights[-1], e_mark=e_mark, kind=kind, net_weight=net)
