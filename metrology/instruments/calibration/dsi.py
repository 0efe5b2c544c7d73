"""Quantities in D-SI, the XML form of the SI that digital calibration certificates use."""

import re
from dataclasses import dataclass
from decimal import ROUND_UP, Decimal
from xml.etree.ElementTree import Element

from metrology.instruments.calibration.table import FINEST_PLACE, MAX_POINTS
from metrology.messages import BadInput, quoted

MASS, RATIO = 1, 0  # as powers of the gram
LARGEST = 10**9
MAX_UNIT_LENGTH = 100

_PREFIXES = {
    **{"deca": 1, "hecto": 2, "kilo": 3, "mega": 6, "giga": 9, "tera": 12, "peta": 15},
    **{"exa": 18, "zetta": 21, "yotta": 24, "ronna": 27, "quetta": 30},
    **{"deci": -1, "centi": -2, "milli": -3, "micro": -6, "nano": -9, "pico": -12, "femto": -15},
    **{"atto": -18, "zepto": -21, "yocto": -24, "ronto": -27, "quecto": -30},
}
_UNITS = {  # power of ten, power of the gram
    **{"gram": (0, MASS), "kilogram": (3, MASS), "tonne": (6, MASS)},
    **{"one": (0, RATIO), "percent": (-2, RATIO), "ppm": (-6, RATIO)},
}
_FACTOR = re.compile(
    rf"(?P<per>\\per)?(?:\\(?P<prefix>{'|'.join(_PREFIXES)}))?\\(?P<unit>{'|'.join(_UNITS)})"
    r"(?:\\tothe\{(?P<exponent>[+-]?[0-9])\})?"
)
# XML never groups thousands, so a comma can only be a decimal mark.
_NUMBER = re.compile(
    r"[+-]?(?:[0-9]{1,25}(?:[.,][0-9]{0,40})?|[.,][0-9]{1,40})(?:[eE][+-]?[0-9]{1,3})?"
)


@dataclass(frozen=True)
class Value:
    """A value is in g or is a plain ratio, and keeps the digits of the file."""

    value: Decimal
    U: Decimal | None
    k: Decimal | None


def values(quantity: Element, dimension: int = MASS) -> list[Value]:
    """Every value of a dcc:quantity is read, whether it is one si:real or a list of either kind."""
    hybrid = quantity.find("{*}hybrid")
    if hybrid is None:
        return [value for child in quantity for value in _read(child, dimension)]
    # The children state the same values in different units, perhaps not all of them metric.
    versions, refusals = [], []
    for child in hybrid:
        try:
            versions.append(_read(child, dimension))
        except BadInput as refusal:
            refusals.append(refusal)
    if refusals and not versions:
        raise refusals[0]
    return max(versions, key=lambda each: sum(one.U is not None for one in each), default=[])


def power_of_ten(unit: str, dimension: int) -> int:
    r"""This power of ten turns a value in `unit` into grams or a ratio: -3 for \milli\gram."""
    power = grams = position = 0
    sign = 1
    while len(unit) <= MAX_UNIT_LENGTH and (factor := _FACTOR.match(unit, position)):
        sign = -1 if factor["per"] else sign
        exponent = sign * int(factor["exponent"] or 1)
        unit_power, unit_grams = _UNITS[factor["unit"]]
        power += exponent * (unit_power + _PREFIXES.get(factor["prefix"], 0))
        grams += exponent * unit_grams
        position = factor.end()
    if unit and position == len(unit) and grams == dimension:
        return power
    if dimension == MASS:
        raise BadInput(
            "%(unit)s is not a D-SI unit of mass.", code="unknown-unit", unit=quoted(unit)
        )
    raise BadInput(
        "%(unit)s is not a D-SI unit of a ratio.", code="unknown-unit", unit=quoted(unit)
    )


def _read(element: Element, dimension: int) -> list[Value]:
    kind = element.tag.rpartition("}")[2]
    if kind in ("list", "realList"):
        shared_unit = element.findtext("{*}listUnit", "").strip()
        reals = element.iterfind(".//{*}real")
        return [value for real in reals for value in _real(real, "", dimension, shared_unit)]
    if kind in ("real", "realListXMLList"):
        return _real(element, "" if kind == "real" else "XMLList", dimension)
    return []


def _real(element: Element, suffix: str, dimension: int, shared_unit: str = "") -> list[Value]:
    def words(*names: str) -> list[str]:
        texts = (element.findtext(f".//{{*}}{name}{suffix}", "") for name in names)
        return next(filter(None, (text.split(maxsplit=MAX_POINTS) for text in texts)), [])

    numbers = words("value")
    if len(numbers) > MAX_POINTS:
        raise BadInput(
            "A list has more than %(limit)s values.", code="too-many-values", limit=MAX_POINTS
        )
    units = _for_each(numbers, words("unit") or [shared_unit])
    # expandedMU and standardMU have replaced expandedUnc and coverageInterval.
    expanded = _for_each(numbers, words("valueExpandedMU", "uncertainty"))
    standard = _for_each(numbers, words("valueStandardMU", "standardUnc"))
    factors = _for_each(numbers, words("coverageFactor"))
    found = []
    for number, unit, U, u, k in zip(numbers, units, expanded, standard, factors, strict=True):
        power = power_of_ten(unit, dimension)
        value = _number(number, power)
        if U and not k:
            raise BadInput(
                "An expanded uncertainty has no coverage factor.", code="coverage-factor-missing"
            )
        if U:
            found.append(Value(value, _number(U, power), _number(k)))
        elif u:
            factor = _number(k or "2")
            found.append(Value(value, _number(u, power) * factor, factor))
        else:
            found.append(Value(value, None, None))
    return found


def _for_each(numbers: list[str], words: list[str]) -> list[str]:
    """A list gives one entry for all its values, or one for each."""
    if len(words) <= 1:
        return (words or [""]) * len(numbers)
    if len(words) != len(numbers):
        raise BadInput(
            "A list has %(values)s values but %(entries)s units, uncertainties or factors.",
            code="list-lengths-differ",
            values=len(numbers),
            entries=len(words),
        )
    return words


def _number(text: str, power: int = 0) -> Decimal:
    if not _NUMBER.fullmatch(text):
        raise BadInput("%(text)s is not a number.", code="not-a-number", text=quoted(text))
    number = Decimal(text.replace(",", ".")).scaleb(power)
    if abs(number) >= LARGEST:
        raise BadInput(
            "%(text)s is too large or too small.", code="number-out-of-range", text=quoted(text)
        )
    if last_place(number) < FINEST_PLACE:
        return number.quantize(FINEST_PLACE, ROUND_UP)
    return Decimal(f"{number:f}")


def last_place(number: Decimal) -> Decimal:
    """The last place is one unit of the number's last digit, such as 0.001 for 0.014."""
    return Decimal(1).scaleb(int(number.as_tuple().exponent))
